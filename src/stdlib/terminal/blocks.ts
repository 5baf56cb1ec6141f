/** The text on a screen that may yet change, from top to bottom. */
import { type Row, rowsOf } from "./cells.ts";

interface Block {
  /** A section's name. Logged text has none. */
  readonly name?: string;
  readonly text: string;
  readonly isError?: boolean;
  rows?: readonly Row[];
}

/** Whole lines that were logged never change. */
function isSettled(block: Block | undefined): boolean {
  return block !== undefined && block.name === undefined && block.text.endsWith("\n");
}

export class Blocks {
  #blocks: Block[] = [];

  get count(): number {
    return this.#blocks.length;
  }

  get hasSections(): boolean {
    return this.#blocks.some(({ name }) => name !== undefined);
  }

  has(name: string): boolean {
    return this.#blocks.some((block) => block.name === name);
  }

  log(text: string, isError: boolean): void {
    this.#blocks.push({ text: this.#takeOpenLine() + text, isError });
  }

  /** A section goes in its place if it has one, and otherwise below all else. */
  place(name: string, text: string): void {
    const at = this.#blocks.findIndex((block) => block.name === name);
    this.#blocks[at < 0 ? this.#blocks.length : at] = { name, text: `${text}\n` };
  }

  eraseOpenLine(): void {
    const open = this.#takeOpenLine();
    if (open.includes("\n")) this.#blocks.push({ text: open.slice(0, open.lastIndexOf("\n") + 1) });
  }

  #takeOpenLine(): string {
    return this.#blocks.at(-1)?.text.endsWith("\n") === false ? this.#blocks.pop()!.text : "";
  }

  takeAll(): readonly Block[] {
    const all = this.#blocks;
    this.#blocks = [];
    return all;
  }

  /** Takes the text at the top that can no longer change. */
  takeSettled(): string {
    let text = "";
    while (isSettled(this.#blocks[0])) text += this.#blocks.shift()!.text;
    return text;
  }

  /** Drops the blocks at the top that are settled, or lie within its first `lost` rows. Gives how many rows they had. */
  dropPast(lost: number, columns: number): number {
    let dropped = 0;
    for (let top; (top = this.#blocks[0]); this.#blocks.shift()) {
      const { length } = rowsIn(top, columns);
      if (!isSettled(top) && dropped + length > lost) break;
      dropped += length;
    }
    return dropped;
  }

  rows(columns: number): Row[] {
    return this.#blocks.flatMap((block) => rowsIn(block, columns));
  }

  /** After a change of width. */
  forgetRows(): void {
    for (const block of this.#blocks) block.rows = undefined;
  }
}

function rowsIn(block: Block, columns: number): readonly Row[] {
  return (block.rows ??= rowsOf(block.text.replace(/\n$/, ""), columns));
}
