/** The shape of a routine's verified code: its jumps, its loops, and which registers are live. */
import { fallsThrough, type Instruction, operandsOfKind } from "../../bytecode/instruction.ts";

export class Flow {
  readonly instructions: readonly Instruction[];
  readonly #indexes = new Map<number, number>();
  readonly #targets = new Set<number | undefined>();
  readonly #loopEnds = new Map<number, number>();
  /** Before each instruction: a byte for each register. */
  readonly #live: Uint8Array[];

  constructor(instructions: readonly Instruction[], registers: number) {
    this.instructions = instructions;
    instructions.forEach(({ at, target }, index) => {
      this.#indexes.set(at, index);
      this.#targets.add(target);
      if (target !== undefined && target <= at) this.#loopEnds.set(target, index + 1);
    });
    this.#live = instructions.map(() => new Uint8Array(registers));
    this.#findLiveRegisters(registers);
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

  #findLiveRegisters(registers: number): void {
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
}
