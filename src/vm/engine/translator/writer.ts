/**
 * Writes the JavaScript for a routine or for one of its loops. Register n is the local `rn`, or `fn` while it is
 * known to hold a Float. Only numbers and fixed words go into the text; whatever else the code needs, a program's
 * strings included, is handed over in `captured`.
 */
import { fallsThrough, type Instruction, operandsOfKind } from "../../bytecode/instruction.ts";
import type { OpcodeName } from "../../bytecode/opcodes.ts";
import { toDouble } from "../../values/arithmetic.ts";
import { MAX_DEPTH } from "../failure.ts";
import type { Routine } from "../routine.ts";
import { expression, type Term, truth } from "./expressions.ts";
import type { Flow } from "./flow.ts";
import { type Handover, QUICK_ROUNDS } from "./handover.ts";
import { FLOAT, INT, SCALAR, SMALL, UNBOUND, within } from "./types.ts";

/** A loop of nothing but quick instructions counts its own rounds, in a local, and burns no fuel until then. */
const QUICK =
  /^(?:Move|Add|Subtract|Multiply|Divide|Remainder|Negate|Jump|JumpUnlessBound|Loop|Step|Next|Batch|Close|Count|Bound|Exists|Field|Peek|Index|Record|List)$/;
/** These are quick if an operand is a scalar. */
const COMPARISON = /Less|Equal|Same|^Not$|^JumpIf$|^JumpUnless$/;
/** How many fields V8 keeps inside an object that starts as `{}`. */
const INLINE_FIELDS = 4;

export class Writer {
  /** Named `c0`, `c1` and so on in the text. */
  readonly captured: unknown[] = [];
  /** Function declarations that the text needs beside it. */
  readonly declarations: string[] = [];
  /** The places where the code hands over to the interpreter. */
  readonly handovers: Handover[] = [];
  readonly #routine: Routine;
  readonly #flow: Flow;
  readonly #names = new Map<string, string>();
  readonly #lines: string[] = [];
  /** For a loop: the code that it covers. Control that leaves it goes back to the interpreter. */
  readonly #loop: { readonly start: number; readonly end: number } | undefined;
  readonly #loopEnds = new Map<number, number>();

  constructor(routine: Routine, flow: Flow, header?: number) {
    this.#routine = routine;
    this.#flow = flow;
    flow.instructions.forEach(
      ({ at, target }, index) =>
        target !== undefined && target <= at && this.#loopEnds.set(target, index + 1),
    );
    if (header !== undefined)
      this.#loop = { start: header, end: flow.instructions[this.#loopEnds.get(header)! - 1].next };
  }

  /** The text of a function expression: an Entry, or for a loop a LoopEntry. */
  write(): string {
    const { registers, parameters } = this.#routine.image;
    const loop = this.#loop;
    const count = loop ? 0 : parameters.length;
    const names = Array.from({ length: registers }, (_, register) => `r${register}`);
    const head = loop ? ["frame", "rounds"] : names.slice(0, count);
    if (loop) {
      this.#enterLoop(loop.start);
      this.#stretch(this.#flow.indexOf(loop.start), this.#loopEnds.get(loop.start)!, -1);
    } else this.#stretch(0, this.#flow.instructions.length, -1);
    const body = this.#lines.join("\n");
    const locals = new Set(body.match(/\b[rfs]\d+\b/g));
    for (const name of head) locals.delete(name);
    const spilled = Array.from(
      { length: Math.max(0, ...this.handovers.map(({ registers }) => registers.length)) },
      (_, at) => `s${at}`,
    );
    // V8 throws optimised code away when it reaches a call that has never run, so all ways out share one call.
    return `(function (${["task", "depth", ...head].join(", ")}) {
      var ${["pc = 0", "t", ...(loop ? [] : [`rounds = ${QUICK_ROUNDS}`]), ...locals].join(", ")};
      out: try {\n${body}\n} catch (error) { throw locate(error, routine, pc); }
      return handOver(${["handovers", "pc", "task", "depth", loop ? "frame" : "undefined", "t", ...spilled].join(", ")});
    })`;
  }

