/** How translated code leaves off. */
import type { Task } from "../../runtime/task.ts";
import { float, type Value } from "../../values/value.ts";
import { refuel } from "../clock.ts";
import { interpret, makeWay, wait } from "../interpreter.ts";
import type { Frame, LoopEntry, Result, Routine } from "../routine.ts";
import { QUICK_ROUNDS } from "./fuel.ts";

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

/** Which handover it is, the promise to wait for, and the values of the live registers. */
type Exit = [index: number, promise: Promise<Value | undefined>, ...values: Frame];

/** Puts the live registers in the frame, and gives a promise for the routine's result if it has to be suspended. */
function settle(
  { routine, reason, registers, doubles, at, next }: Handover,
  task: Task,
  depth: number,
  frame: Frame,
  exit: Exit,
): Promise<Value | undefined> | undefined {
  for (let place = 0; place < registers.length; place++) {
    const value = exit[place + 2] as Value | undefined;
    frame[registers[place]] = doubles[place] ? float(value as number) : value;
  }
  if (reason === "wait") return wait(routine, task, depth, frame, at, next, exit[1]);
  const pause = reason === "leave" ? undefined : refuel(task);
  return pause && makeWay(routine, task, depth, frame, next, pause);
}

/** Lets the interpreter finish a translated routine. */
export function handOver(handovers: readonly Handover[], task: Task, depth: number, exit: Exit): Result {
  const handover = handovers[exit[0]];
  const { routine, next } = handover;
  const frame = routine.blank.slice();
  return settle(handover, task, depth, frame, exit) ?? interpret(routine, task, depth, frame, next);
}

export type LoopCode = (task: Task, depth: number, frame: Frame, rounds: number) => Exit;

/** Its first stints are short, so that V8 has seen the code's way out before it optimises it. */
export function loopEntry(code: LoopCode, handovers: readonly Handover[]): LoopEntry {
  let rounds = 8;
  return (task, depth, frame) => {
    for (;;) {
      rounds = Math.min(QUICK_ROUNDS, rounds * 2);
      const exit = code(task, depth, frame, rounds);
      const handover = handovers[exit[0]];
      const suspended = settle(handover, task, depth, frame, exit);
      if (suspended || handover.reason !== "again") return suspended ?? handover.next;
    }
  };
}
