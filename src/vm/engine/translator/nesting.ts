/** Turns jumps into nested statements: a loop is a labelled `for`, and a forward jump a `break` from a block. */
import type { Instruction } from "../../bytecode/instruction.ts";
import type { Flow } from "./flow.ts";

export interface Pen {
  instruction(instruction: Instruction): string;
  /** What each round of the loop at `header` starts with. `level` counts the loops around it. */
  round(header: number, level: number): string;
}

/** One instruction, or a whole loop, by indexes. */
interface Item {
  readonly from: number;
  readonly to: number;
  readonly isLoop: boolean;
}

/** The statements for instructions `from` up to `to`. `pen` may leave by `break to<at>` and `continue loop<at>`. */
export function nest(flow: Flow, from: number, to: number, pen: Pen, level = 0): string {
  const { instructions } = flow;
  const items: Item[] = [];
  for (let index = from; index < to; index = items.at(-1)!.to) {
    const isOwnHeader = level > 0 && index === from;
    const loopEnd = isOwnHeader ? undefined : flow.loopEnd(instructions[index].at);
    items.push({ from: index, to: loopEnd ?? index + 1, isLoop: loopEnd !== undefined });
  }
  const firstJump = firstJumps(instructions, items);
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
  const statements = items.map((item, position) => {
    const first = instructions[item.from];
    const before = `${firstJump.has(first.at) ? "} " : ""}${opens[position]}`;
    if (!item.isLoop) return before + pen.instruction(first);
    return `${before}loop${first.at}: for (;;) { ${pen.round(first.at, level)}
      ${nest(flow, item.from, item.to, pen, level + 1)}
      break; }`;
  });
  return statements.join("\n");
}

/** For each target of a forward jump, the position of the first item that jumps there. */
function firstJumps(instructions: readonly Instruction[], items: readonly Item[]): Map<number, number> {
  const firsts = new Map<number, number>();
  items.forEach(({ from, to }, position) => {
    for (const { target } of instructions.slice(from, to)) {
      if (target !== undefined && target > instructions[to - 1].at && !firsts.has(target))
        firsts.set(target, position);
    }
  });
  return firsts;
}
