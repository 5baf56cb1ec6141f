/** Holding something whole ends in an error, and not in a crash, where it does not fit. */
import type { HeapInfo } from "node:v8";
import { Fault } from "./fault.ts";

const USABLE_SHARE = 0.7;

/** The module takes milliseconds to load, which most programs need not spend. */
function heap(): HeapInfo {
  return process.getBuiltinModule("node:v8").getHeapStatistics();
}

/** Fails if the heap is too full, or if `bytes` alone would make it so. */
export function checkMemory(advice: string, bytes?: number): void {
  const { used_heap_size: used, heap_size_limit: limit } = heap();
  if ((bytes ?? used) > limit * USABLE_SHARE) throw new Fault(`the data does not fit in memory; ${advice}`);
}
