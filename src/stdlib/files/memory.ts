/** Reading something whole ends in an error, and not in a crash, where it does not fit. */
import { getHeapStatistics } from "node:v8";
import { type Stream, type Task, type Value } from "../../vm/index.ts";
import { FileFault } from "./paths.ts";

const USABLE_SHARE = 0.7;

export function checkMemory(advice: string): void {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  if (used > limit * USABLE_SHARE) throw new FileFault(`the data does not fit in memory; ${advice}`);
}

export async function collect(task: Task, stream: Stream): Promise<Value[]> {
  const items: Value[] = [];
  for await (const batch of stream.batches()) {
    for (const item of batch) items.push(item);
    task.throwIfCancelled();
    checkMemory(
      "a stream stays lazy only if nothing but for each, Filter, Map, Reduce, Log and Write use it",
    );
  }
  return items;
}
