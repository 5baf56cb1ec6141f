/**
 * Calls nest on Node's stack, which has less than 1 MB: too little for the stated depth, unless the frames are small.
 * So beyond a depth that suits its frames, a routine starts each callee on an empty stack and waits for it.
 */
import type { Task } from "../runtime/task.ts";
import { MAX_DEPTH } from "./failure.ts";
import type { Frame, Result, Routine } from "./routine.ts";

/** What the calls may take. The rest is for the actions that they run. */
const STACK_BYTES = 700_000;
const INTERPRETER_BYTES = 800;

/** A register may take three of V8's slots: as a value, as a double, and to be handed over. */
function translatedBytes(registers: number): number {
  return 160 + 24 * registers;
}

/** The depth up to which a routine may call directly, if it runs as one translated function. */
export function depthWhenTranslated(registers: number): number {
  return Math.min(MAX_DEPTH, Math.floor(STACK_BYTES / translatedBytes(registers)));
}

/** The same at worst: its translation has handed over to the interpreter, which has entered a translated loop. */
export function depthWhenInterpreted(registers: number): number {
  return Math.floor(STACK_BYTES / (INTERPRETER_BYTES + 2 * translatedBytes(registers)));
}

export function callOnEmptyStack(callee: Routine, task: Task, depth: number, values: Frame): Result {
  return Promise.resolve().then(() => callee.entry(task, depth, ...values));
}
