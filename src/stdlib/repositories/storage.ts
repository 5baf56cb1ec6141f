/** What a back end offers. An operation returns a promise only where its back end really waits. */
import type { Awaitable, Closure, List, Task, Value } from "../../vm/index.ts";

export interface Change {
  /** The value as it is now kept: a record has an id. */
  readonly stored: Value;
  /** What it replaced. */
  readonly old: Value | undefined;
}

/** One repository's values, oldest first. A value that is replaced keeps its place and its age. */
export interface Table {
  /** The first `most` of the values that meet the condition. */
  find(task: Task, where: Closure | undefined, most: number): Awaitable<Value[]>;
  /** A short cut for `find`: the one value whose field is equal. Undefined says only that `find` must be asked. */
  only?(field: string, wanted: Value | undefined): Value | undefined;
  /** Position 0 is the oldest value, and -1 the newest. */
  at(task: Task, position: number): Awaitable<Value | undefined>;
  count(task: Task): Awaitable<number>;
  /** Replaces the record with its id, or else with its key, or the same plain value; otherwise adds it. */
  put(task: Task, value: Value): Awaitable<Change>;
  /** Like `put` for each, and durable as one. */
  putAll(task: Task, values: List): Awaitable<Change[]>;
  /** Removes and gives the values that meet a condition, or those that `put` would replace with these. */
  remove(task: Task, which: Closure | List): Awaitable<Value[]>;
  clear(task: Task): Awaitable<void>;
  /** Removes and gives all but the newest `size`. */
  trim(task: Task, size: number): Awaitable<Value[]>;
  /** Removes and gives the values that were added before this time, in milliseconds since 1970. */
  expire(task: Task | undefined, time: number): Awaitable<Value[]>;
}

export interface Storage {
  /** `seeds` go into a repository that is empty and has never had any. */
  open(name: string, seeds: (() => List) | undefined): Awaitable<Table>;
}

export function after<T, U>(first: Awaitable<T>, next: (result: T) => Awaitable<U>): Awaitable<U> {
  return first instanceof Promise ? first.then(next) : next(first);
}
