import { isRecord, member, type RecordValue, slotOf, slotsOf, type Value } from "../../vm/index.ts";
import { indexKey } from "./keys.ts";
import { Positions } from "./positions.ts";

/** One position, or several. */
export type Bucket = number | Positions;

const EMPTY = 0;
const SEVERAL = -1;
const FIRST_CAPACITY = 16;

/** Unknown outside the process, so that nobody can choose values that collide. */
const SEED = (Math.random() * 2 ** 32) | 0;

function mix(hash: number, part: number): number {
  const product = Math.imul(hash ^ part, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function hashOf(field: Value | undefined): number {
  const key = typeof field === "number" ? field : indexKey(field);
  if (typeof key === "number" && (key | 0) === key) return mix(mix(SEED, key), 0);
  const text = String(key);
  let hash = ~SEED;
  for (let at = 0; at < text.length; at++) hash = mix(hash, text.charCodeAt(at));
  return mix(hash, 0);
}

/**
 * Where the values with an equal field are: a hash table with linear probing, of pairs of a hash and a position.
 * It keeps no keys, so a lookup reads one cache line of it, and the garbage collector has nothing to walk through.
 */
export class FieldIndex {
  readonly field: string;
  readonly #slot: string;
  readonly #isId: boolean;
  /** The second of a pair is EMPTY, SEVERAL, or the position plus one. */
  #pairs = new Int32Array(2 * FIRST_CAPACITY);
  #used = 0;
  #onlyRecords = true;
  /** By hash. */
  readonly #several = new Map<number, Positions>();

  constructor(field: string, values: readonly (Value | undefined)[]) {
    this.field = field;
    this.#slot = slotOf(field);
    this.#isId = field === "id";
    this.rebuild(values);
  }

  rebuild(values: readonly (Value | undefined)[]): void {
    this.#pairs = new Int32Array(2 * FIRST_CAPACITY);
    this.#used = 0;
    this.#several.clear();
    for (let at = 0; at < values.length; at++) if (values[at] !== undefined) this.add(values[at]!, at);
  }

  /** The field, as a `where` sees it, of a record or of a value that was added. */
  read(value: Value): Value | undefined {
    if (!this.#onlyRecords) return member(value, this.field);
    const slots = slotsOf(value as RecordValue);
    // A named property is much quicker to read than a computed one.
    return this.#isId ? slots.id : slots[this.#slot];
  }

  /** Every position whose field is `==` to this, and perhaps a few more. */
  candidates(field: Value | undefined): Bucket | undefined {
    const hash = hashOf(field);
    const held = this.#pairs[this.#seek(hash) + 1];
    if (held === SEVERAL) return this.#several.get(hash);
    return held === EMPTY ? undefined : held - 1;
  }

  add(value: Value, position: number): void {
    this.#onlyRecords &&= isRecord(value);
    const hash = hashOf(this.read(value));
    const pairs = this.#pairs;
    const at = this.#seek(hash);
    const held = pairs[at + 1];
    pairs[at] = hash;
    pairs[at + 1] = held === EMPTY ? position + 1 : SEVERAL;
    if (held === SEVERAL) this.#several.get(hash)!.add(position);
    else if (held !== EMPTY) this.#several.set(hash, new Positions([held - 1, position]));
    else if (++this.#used * 4 > pairs.length) this.#grow();
  }

  remove(value: Value, position: number): void {
    const hash = hashOf(this.read(value));
    const pairs = this.#pairs;
    let hole = this.#seek(hash);
    if (pairs[hole + 1] === SEVERAL) {
      const positions = this.#several.get(hash)!;
      positions.delete(position);
      if (positions.size > 0) return;
      this.#several.delete(hash);
    }
    // Later pairs move back into the hole, unless that would put them before their own place.
    const mask = pairs.length - 1;
    for (let at = (hole + 2) & mask; pairs[at + 1] !== EMPTY; at = (at + 2) & mask) {
      if (((at - (pairs[at] << 1)) & mask) < ((at - hole) & mask)) continue;
      pairs[hole] = pairs[at];
      pairs[hole + 1] = pairs[at + 1];
      hole = at;
    }
    pairs[hole + 1] = EMPTY;
    this.#used--;
  }

  replace(old: Value, value: Value, position: number): void {
    if (this.read(old) === this.read(value)) return;
    this.remove(old, position);
    this.add(value, position);
  }

  /** The pair with this hash, or the empty one where it belongs. */
  #seek(hash: number): number {
    const pairs = this.#pairs;
    const mask = pairs.length - 1;
    let at = (hash << 1) & mask;
    while (pairs[at + 1] !== EMPTY && pairs[at] !== hash) at = (at + 2) & mask;
    return at;
  }

  #grow(): void {
    const old = this.#pairs;
    const pairs = (this.#pairs = new Int32Array(2 * old.length));
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === EMPTY) continue;
      const at = this.#seek(old[from]);
      pairs[at] = old[from];
      pairs[at + 1] = old[from + 1];
    }
  }
}

export function sizeOfBucket(bucket: Bucket | undefined): number {
  return typeof bucket === "object" ? bucket.size : Number(bucket !== undefined);
}

/** The lowest positions that pass the test, up to `most` of them. */
export function positionsIn(
  bucket: Bucket | undefined,
  most: number,
  test: (position: number) => boolean,
): number[] {
  const found: number[] = [];
  const take = (position: number): boolean => test(position) && found.push(position) >= most;
  if (bucket === undefined || most <= 0) return found;
  if (typeof bucket === "number") take(bucket);
  else bucket.some(take);
  return found;
}
