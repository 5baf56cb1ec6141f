/**
 * Time slicing. Loops and calls burn fuel, and when it is gone they ask `refuel` whether this turn of the event
 * loop has gone on too long. The ration adapts, so that cheap rounds seldom read the clock and dear ones always do.
 */
import type { Task } from "../runtime/task.ts";

const SLICE_MS = 50;
const CHECK_MS = 4;
const MAX_RATION = 1024;

export const clock = { fuel: 16 };
let ration = 16;
let lastCheck = 0;
/** When this turn was first seen, or 0. */
let turnStart = 0;

function endTurn(): void {
  turnStart = 0;
}

/** Refuels, unless this turn has gone on too long. */
export function isOverdue(): boolean {
  const now = Date.now();
  if (turnStart === 0) {
    turnStart = now;
    setImmediate(endTurn);
  } else if (Math.abs(now - turnStart) >= SLICE_MS) {
    if (now - lastCheck > CHECK_MS) ration = 1;
    return true;
  } else {
    ration = now - lastCheck > CHECK_MS ? 1 : Math.min(MAX_RATION, ration * 2);
  }
  lastCheck = now;
  clock.fuel = ration;
  return false;
}

/** A promise to wait for if the task should make way, which rejects if the task was cancelled meanwhile. */
export function refuel(task: Task): Promise<void> | undefined {
  if (!isOverdue()) return undefined;
  clock.fuel = ration;
  return new Promise<void>((resolve) => setImmediate(resolve)).then(() => task.throwIfCancelled());
}
