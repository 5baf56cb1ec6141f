/** The types that registers hold in a stretch of code, given those with which it is entered. */
import { fallsThrough, type Instruction, operandsOfKind } from "../../bytecode/instruction.ts";
import type { Routine } from "../routine.ts";
import type { Flow } from "./flow.ts";
import { ANY, resultType, SMALL, typeOfValue } from "./types.ts";

export class Typing {
  /** The indexes of the stretch's first instruction, and of the one after its last. */
  readonly from: number;
  readonly to: number;
  readonly #routine: Routine;
  readonly #flow: Flow;
  /** Before each instruction, a byte for each register. No types means that it is never reached. */
  readonly #types = new Map<number, Uint8Array>();

  constructor(routine: Routine, flow: Flow, from: number, to: number, entering: Uint8Array) {
    this.from = from;
    this.to = to;
    this.#routine = routine;
    this.#flow = flow;
    const instructions = flow.instructions.slice(from, to);
    this.#types.set(instructions[0].at, entering.slice());
    for (let changed = true; changed;) {
      changed = false;
      for (const instruction of instructions) {
        const { at, next, target } = instruction;
        if (!this.#types.has(at)) continue;
        if (fallsThrough(instruction)) this.#join(next, this.after(instruction, false));
        // What flows forwards is seen later in this same pass.
        if (target !== undefined && this.#join(target, this.after(instruction, true)))
          changed ||= target <= at;
      }
    }
  }

  covers(at: number): boolean {
    const index = this.#flow.indexOf(at);
    return index >= this.from && index < this.to;
  }

  at(at: number): Uint8Array | undefined {
    return this.#types.get(at);
  }

  /** The type of a register or a constant. */
  of(types: Uint8Array, operand: number): number {
    return operand < types.length ? types[operand] : typeOfValue(this.#routine.blank[operand]);
  }

  /** The types after an instruction, on the way to the next one or on its jump. */
  after(instruction: Instruction, jumps: boolean): Uint8Array {
    const before = this.at(instruction.at)!;
    const after = before.slice();
    const { name, kinds, operands } = instruction;
    if (name === "Next" && jumps) return after;
    if (name === "Step") after[operands[0]] = before[operands[0]] === SMALL ? SMALL : ANY;
    else for (const register of operandsOfKind(instruction, "m")) after[register] = ANY;
    if (kinds[0] === "w")
      after[operands[0]] = resultType(
        name,
        this.of(before, operands[1] ?? 0),
        this.of(before, operands[2] ?? 0),
      );
    return after;
  }

  #join(at: number, arriving: Uint8Array): boolean {
    if (!this.covers(at)) return false;
    const known = this.#types.get(at);
    if (!known) this.#types.set(at, arriving);
    let changed = !known;
    for (let register = 0; known && register < known.length; register++) {
      changed ||= (arriving[register] & ~known[register]) !== 0;
      known[register] |= arriving[register];
    }
    return changed;
  }
}
