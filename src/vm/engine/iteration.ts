/** What loops need beyond a list and a position: streams, and running a body on many elements at once. */
import type { Task } from "../runtime/task.ts";
import { layoutOf } from "../values/display.ts";
import { expectCount } from "../values/expect.ts";
import { EMPTY_RECORD, mergeRecords } from "../values/record.ts";
import { Stream } from "../values/stream.ts";
import { type Awaitable, isList, isRecord, type List, Native, type Value } from "../values/value.ts";
import { clock, refuel } from "./clock.ts";
import type { Closure } from "./closure.ts";
import type { Result } from "./routine.ts";

/** One pass over a stream. The task closes it if the loop does not get to. */
class Cursor extends Native {
  readonly #batches: AsyncIterableIterator<List>;
  readonly close: () => void;

  constructor(task: Task, stream: Stream) {
    super();
    this.#batches = stream.batches();
    this.close = task.onEnd(() => void this.#batches.return?.().catch(() => undefined));
  }

  get typeName(): string {
    return "Stream";
  }

  toData(): Value {
    return null;
  }

  async next(): Promise<List | undefined> {
    const step = await this.#batches.next();
    return step.done ? undefined : step.value;
  }
}

/** What a loop goes through: a cursor for a stream, and otherwise the value itself. */
export function open(task: Task, source: Value | undefined): Value | undefined {
  return source instanceof Stream ? new Cursor(task, source) : source;
}

/** A list is its own only batch. Null has no elements, and any other value is a single one. */
export function batchOf(source: Value | undefined): Awaitable<List | undefined> {
  if (isList(source)) return source;
  if (source instanceof Cursor) return source.next();
  if (source === undefined || source === null) return undefined;
  // The body may keep its element, and Append may go on adding to this record. It never adds to one with a layout.
  return [isRecord(source) && !layoutOf(source) ? mergeRecords(source, EMPTY_RECORD) : source];
}

/** What is left to go through after a batch. */
export function restOf(source: Value | undefined): Value | undefined {
  return source instanceof Cursor ? source : undefined;
}

export function close(source: Value | undefined): void {
  if (source instanceof Cursor) source.close();
}

/** How many rounds of a parallel loop may wait at once, unless it says otherwise. */
export const DEFAULT_CONCURRENCY = 64;

/**
 * Starts the body on each element in order, and waits for all that were started. The first result or failure ends
 * the loop; null is the result of a `break`.
 */
export async function parallel(
  task: Task,
  body: Closure,
  collection: Value,
  concurrency: Value | undefined,
): Promise<Value | undefined> {
  const limit = Math.max(1, expectCount(concurrency ?? DEFAULT_CONCURRENCY, "the concurrency"));
  const run = body.bind(task);
  const waiting = new Set<Promise<void>>();
  const state: { result?: Value; failure?: { error: unknown }; wake?: () => void } = {};
  const succeed = (result: Value | undefined): void => {
    if (state.result === undefined) state.result = result;
  };
  const fail = (error: unknown): void => {
    state.failure ??= { error };
  };
  const ended = (): boolean => state.result !== undefined || state.failure !== undefined;

  const follow = (round: Result): void => {
    if (!(round instanceof Promise)) return succeed(round);
    const settled: Promise<void> = round.then(succeed, fail).then(() => {
      waiting.delete(settled);
      state.wake?.();
    });
    waiting.add(settled);
  };

  const opened = open(task, collection);
  try {
    let position = 0;
    for (let source = opened, batch; !ended() && (batch = await batchOf(source)); source = restOf(source)) {
      for (let at = 0; at < batch.length && !ended(); at++) {
        follow(run(batch[at], position++));
        while (waiting.size >= limit) await new Promise<void>((resolve) => (state.wake = resolve));
        if (--clock.fuel < 0) await refuel(task);
      }
    }
  } catch (error) {
    fail(error);
  }
  close(opened);
  await Promise.all(waiting);
  if (state.failure) throw state.failure.error;
  return state.result ?? undefined;
}
