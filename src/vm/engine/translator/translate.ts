/**
 * The second tier: hot bytecode becomes a JavaScript function, which V8 compiles. A whole routine is entered at a
 * call, and a single loop at its header. Translated code never resumes: when it must wait or refuel it puts its live
 * registers in the frame, and the interpreter goes on from there until the next loop header or call.
 */
import { decode } from "../../bytecode/instruction.ts";
import { OPCODES } from "../../bytecode/opcodes.ts";
import { toDouble } from "../../values/arithmetic.ts";
import { truthy } from "../../values/comparison.ts";
import { text } from "../../values/text.ts";
import { float } from "../../values/value.ts";
import { append } from "../append.ts";
import { clock } from "../clock.ts";
import { Closure } from "../closure.ts";
import { locate } from "../failure.ts";
import { batchOf, close, open, parallel, restOf } from "../iteration.ts";
import type { Entry, LoopEntry, Routine } from "../routine.ts";
import { Flow } from "./flow.ts";
import { handOver, type LoopCode, loopEntry } from "./handover.ts";
import { Writer } from "./writer.ts";

/** Beyond these sizes the analysis is slow and V8 would not optimise the result, so the interpreter carries on. */
const MAX_INSTRUCTIONS = 2000;
const MAX_FLOW_BYTES = 8_000_000;

/** Every name that translated code uses, apart from its own. An opcode's name is its `evaluate`. */
function vocabulary(): Record<string, unknown> {
  const evaluators = Object.entries(OPCODES).map(([name, { evaluate }]) => [name, evaluate] as const);
  const { isInteger, isSafeInteger } = Number;
  return {
    ...Object.fromEntries(evaluators),
    append,
    batchOf,
    clock,
    close,
    Closure,
    float,
    locate,
    open,
    parallel,
    restOf,
    text,
    toDouble,
    truthy,
    isInteger,
    isSafeInteger,
    isArray: Array.isArray,
    trunc: Math.trunc,
    handOver,
  };
}

let shared: Record<string, unknown> | undefined;
let allowed = true;
const flows = new WeakMap<Routine, Flow | undefined>();

function flowOf(routine: Routine): Flow | undefined {
  if (!flows.has(routine)) {
    const instructions = decode(routine.image.code);
    const affordable = instructions.length * routine.image.registers <= MAX_FLOW_BYTES;
    flows.set(routine, affordable ? new Flow(routine, instructions) : undefined);
  }
  return flows.get(routine);
}

function build(routine: Routine, writer: Writer): unknown {
  const body = writer.write();
  const { values, declarations } = writer.captures;
  const names = (shared ??= vocabulary());
  const used = Object.keys(names).filter((name) => body.includes(name));
  const source = `const { ${used.join(", ")} } = names, [${values.map((_, at) => `c${at}`).join(", ")}] = captured;
    ${[...declarations].join("\n")}
    return ${body};`;
  return instantiate(source, { names, captured: values, handovers: writer.handovers, routine });
}

/** Runs a function's body with these names bound; undefined where that cannot be done. */
export function instantiate(body: string, bindings: Record<string, unknown>): unknown {
  try {
    // oxlint-disable-next-line typescript/no-implied-eval
    const make = new Function(...Object.keys(bindings), `"use strict"; ${body} // ${++translations}`);
    return (make as (...parts: unknown[]) => unknown)(...Object.values(bindings));
  } catch (error) {
    // An EvalError is Node's --disallow-code-generation-from-strings; a RangeError is a stack that is nearly full.
    if (!(error instanceof EvalError || error instanceof RangeError)) throw error;
    allowed &&= error instanceof RangeError;
    return undefined;
  }
}

/** Makes each text unique. V8 shares code between equal texts, and then no longer treats what they capture as constant. */
let translations = 0;

export function translateRoutine(routine: Routine): Entry | undefined {
  const flow = allowed ? flowOf(routine) : undefined;
  if (!flow || flow.instructions.length > MAX_INSTRUCTIONS) return undefined;
  return build(routine, new Writer(routine, flow)) as Entry | undefined;
}

export function translateLoop(routine: Routine, header: number): LoopEntry | undefined {
  const flow = allowed ? flowOf(routine) : undefined;
  if (!flow?.typesAt(header)) return undefined;
  if (flow.loopEnd(header)! - flow.indexOf(header) > MAX_INSTRUCTIONS) return undefined;
  const writer = new Writer(routine, flow, header);
  const code = build(routine, writer) as LoopCode | undefined;
  return code && loopEntry(code, writer.handovers);
}
