/** Repositories in the memory of this process. */
import { Closure, equal, isRecord, type List, member, type Task, type Value } from "../../vm/index.ts";
import { type Bucket, FieldIndex, positionsIn, sizeOfBucket } from "./field-index.ts";
import { hasKey, identityOf, markOf, withId } from "./keys.ts";
import type { Change, Storage, Table } from "./storage.ts";

/** Holes are closed once they outnumber the values by this many. */
const SPARE_HOLES = 64;

/** A field gets its index when a `where` first asks for an equal one. */
export class MemoryTable implements Table {
  onChange: (() => void) | undefined;
  /** Oldest first, with a hole where one was removed. There is none at `#first`, or at the end. */
  #values: (Value | undefined)[] = [];
  /** When each was added, in milliseconds since 1970. */
  #times: number[] = [];
  #first = 0;
  #size = 0;
  readonly #ids = new FieldIndex("id", []);
  readonly #indexes = [this.#ids];

  get values(): Value[] {
    const values = this.#values;
    return (
      this.#size === values.length ? values.slice() : values.filter((value) => value !== undefined)
    ) as Value[];
  }

  find(task: Task, where: Closure | undefined, most: number): Value[] {
    if (!where && most >= this.#size) return this.values;
    return this.#search(task, where, most).map((position) => this.#values[position]!);
  }

  only(field: string, wanted: Value | undefined): Value | undefined {
    const index = this.#index(field);
    const bucket = index.candidates(wanted);
    if (typeof bucket !== "number") return undefined;
    const value = this.#values[bucket]!;
    return equal(index.read(value), wanted) ? value : undefined;
  }

  at(_task: Task, position: number): Value | undefined {
    const values = this.#values;
    const [start, step, skip] =
      position < 0 ? [values.length - 1, -1, -1 - position] : [this.#first, 1, position];
    if (skip >= this.#size) return undefined;
    if (values.length - this.#first === this.#size) return values[start + step * skip];
    for (let at = start, left = skip; ; at += step)
      if (values[at] !== undefined && left-- === 0) return values[at];
  }

  count(): number {
    return this.#size;
  }

  put(_task: Task | undefined, value: Value): Change {
    const id = isRecord(value) ? markOf(value, "id") : undefined;
    const position = id === undefined ? this.#positionOf(value) : this.#positionOfId(id, value);
    const old = position < 0 ? undefined : this.#values[position];
    const stored = id === undefined ? withId(value, old) : value;
    const indexes = this.#indexes;
    if (old === undefined) {
      for (let at = 0; at < indexes.length; at++) indexes[at].add(stored, this.#values.length);
      this.#values.push(stored);
      this.#times.push(Date.now());
      this.#size++;
    } else {
      for (let at = 0; at < indexes.length; at++) indexes[at].replace(old, stored, position);
      this.#values[position] = stored;
    }
    this.onChange?.();
    return { stored, old };
  }

  putAll(task: Task | undefined, values: List): Change[] {
    return values.map((value) => this.put(task, value));
  }

  remove(task: Task, which: Closure | List): Value[] {
    if (which instanceof Closure) return this.#take(this.#search(task, which, Infinity));
    const positions = new Set(which.map((value) => this.#positionOf(value)));
    positions.delete(-1);
    return this.#take([...positions].sort((left, right) => left - right));
  }

  clear(): void {
    this.#values = [];
    this.#compact();
    this.onChange?.();
  }

  trim(task: Task, size: number): Value[] {
    return this.#size > size ? this.#take(this.#search(task, undefined, this.#size - size)) : [];
  }

  expire(_task: Task | undefined, time: number): Value[] {
    const positions: number[] = [];
    for (let at = this.#first; at < this.#values.length && this.#times[at] < time; at++)
      if (this.#values[at] !== undefined) positions.push(at);
    return this.#take(positions);
  }

  #index(field: string): FieldIndex {
    const indexes = this.#indexes;
    for (let at = 0; at < indexes.length; at++) if (indexes[at].field === field) return indexes[at];
    return indexes[indexes.push(new FieldIndex(field, this.#values)) - 1];
  }

  /** Where the entry that this value would replace is, or -1. */
  #positionOf(value: Value): number {
    if (!isRecord(value) || markOf(value, "id") !== undefined)
      return this.#positionAmong(this.#ids.candidates(member(value, "id")), value);
    const key = markOf(value, "key");
    if (key === undefined) return -1;
    const bucket = this.#index("key").candidates(key);
    return positionsIn(bucket, 1, (position) => hasKey(this.#values[position]!, key)).at(0) ?? -1;
  }

  /** The same for a record with this id, which mostly needs no closer look. */
  #positionOfId(id: Value, record: Value): number {
    const bucket = this.#ids.candidates(id);
    const old = typeof bucket === "number" ? this.#values[bucket] : undefined;
    return isRecord(old) && markOf(old, "id") === id
      ? (bucket as number)
      : this.#positionAmong(bucket, record);
  }

  #positionAmong(bucket: Bucket | undefined, value: Value): number {
    if (bucket === undefined) return -1;
    const identity = identityOf(value);
    return positionsIn(bucket, 1, (position) => identityOf(this.#values[position]!) === identity).at(0) ?? -1;
  }

  /** The positions of the first matches. It goes through the fewest candidates that an index offers. */
  #search(task: Task, where: Closure | undefined, most: number): number[] {
    const values = this.#values;
    const matches = where?.bindNow(task) ?? (() => true);
    const buckets = where?.equalities.map(({ field, value }) => this.#index(field).candidates(value)) ?? [];
    if (buckets.length > 0) {
      const smallest = buckets.reduce((left, right) =>
        sizeOfBucket(right) < sizeOfBucket(left) ? right : left,
      );
      return positionsIn(smallest, most, (position) => matches(values[position]!) === true);
    }
    const found: number[] = [];
    for (let at = this.#first; at < values.length && found.length < most; at++)
      if (values[at] !== undefined && matches(values[at]!) === true) found.push(at);
    return found;
  }

  #take(positions: readonly number[]): Value[] {
    if (positions.length === 0) return [];
    const values = this.#values;
    const taken = positions.map((position) => {
      const value = values[position]!;
      for (const index of this.#indexes) index.remove(value, position);
      values[position] = undefined;
      return value;
    });
    this.#size -= taken.length;
    while (this.#first < values.length && values[this.#first] === undefined) this.#first++;
    while (values.length > this.#first && values.at(-1) === undefined) {
      values.pop();
      this.#times.pop();
    }
    if (values.length > 2 * this.#size + SPARE_HOLES) this.#compact();
    this.onChange?.();
    return taken;
  }

  #compact(): void {
    this.#times = this.#times.filter((_, at) => this.#values[at] !== undefined);
    this.#values = this.#values.filter((value) => value !== undefined);
    this.#first = 0;
    this.#size = this.#values.length;
    for (const index of this.#indexes) index.rebuild(this.#values);
  }
}

/** It is one of a runtime's lasting services, so the next image finds the repositories as they are. */
export class MemoryStorage implements Storage {
  readonly #tables = new Map<string, MemoryTable>();
  readonly #seeded = new Set<string>();

  open(name: string, seeds: (() => List) | undefined): MemoryTable {
    const table = this.#tables.get(name) ?? new MemoryTable();
    this.#tables.set(name, table);
    if (seeds && !this.#seeded.has(name) && table.count() === 0) table.putAll(undefined, seeds());
    if (seeds) this.#seeded.add(name);
    return table;
  }
}
