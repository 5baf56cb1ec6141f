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
import { float, isFloat, Native } from "../../values/value.ts";
import { append } from "../append.ts";
import { clock, isOverdue } from "../clock.ts";
import { Closure } from "../closure.ts";
import { locate } from "../failure.ts";
import { batchOf, close, open, parallel, restOf } from "../iteration.ts";
import type { Entry, Frame, LoopEntry, Routine } from "../routine.ts";
import { Flow } from "./flow.ts";
import { handOver, type LoopCode, loopEntry } from "./handover.ts";
import { ANY, betOn, typeOfValue, within } from "./types.ts";
import { Typing } from "./typing.ts";
import { Writer } from "./writer.ts";

/** Beyond these sizes the analysis is slow and V8 would not optimise the result, so the interpreter carries on. */
const MAX_INSTRUCTIONS = 2000;
const MAX_FLOW_BYTES = 8_000_000;
/** Each lost bet costs a translation, so a loop that has lost more makes no others. */
const MAX_LOST_BETS = 4;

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
    isFloat,
    isOverdue,
    typeOfValue,
    locate,
    Native,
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
/** False once Node has refused to generate code. */
let allowed = true;
const flows = new WeakMap<Routine, Flow | undefined>();

function flowOf(routine: Routine): Flow | undefined {
  if (!flows.has(routine)) {
    const instructions = decode(routine.image.code);
    const affordable = instructions.length * routine.image.registers <= MAX_FLOW_BYTES;
    flows.set(routine, affordable ? new Flow(instructions, routine.image.registers) : undefined);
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

/** Makes each text unique. V8 shares code between equal texts, and then no longer treats what they capture as constant. */
let translations = 0;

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

/** `values` are those of a call. The code bets on their types, and calls `generalise` if it loses. */
export function translateRoutine(routine: Routine, values: Frame): Entry | undefined {
  const flow = allowed ? flowOf(routine) : undefined;
  if (!flow || flow.instructions.length > MAX_INSTRUCTIONS) return undefined;
  const { registers, parameters } = routine.image;
  const entering = new Uint8Array(registers).map((_, at) =>
    at < parameters.length ? betOn(values[at]) : ANY,
  );
  const typing = new Typing(routine, flow, 0, flow.instructions.length, entering);
  return build(routine, new Writer(routine, flow, typing)) as Entry | undefined;
}

export interface Loop {
  readonly run: LoopEntry;
  /** Whether it can run on this frame. */
  fits(frame: Frame): boolean;
  /** A translation that can run on this frame too. */
  widen(frame: Frame): Loop | undefined;
}

/** The code bets on the types in `frame`, in those registers where it has lost no bet before. */
export function translateLoop(
  routine: Routine,
  header: number,
  frame: Frame,
  lost: readonly number[] = [],
): Loop | undefined {
  const flow = allowed ? flowOf(routine) : undefined;
  if (!flow) return undefined;
  const [from, to] = [flow.indexOf(header), flow.loopEnd(header)!];
  if (to - from > MAX_INSTRUCTIONS) return undefined;
  const entering = new Uint8Array(routine.image.registers).map((_, at) =>
    lost.length > MAX_LOST_BETS || lost.includes(at) ? ANY : betOn(frame[at]),
  );
  const typing = new Typing(routine, flow, from, to, entering);
  const writer = new Writer(routine, flow, typing, header);
  const code = build(routine, writer) as LoopCode | undefined;
  const types = typing.at(header)!;
  const bets = flow.liveAt(header).filter((register) => types[register] !== ANY);
  const misfit = (values: Frame, register: number): boolean =>
    !within(typeOfValue(values[register]), types[register]);
  return (
    code && {
      run: loopEntry(code, writer.handovers),
      fits: (values) => !bets.some((register) => misfit(values, register)),
      widen: (values) =>
        translateLoop(routine, header, values, [
          ...lost,
          ...bets.filter((register) => misfit(values, register)),
        ]),
    }
  );
}