  #enterLoop(header: number): void {
    const types = this.#flow.typesAt(header)!;
    for (const register of this.#flow.liveAt(header)) {
      const stored = `frame[${register}]`;
      // The unary plus tells V8 that it may keep the register unboxed.
      if (types[register] === FLOAT) this.#lines.push(`f${register} = +toDouble(${stored});`);
      else if (types[register] === SMALL) this.#lines.push(`r${register} = +${stored};`);
      else if (within(types[register], INT))
        this.#lines.push(`r${register} = typeof (t = ${stored}) === "number" ? +t : Move(t);`);
      else this.#lines.push(`r${register} = ${stored};`);
    }
  }

  /** Instructions `from` up to `to`. A forward jump becomes a `break` from a block that ends at its target. */
  #stretch(from: number, to: number, ownHeader: number): void {
    const { instructions } = this.#flow;
    const items: { from: number; to: number; isLoop: boolean }[] = [];
    for (let index = from; index < to; index = items.at(-1)!.to) {
      const loopEnd =
        instructions[index].at === ownHeader ? undefined : this.#loopEnds.get(instructions[index].at);
      items.push({ from: index, to: loopEnd ?? index + 1, isLoop: loopEnd !== undefined });
    }
    const firstJump = new Map<number, number>();
    items.forEach((item, position) => {
      for (const { target } of instructions.slice(item.from, item.to)) {
        if (target !== undefined && target > instructions[item.to - 1].at && !firstJump.has(target))
          firstJump.set(target, position);
      }
    });
    const opens: string[] = items.map(() => "");
    const blocks: { start: number; end: number }[] = [];
    items.forEach((item, end) => {
      const { at } = instructions[item.from];
      let start = firstJump.get(at);
      if (start === undefined) return;
      // Blocks must nest, so one that would cut through an earlier block takes it in whole.
      while (blocks.length > 0 && blocks.at(-1)!.end > start) start = Math.min(start, blocks.pop()!.start);
      blocks.push({ start, end });
      opens[start] = `to${at}: { ${opens[start]}`;
    });
    items.forEach((item, position) => {
      const instruction = instructions[item.from];
      if (firstJump.has(instruction.at)) this.#lines.push("}");
      if (opens[position]) this.#lines.push(opens[position]);
      if (!item.isLoop) return this.#instruction(instruction);
      this.#lines.push(`loop${instruction.at}: for (;;) {`);
      this.#stretch(item.from, item.to, instruction.at);
      this.#lines.push("break; }");
    });
  }

  #instruction(instruction: Instruction): void {
    const types = this.#flow.typesAt(instruction.at);
    if (!types) return;
    this.#lines.push(`pc = ${instruction.at}; ${this.#effect(instruction, types)}`);
    if (!fallsThrough(instruction)) return;
    const after = this.#flow.typesAfter(instruction, false);
    this.#lines.push(
      this.#leaves(instruction.next)
        ? this.#handOver(instruction.next, after)
        : this.#convert(instruction.next, after),
    );
  }

  #effect(instruction: Instruction, types: Uint8Array): string {
    const { name, at, kinds, operands } = instruction;
    const terms = operands.flatMap((operand, position) =>
      "rkms".includes(kinds[position]) ? [this.#term(types, operand)] : [],
    );
    const [a, b] = terms;
    const values = (): string[] => terms.map((term) => term.value);
    const { program } = this.#routine;
    const written = `r${operands[0]}`;
    switch (name) {
      case "Jump":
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
      case "Loop":
        return this.#jumpBack(instruction);
      case "Step":
        return `if ((${written} = ${a.value} + 1) < ${b.value}) { ${this.#jumpBack(instruction)} }`;
      case "Batch":
        return `r${operands[1]} = open(task, ${a.value}); t = batchOf(r${operands[1]}); r${operands[1]} = restOf(r${operands[1]}); ${this.#result(instruction)}`;
      case "Next":
        return `if (!(${b.value} < ${a.value}.length)) { ${this.#jump(instruction)} } t = ${a.value}[${b.value}]; r${operands[2]} = ${b.value} + 1; ${written} = t;`;
      case "Close":
        return `if (${a.raw} !== undefined) close(${a.value});`;
      case "Act":
        return `task.depth = depth; t = ${this.#capture(`i${operands[1]}`, program.imports[operands[1]])}(${["task", ...values()].join(", ")}); ${this.#result(instruction)}`;
      case "Call": {
        const callee = this.#capture(`f${operands[1]}`, program.routines[operands[1]]);
        return `if (--clock.fuel < 0 || depth >= ${MAX_DEPTH}) { ${this.#handOver(at, types)} }
          t = ${callee}.entry(${["task", "depth + 1", ...values()].join(", ")}); ${this.#result(instruction)}`;
      }
      case "Closure":
        return `${written} = new Closure(${this.#capture(`f${operands[1]}`, program.routines[operands[1]])}, [${values().join(", ")}]);`;
      case "Parallel":
        return `task.depth = depth; t = parallel(task, ${values().join(", ")}); ${this.#result(instruction)}`;
      case "Return":
        return this.#loop ? this.#handOver(at, types) : `return ${a.value};`;
      case "Load":
        return `${written} = task.load(${operands[1]});`;
      case "Share":
        return `routine.program.globals[${operands[0]}] = ${a.value};`;
      case "Publish":
        return `task.publish(${operands[0]}, ${a.value});`;
      case "Append":
        return `${written} = append(${values().join(", ")});`;
      case "Record":
        return `${written} = ${this.#record(operands[1], values().slice(1))};`;
      default: {
        const isDouble = this.#flow.typesAfter(instruction, false)[operands[0]] === FLOAT;
        // A Float that may be unbound is held boxed; Bound makes it a plain Float again.
        if (isDouble && a.type === (FLOAT | UNBOUND) && name === "Bound")
          return `f${operands[0]} = +toDouble(${expression(name, terms)});`;
        return `${isDouble ? "f" : "r"}${operands[0]} = ${expression(name, terms)};`;
      }
    }
  }

  #term(types: Uint8Array, operand: number): Term {
    const type = this.#flow.typeOf(types, operand);
    if (operand < types.length) {
      return type === FLOAT
        ? { type, raw: `f${operand}`, value: `float(f${operand})`, slot: "" }
        : { type, raw: `r${operand}`, value: `r${operand}`, slot: "" };
    }
    const constant = this.#routine.blank[operand];
    const literal =
      type === SMALL || typeof constant === "boolean" || constant === undefined || constant === null;
    const value = literal
      ? `(${String(constant as number | boolean | null | undefined)})`
      : this.#capture(`k${operand}`, constant);
    const double = type === FLOAT ? toDouble(constant) : 0;
    const raw = type === FLOAT ? `(${Object.is(double, -0) ? "-0" : double})` : value;
    return {
      type,
      raw,
      value,
      slot: typeof constant === "string" ? this.#capture(`s${operand}`, this.#routine.slots[operand]) : "",
    };
  }

  #capture(key: string, value: unknown): string {
    if (!this.#names.has(key)) this.#names.set(key, `c${this.captured.push(value) - 1}`);
    return this.#names.get(key)!;
  }

  /** A small record is built as the interpreter and the library build theirs, so that V8 sees one layout. */
  #record(keys: number, values: readonly string[]): string {
    if (values.length > INLINE_FIELDS) return `new ${this.#shape(keys)}(${values.join(", ")})`;
    const slots = this.#routine.slots[keys] as string[];
    return `(t = {}, ${slots.map((slot, at) => `t[${this.#capture(`s${keys}.${at}`, slot)}] = ${values[at]}, `).join("")}t)`;
  }

  /** A constructor for records with these keys. V8 gives them one layout, with every field inline. */
  #shape(keys: number): string {
    const name = `Shape${keys}`;
    if (this.#names.has(name)) return name;
    this.#names.set(name, name);
    const slots = this.#routine.slots[keys] as string[];
    const stores = slots.map((slot, at) => `this[${this.#capture(`s${keys}.${at}`, slot)}] = v${at};`);
    this.declarations.push(
      `const ${name} = function (${slots.map((_, at) => `v${at}`).join(", ")}) { ${stores.join(" ")} };`,
      `${name}.prototype = Object.prototype;`,
    );
    return name;
  }

  /** Takes the result of an instruction that may wait from `t`. */
  #result(instruction: Instruction): string {
    const after = this.#flow.typesAfter(instruction, false);
    const register = instruction.operands[0];
    const wait = this.#handOver(instruction.next, after, "wait", instruction);
    return `if (typeof t === "object" && t instanceof Promise) { ${wait} } r${register} = t;`;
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
    const index =
      this.handovers.push({
        routine: this.#routine,
        reason,
        registers,
        doubles,
        at: waiting?.at ?? next,
        next,
      }) - 1;
    const spills = registers.map((register, at) => `s${at} = ${this.#term(types, register).raw};`);
    return `${spills.join(" ")} ${waiting ? "" : "t = undefined;"} pc = ${index}; break out;`;
  }

  #leaves(at: number): boolean {
    return this.#loop !== undefined && (at < this.#loop.start || at >= this.#loop.end);
  }

  /** Boxes each Float whose register, where control arrives, may hold something else. */
  #convert(at: number, types: Uint8Array): string {
    const arriving = this.#flow.typesAt(at)!;
    const boxed = this.#flow
      .liveAt(at)
      .filter((register) => types[register] === FLOAT && arriving[register] !== FLOAT);
    return boxed.map((register) => `r${register} = float(f${register});`).join(" ");
  }

  #jump(instruction: Instruction): string {
    const target = instruction.target!;
    const types = this.#flow.typesAfter(instruction, true);
    return this.#leaves(target)
      ? this.#handOver(target, types)
      : `${this.#convert(target, types)} break to${target};`;
  }

  #jumpBack(instruction: Instruction): string {
    const header = instruction.target!;
    const body = this.#flow.instructions.slice(this.#flow.indexOf(header), this.#loopEnds.get(header));
    const due = body.every((inner) => this.#isQuick(inner)) ? "--rounds < 0" : "--clock.fuel < 0";
    const refuel = this.#handOver(
      header,
      this.#flow.typesAt(header)!,
      header === this.#loop?.start ? "again" : "refuel",
    );
    return `${this.#convert(header, this.#flow.typesAfter(instruction, true))} if (${due}) { ${refuel} } continue loop${header};`;
  }

  #isQuick(instruction: Instruction): boolean {
    const types = this.#flow.typesAt(instruction.at);
    if (!types || QUICK.test(instruction.name)) return true;
    const scalars = operandsOfKind(instruction, "r").map((operand) =>
      within(this.#flow.typeOf(types, operand), SCALAR),
    );
    return COMPARISON.test(instruction.name)
      ? scalars.includes(true)
      : instruction.name === "Text" && !scalars.includes(false);
  }
}
