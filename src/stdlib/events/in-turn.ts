import { type Awaitable, clock, isList, refuel, Stream, type Task, type Value } from "../../vm/index.ts";

/** Visits each element of a list or a stream, or else the value itself. It waits only where a visit does. */
export function inTurn(task: Task, items: Value, visit: (item: Value) => Awaitable<void>): Awaitable<void> {
  if (items instanceof Stream) return inBatches(task, items, visit);
  return isList(items) ? eachInTurn(task, items, visit) : visit(items);
}

async function inBatches(task: Task, stream: Stream, visit: (item: Value) => Awaitable<void>): Promise<void> {
  for await (const batch of stream.batches()) await eachInTurn(task, batch, visit);
}

export function eachInTurn<T>(
  task: Task | undefined,
  items: readonly T[],
  visit: (item: T) => Awaitable<void>,
): Awaitable<void> {
  let next = 0;
  const untilWait = (): Awaitable<void> => {
    while (next < items.length) {
      const waiting = visit(items[next++]) ?? (task && --clock.fuel < 0 ? refuel(task) : undefined);
      if (waiting) return waiting;
    }
    return undefined;
  };
  const resume = async (first: Promise<void>): Promise<void> => {
    for (let waiting: Awaitable<void> = first; waiting; waiting = untilWait()) {
      await waiting;
      task?.throwIfCancelled();
    }
  };
  const first = untilWait();
  return first && resume(first);
}
