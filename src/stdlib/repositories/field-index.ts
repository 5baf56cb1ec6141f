import { isRecord, member, slotOf, slotsOf, type Value } from "../../vm/index.ts";
import { indexKey, type IndexKey } from "./keys.ts";

/** One position, or several. */
export type Bucket = number | Set<number>;

/** Where the values with an equal field are. */
export class FieldIndex {
  readonly #field: string;
  readonly #slot: string;
  readonly #buckets = new Map<IndexKey, Bucket>();

  constructor(field: string, values: readonly (Value | undefined)[]) {
    this.#field = field;
    this.#slot = slotOf(field);
    this.rebuild(values);
  }

  rebuild(values: readonly (Value | undefined)[]): void {
    this.#buckets.clear();
    for (let at = 0; at < values.length; at++) if (values[at] !== undefined) this.add(values[at]!, at);
  }

  /** The field as a `where` sees it. */
  read(value: Value): Value | undefined {
    return isRecord(value) ? slotsOf(value)[this.#slot] : member(value, this.#field);
  }

  /** Every position whose field is `==` to this, and perhaps a few more. */
  candidates(field: Value | undefined): Bucket | undefined {
    return this.#buckets.get(indexKey(field));
  }

  add(value: Value, position: number): void {
    const key = indexKey(this.read(value));
    const bucket = this.#buckets.get(key);
    if (typeof bucket === "object") bucket.add(position);
    else this.#buckets.set(key, bucket === undefined ? position : new Set([bucket, position]));
  }

  remove(value: Value, position: number): void {
    const key = indexKey(this.read(value));
    const bucket = this.#buckets.get(key);
    if (typeof bucket === "object" && bucket.size > 1) bucket.delete(position);
    else this.#buckets.delete(key);
  }

  replace(old: Value, value: Value, position: number): void {
    if (this.read(old) === this.read(value)) return;
    this.remove(old, position);
    this.add(value, position);
  }
}

export function sizeOfBucket(bucket: Bucket | undefined): number {
  return typeof bucket === "object" ? bucket.size : Number(bucket !== undefined);
}

/** In rising order. */
export function positionsIn(bucket: Bucket | undefined): number[] {
  if (typeof bucket === "object") return [...bucket].sort((left, right) => left - right);
  return bucket === undefined ? [] : [bucket];
}
