/** Data flow over a stretch of verified code: which registers are live, and what types they hold. */
import { fallsThrough, type Instruction, operandsOfKind } from "../../bytecode/instruction.ts";
import type { Routine } from "../routine.ts";
import { ANY, resultType, SMALL, typeOfConstant } from "./types.ts";

export class Flow {
  readonly instructions: readonly Instruction[];
  readonly #routine: Routine;
  readonly #indexes = new Map<number, number>();
  readonly #targets = new Set<number | undefined>();
  readonly #loopEnds = new Map<number, number>();
  /** Before each instruction: a byte for each register. No types means that it is never reached. */
  readonly #live: Uint8Array[];
  readonly #types: (Uint8Array | undefined)[] = [];

  constructor(routine: Routine, instructions: readonly Instruction[]) {
    this.#routine = routine;
    this.instructions = instructions;
    instructions.forEach(({ at, target }, index) => {
      this.#indexes.set(at, index);
      this.#targets.add(target);
      if (target !== undefined && target <= at) this.#loopEnds.set(target, index + 1);
    });
    this.#live = instructions.map(() => new Uint8Array(routine.image.registers));
    this.#findLiveRegisters();
    this.#inferTypes();
  }

  indexOf(at: number): number {
    return this.#indexes.get(at)!;
  }

  isTarget(at: number): boolean {
    return this.#targets.has(at);
  }

  /** The index of the instruction after the loop that starts at `header`, if one does. */
  loopEnd(header: number): number | undefined {
    return this.#loopEnds.get(header);
  }

  liveAt(at: number): number[] {
    const registers: number[] = [];
    this.#live[this.indexOf(at)].forEach((live, register) => live && registers.push(register));
    return registers;
  }

  typesAt(at: number): Uint8Array | undefined {
    return this.#types[this.indexOf(at)];
  }

  /** The type of a register or a constant. */
  typeOf(types: Uint8Array, operand: number): number {
    return operand < types.length ? types[operand] : typeOfConstant(this.#routine.blank[operand]);
  }

  /** The types after an instruction, on the way to the next one or on its jump. */
  typesAfter(instruction: Instruction, jumps: boolean): Uint8Array {
    const before = this.typesAt(instruction.at)!;
    const after = before.slice();
    const { name, kinds, operands } = instruction;
    if (name === "Next" && jumps) return after;
    if (name === "Step") after[operands[0]] = before[operands[0]] === SMALL ? SMALL : ANY;
    else for (const register of operandsOfKind(instruction, "m")) after[register] = ANY;
    if (kinds[0] === "w") {
      after[operands[0]] = resultType(
        instruction,
        this.typeOf(before, operands[1] ?? 0),
        this.typeOf(before, operands[2] ?? 0),
      );
    }
    return after;
  }

  #findLiveRegisters(): void {
    const { registers } = this.#routine.image;
    const reads = this.instructions.map((instruction) =>
      operandsOfKind(instruction, "rm").filter((operand) => operand < registers),
    );
    for (let changed = true; changed;) {
      changed = false;
      for (let index = this.instructions.length - 1; index >= 0; index--) {
        const instruction = this.instructions[index];
        const live = this.#live[index];
        const keep = (register: number): void => {
          changed ||= live[register] === 0;
          live[register] = 1;
        };
        const written = instruction.kinds[0] === "w" ? instruction.operands[0] : -1;
        if (fallsThrough(instruction))
          this.#live[index + 1].forEach((later, register) => later && register !== written && keep(register));
        if (instruction.target !== undefined)
          this.#live[this.indexOf(instruction.target)].forEach((later, register) => later && keep(register));
        reads[index].forEach(keep);
      }
    }
  }

  #inferTypes(): void {
    this.#types[0] = new Uint8Array(this.#routine.image.registers).fill(ANY);
    for (let changed = true; changed;) {
      changed = false;
      for (const [index, instruction] of this.instructions.entries()) {
        if (!this.#types[index]) continue;
        const { at, target } = instruction;
        if (fallsThrough(instruction)) this.#join(index + 1, this.typesAfter(instruction, false));
        // What flows forwards is seen later in this same pass.
        if (target !== undefined && this.#join(this.indexOf(target), this.typesAfter(instruction, true)))
          changed ||= target <= at;
      }
    }
  }

  #join(index: number, arriving: Uint8Array): boolean {
    const known = this.#types[index];
    this.#types[index] ??= arriving;
    if (!known) return true;
    let changed = false;
    for (let register = 0; register < known.length; register++) {
      changed ||= (arriving[register] & ~known[register]) !== 0;
      known[register] |= arriving[register];
    }
    return changed;
  }
}
