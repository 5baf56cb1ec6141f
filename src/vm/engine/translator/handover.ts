/** How translated code leaves off. */
import type { Task } from "../../runtime/task.ts";
import { float, type Value } from "../../values/value.ts";
import { refuel } from "../clock.ts";
import { interpret, makeWay, wait } from "../interpreter.ts";
import type { Frame, LoopEntry, Result, Routine } from "../routine.ts";

/** How many rounds a loop of quick instructions runs between two looks at the clock. */
export const QUICK_ROUNDS = 16_384;
const AGAIN = -1;

export interface Handover {
  readonly routine: Routine;
  /** To wait for a promise; to refuel at a loop's header, or at that of the very loop translated; or for any other reason. */
  readonly reason: "wait" | "refuel" | "again" | "leave";
  /** The live registers, and which of them are held as bare doubles. */
  readonly registers: readonly number[];
  readonly doubles: readonly boolean[];
  /** The instruction that waits, and where the routine goes on. */
  readonly at: number;
  readonly next: number;
}

/** Puts the live registers in the frame. A loop has a frame already, and an interpreter to go back to. */
export function handOver(
  handovers: readonly Handover[],
  index: number,
  task: Task,
  depth: number,
  loopFrame: Frame | undefined,
  promise: Promise<Value | undefined>,
  ...values: Frame
): Result {
  const { routine, reason, registers, doubles, at, next } = handovers[index];
  const frame = loopFrame ?? routine.blank.slice();
  registers.forEach(
    (register, place) => (frame[register] = doubles[place] ? float(values[place] as number) : values[place]),
  );
  if (reason === "wait") return wait(routine, task, depth, frame, at, next, promise);
  const pause = reason === "leave" ? undefined : refuel(task);
  if (pause) return makeWay(routine, task, depth, frame, next, pause);
  if (!loopFrame) return interpret(routine, task, depth, frame, next);
  return reason === "again" ? AGAIN : next;
}

export type LoopCode = (task: Task, depth: number, frame: Frame, rounds: number) => ReturnType<LoopEntry>;

/** Its first stints are short, so that V8 has seen the code's way out before it optimises it. */
export function loopEntry(code: LoopCode): LoopEntry {
  let rounds = 8;
  return (task, depth, frame) => {
    for (;;) {
      rounds = Math.min(QUICK_ROUNDS, rounds * 2);
      const exit = code(task, depth, frame, rounds);
      if (exit !== AGAIN) return exit;
    }
  };
}
