/**
 * Writes the JavaScript for a routine or for one of its loops. Its names are:
 *
 *   rn, fn   register n; the second while it is known to hold a Float, as a bare double
 *   cn       a captured value: a constant, a slot, an import or a routine
 *   t        one instruction's scratch value, and the promise that a handover waits for
 *   sn       the live registers of a handover, in its order
 *   pc       the instruction to blame for a failure; after `break out`, which handover it is
 *   rounds   what quick loops may still run before they refuel
 */
import { fallsThrough, type Instruction } from "../../bytecode/instruction.ts";
import type { OpcodeName } from "../../bytecode/opcodes.ts";
import type { Routine } from "../routine.ts";
import { depthWhenTranslated } from "../stack.ts";
import { baseCase } from "./base-case.ts";
import { Captures } from "./captures.ts";
import { expression, holds, type Term, truth } from "./expressions.ts";
import type { Flow } from "./flow.ts";
import { followsCall, OUT_OF_TIME, outOfFuel, QUICK_ROUNDS } from "./fuel.ts";
import type { Handover } from "./handover.ts";
import { nest, type Pen } from "./nesting.ts";
import { FLOAT, INT, SMALL, UNBOUND, within } from "./types.ts";
import type { Typing } from "./typing.ts";

export class Writer implements Pen {
  readonly captures: Captures;
  /** The places where the code hands over to the interpreter. */
  readonly handovers: Handover[] = [];
  readonly #routine: Routine;
  readonly #flow: Flow;
  readonly #typing: Typing;
  /** For a loop, its header. Control that leaves the loop goes back to the interpreter. */
  readonly #header: number | undefined;

  constructor(routine: Routine, flow: Flow, typing: Typing, header?: number) {
    this.captures = new Captures(routine);
    this.#routine = routine;
    this.#flow = flow;
    this.#typing = typing;
    this.#header = header;
  }

  /** The text of a function expression: an Entry, or for a loop a LoopCode. */
  write(): string {
    const loop = this.#header !== undefined;
    const head = loop ? ["frame", "rounds"] : this.#routine.image.parameters.map((_, at) => `r${at}`);
    const { from, to } = this.#typing;
    const entrance = loop ? this.#enterLoop(this.#header) : this.#enterRoutine(head);
    const body = nest(this.#flow, from, to, this);
    const locals = new Set((entrance + body).match(/\b[rfs]\d+\b/g));
    for (const name of head) locals.delete(name);
    const spills = Math.max(0, ...this.handovers.map(({ registers }) => registers.length));
    // V8 throws optimised code away when it reaches an expression that has never run, so all ways out share one.
    // A loop returns it, since V8 would inline a call that it makes on every run.
    const exit = `[${["pc", "t", ...Array.from({ length: spills }, (_, at) => `s${at}`)].join(", ")}]`;
    return `(function (${["task", "depth", ...head].join(", ")}) {
      var ${["pc = 0", "t", `rounds = ${loop ? "rounds | 0" : QUICK_ROUNDS}`, ...locals].join(", ")};
      ${entrance}
      out: try {\n${body}\n} catch (error) { throw locate(error, routine, pc); }
      return ${loop ? exit : `handOver(handovers, task, depth, ${exit})`};
    })`;
  }

  /** Checks the bets on the parameters' types. */
  #enterRoutine(parameters: readonly string[]): string {
    const types = this.#typing.at(0)!;
    const live = this.#flow.liveAt(0).filter((register) => register < parameters.length);
    const tests = live.flatMap((register) => holds(`r${register}`, types[register]) ?? []);
    if (tests.length === 0) return "";
    const floats = live.filter((register) => types[register] === FLOAT);
    return `if (!(${tests.join(" && ")})) return routine.generalise()(task, depth, ${parameters.join(", ")});
      ${floats.map((register) => `f${register} = +toDouble(r${register});`).join(" ")}`;
  }

