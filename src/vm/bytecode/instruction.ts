import { BY_CODE, type OpcodeName } from "./opcodes.ts";

/** One instruction taken apart, for everything but the interpreter. */
export interface Instruction {
  readonly name: OpcodeName;
  readonly at: number;
  readonly next: number;
  /** The kind of each operand; a trailing list is spelled out as "r". */
  readonly kinds: string;
  readonly operands: readonly number[];
  /** Where it may jump. */
  readonly target: number | undefined;
}

/** Throws on an unknown opcode or a cut-off instruction. */
export function decode(code: ArrayLike<number>): Instruction[] {
  const instructions: Instruction[] = [];
  for (let at = 0, next = 0; at < code.length; at = next) {
    const opcode = BY_CODE[code[next++]];
    if (!opcode) throw new Error(`opcode ${code[at]} at ${at} does not exist; is it from a newer release?`);
    const operands: number[] = [];
    let kinds = "";
    for (const kind of opcode.operands) {
      const count = kind === "*" ? code[next++] : 1;
      if (!(next + count <= code.length)) throw new Error(`${opcode.name} at ${at} is cut off`);
      for (let taken = 0; taken < count; taken++) operands.push(code[next++]);
      kinds += kind === "*" ? "r".repeat(count) : kind;
    }
    const jumps = kinds.endsWith("j") || kinds.endsWith("b");
    instructions.push({
      name: opcode.name,
      at,
      next,
      kinds,
      operands,
      target: jumps ? operands.at(-1) : undefined,
    });
  }
  return instructions;
}

/** Whether the next instruction can run after this one. */
export function fallsThrough({ name }: Instruction): boolean {
  return name !== "Jump" && name !== "Loop" && name !== "Return";
}

export function operandsOfKind({ kinds, operands }: Instruction, wanted: string): number[] {
  return operands.filter((_, at) => wanted.includes(kinds[at]));
}