  #enterLoop(header: number): string {
    const types = this.#typing.at(header)!;
    const loads = this.#flow.liveAt(header).map((register) => {
      const stored = `frame[${register}]`;
      // The unary plus tells V8 that it may keep the register unboxed.
      if (types[register] === FLOAT) return `f${register} = +toDouble(${stored});\n`;
      if (types[register] === SMALL) return `r${register} = +${stored};\n`;
      if (!within(types[register], INT)) return `r${register} = ${stored};\n`;
      return `r${register} = typeof (t = ${stored}) === "number" ? +t : Move(t);\n`;
    });
    return loads.join("");
  }

  /** At the top of the loop, this use of every live register also keeps V8 from sinking their computation into it. */
  round(header: number, level: number): string {
    const types = this.#typing.at(header);
    if (!types) return "";
    const refuel = this.#handOver(header, types, header === this.#header ? "again" : "refuel");
    return `if (${outOfFuel(this.#flow, this.#typing, header, level === 0)}) { ${refuel} }`;
  }

  instruction(instruction: Instruction): string {
    const { at, next } = instruction;
    const types = this.#typing.at(at);
    if (!types) return "";
    const effect = `pc = ${at}; ${this.#effect(instruction, types)}`;
    if (!fallsThrough(instruction)) return effect;
    const after = this.#typing.after(instruction, false);
    return `${effect} ${this.#typing.covers(next) ? this.#convert(next, after) : this.#handOver(next, after)}`;
  }

  #effect(instruction: Instruction, types: Uint8Array): string {
    const { name, at, kinds, operands } = instruction;
    const terms = operands.flatMap((operand, position) =>
      "rkms".includes(kinds[position]) ? [this.#term(types, operand)] : [],
    );
    const [a, b] = terms;
    const values = (...first: string[]): string => [...first, ...terms.map((term) => term.value)].join(", ");
    const { captures } = this;
    const { program } = this.#routine;
    const written = `r${operands[0]}`;
    switch (name) {
      case "Jump":
      case "Loop":
        return this.#jump(instruction);
      case "JumpIf":
        return `if (${truth(a)}) { ${this.#jump(instruction)} }`;
      case "JumpUnless":
        return `if (!${truth(a)}) { ${this.#jump(instruction)} }`;
      case "JumpUnlessBound":
        return `if (${a.raw} === undefined) { ${this.#jump(instruction)} }`;
      case "JumpUnlessEqual":
      case "JumpUnlessNotEqual":
      case "JumpUnlessLess":
      case "JumpUnlessLessOrEqual":
      case "JumpUnlessSame":
        return `if (!(${expression(name.slice("JumpUnless".length) as OpcodeName, terms)})) { ${this.#jump(instruction)} }`;
      case "Step":
        return `if ((${written} = ${a.value} + 1) < ${b.value}) { ${this.#jump(instruction)} }`;
      case "Batch":
        return `r${operands[1]} = open(task, ${a.value}); t = batchOf(r${operands[1]}); r${operands[1]} = restOf(r${operands[1]}); ${this.#result(instruction)}`;
      case "Next":
        return `if (!(${b.value} < ${a.value}.length)) { ${this.#jump(instruction)} } t = ${a.value}[${b.value}]; r${operands[2]} = ${b.value} + 1; ${written} = t;`;
      case "Close":
        return `if (${a.raw} !== undefined) close(${a.value});`;
      case "Act":
        return `task.depth = depth; t = ${captures.nameOf(program.imports[operands[1]])}(${values("task")}); ${this.#result(instruction)}`;
      case "Call":
        return this.#call(instruction, types, terms);
      case "Closure":
        return `${written} = new Closure(${captures.nameOf(program.routines[operands[1]])}, [${values()}]);`;
      case "Parallel":
        return `task.depth = depth; t = parallel(${values("task")}); ${this.#result(instruction)}`;
      case "Return":
        return this.#header === undefined ? `return ${a.value};` : this.#handOver(at, types);
      case "Load":
        return `${written} = task.load(${operands[1]});`;
      case "Share":
        return `routine.program.globals[${operands[0]}] = ${a.value};`;
      case "Publish":
        return `task.publish(${operands[0]}, ${a.value});`;
      case "Append":
        return `${written} = append(${values()});`;
      case "Record": {
        const fields = terms.slice(1).map((term) => term.value);
        return `${written} = ${captures.record(operands[1], fields)};`;
      }
      default: {
        const isDouble = this.#typing.after(instruction, false)[operands[0]] === FLOAT;
        // A Float that may be unbound is held boxed; Bound makes it a plain Float again.
        if (isDouble && a.type === (FLOAT | UNBOUND) && name === "Bound")
          return `f${operands[0]} = +toDouble(${expression(name, terms)});`;
        return `${isDouble ? "f" : "r"}${operands[0]} = ${expression(name, terms)};`;
      }
    }
  }

  /** A call that must first make way, or that is too deep for the stack, is left to the interpreter. */
  #call(instruction: Instruction, types: Uint8Array, given: readonly Term[]): string {
    const { image, program, directDepth, watched } = this.#routine;
    const deepest = this.#header === undefined ? depthWhenTranslated(image.registers) : directDepth;
    const check = followsCall(this.#flow, instruction)
      ? ""
      : `if (${OUT_OF_TIME} || depth >= ${deepest}) { ${this.#handOver(instruction.at, types)} }`;
    const callee = program.routines[instruction.operands[1]];
    const shortCut = watched ? "" : baseCase(callee, given, this.captures);
    const values = ["task", "depth + 1", ...given.map((term) => term.value)].join(", ");
    return `${check} t = ${shortCut}${this.captures.nameOf(callee)}.entry(${values}); ${this.#result(instruction)}`;
  }

  #term(types: Uint8Array, operand: number): Term {
    if (operand >= types.length) return this.captures.constant(operand);
    const type = types[operand];
    return type === FLOAT
      ? { type, raw: `f${operand}`, value: `float(f${operand})`, slot: "" }
      : { type, raw: `r${operand}`, value: `r${operand}`, slot: "" };
  }

  /** Takes the result of an instruction that may wait from `t`. */
  #result(instruction: Instruction): string {
    const after = this.#typing.after(instruction, false);
    const wait = this.#handOver(instruction.next, after, "wait", instruction);
    // V8 lays out `typeof t === "object"` for objects, and calls often give numbers.
    return `if (${instruction.name === "Call" ? 'typeof t !== "number" && ' : ""}typeof t === "object" && t instanceof Promise) { ${wait} } r${instruction.operands[0]} = t;`;
  }

  /** Leaves the code at `next`. `waiting` is the instruction whose promise is in `t`. */
  #handOver(
    next: number,
    types: Uint8Array,
    reason: Handover["reason"] = "leave",
    waiting?: Instruction,
  ): string {
    const registers = this.#flow.liveAt(next).filter((register) => register !== waiting?.operands[0]);
    const doubles = registers.map((register) => types[register] === FLOAT);
    const at = waiting?.at ?? next;
    const index = this.handovers.push({ routine: this.#routine, reason, registers, doubles, at, next }) - 1;
    const spills = registers.map((register, place) => `s${place} = ${this.#term(types, register).raw};`);
    return `${spills.join(" ")} ${waiting ? "" : "t = undefined;"} pc = ${index}; break out;`;
  }

  /** Boxes each Float whose register, where control arrives, may hold something else. */
  #convert(at: number, types: Uint8Array): string {
    const arriving = this.#typing.at(at)!;
    const boxed = this.#flow
      .liveAt(at)
      .filter((register) => types[register] === FLOAT && arriving[register] !== FLOAT);
    return boxed.map((register) => `r${register} = float(f${register});`).join(" ");
  }

  #jump(instruction: Instruction): string {
    const target = instruction.target!;
    const types = this.#typing.after(instruction, true);
    if (!this.#typing.covers(target)) return this.#handOver(target, types);
    return `${this.#convert(target, types)} ${target > instruction.at ? "break to" : "continue loop"}${target};`;
  }
}
