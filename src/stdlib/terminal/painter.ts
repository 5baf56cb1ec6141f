/**
 * Keeps a copy of the rows that are on the terminal, and writes only the cells that differ from it. The rows start
 * at the top of the alternate screen, or else wherever the cursor was.
 */
import { EventEmitter } from "node:events";
import Program from "blessed/lib/program.js";
import type { Output } from "../../vm/index.ts";
import { type Cell, isNarrow, type Row, rowWidth, textOf } from "./cells.ts";

export interface Point {
  readonly row: number;
  readonly column: number;
}

const ORIGIN: Point = { row: 0, column: 0 };
const ALTERNATE_SCREEN = "?1049";

function same(left: Cell | undefined, right: Cell | undefined): boolean {
  return left?.text === right?.text && left?.style === right?.style;
}

export class Painter {
  readonly #program: Program;
  #shown: readonly Row[] = [];
  #cursor = ORIGIN;
  /** How many of the rows have scrolled off the top, where the cursor cannot follow. */
  #lost = 0;
  #alternate = false;
  #cursorIsVisible = true;

  constructor(output: Output) {
    const sink = Object.assign(new EventEmitter(), {
      writable: true,
      write: (text: string) => output.write(text),
    });
    // blessed cannot read current terminfo files. Without one it writes ANSI's codes, which all but dumb terminals know.
    this.#program = new Program({ input: new EventEmitter(), output: sink, terminal: "xterm", tput: false });
  }

  get isAlternate(): boolean {
    return this.#alternate;
  }

  get isEmpty(): boolean {
    return this.#shown.length === 0;
  }

  get lost(): number {
    return this.#lost;
  }

  useAlternate(wanted: boolean): void {
    if (wanted === this.#alternate) return;
    if (wanted) this.#program.setMode(ALTERNATE_SCREEN);
    else this.#program.resetMode(ALTERNATE_SCREEN);
    this.#alternate = wanted;
    this.forget();
    if (wanted) this.erase();
  }

  showCursor(wanted: boolean): void {
    if (wanted === this.#cursorIsVisible) return;
    if (wanted) this.#program.showCursor();
    else this.#program.hideCursor();
    this.#cursorIsVisible = wanted;
  }

  eraseLine(): void {
    this.#program.write("\r");
    this.#program.eraseInLine("all");
  }

  /** Goes to a new line unless the cursor is at the start of one: only then does a line of spaces not wrap. */
  startLine(columns: number): void {
    this.#program.write(" ".repeat(columns));
    this.eraseLine();
  }

  /** Leaves the first rows as they are for good; with no count, all of them, and starts again at the cursor. */
  forget(count?: number): void {
    if (count === undefined) return void ([this.#shown, this.#cursor, this.#lost] = [[], ORIGIN, 0]);
    this.#shown = this.#shown.slice(count);
    this.#cursor = { ...this.#cursor, row: this.#cursor.row - count };
    this.#lost = Math.max(0, this.#lost - count);
  }

  /** Wipes the rows. After a change of width, the terminal has wrapped those that no longer fit. */
  erase(columns = Infinity): void {
    if (this.#alternate) this.#program.cursorPos(0, 0);
    else {
      const above = this.#shown.slice(this.#lost, this.#cursor.row);
      const extra = above.reduce((sum, row) => sum + Math.max(0, Math.ceil(rowWidth(row) / columns) - 1), 0);
      const up = this.#cursor.row - this.#lost + extra + Math.floor(this.#cursor.column / columns);
      if (up > 0) this.#program.cursorUp(up);
      this.#program.write("\r");
      // tmux copies the screen into its history when all of it is erased at once.
      this.#program.eraseInLine("all");
      this.#program.cursorCharAbsolute(1);
    }
    this.#program.eraseInDisplay("below");
    this.#program.write("\r");
    this.forget();
  }

  paint(rows: readonly Row[], cursor: Point, height: number): void {
    if (this.#lost > 0 && rows.length < this.#shown.length) this.erase();
    for (let at = this.#lost; at < Math.max(rows.length, this.#shown.length); at++)
      this.#paintRow(at, this.#shown[at] ?? [], rows[at] ?? [], height);
    this.#shown = rows;
    this.#moveTo({ ...cursor, row: Math.max(cursor.row, this.#lost) }, height);
  }

  #paintRow(at: number, old: Row, row: Row, height: number): void {
    if (old === row) return;
    let first = 0;
    while (first < row.length && same(old[first], row[first])) first++;
    if (first === row.length && first === old.length) return;
    // Terminals disagree on the width of emoji, so columns are counted only across cells that they agree on.
    const isCountable = [...old, ...row].every(({ text }) => isNarrow(text) || /^\P{Emoji}$/u.test(text));
    let end = row.length;
    const [width, oldWidth] = [rowWidth(row), rowWidth(old)];
    if (!isCountable) first = 0;
    else if (width === oldWidth && row.length === old.length) while (same(old[end - 1], row[end - 1])) end--;
    this.showCursor(false);
    this.#moveTo({ row: at, column: rowWidth(row.slice(0, first)) }, height);
    if (!isCountable) this.#program.eraseInLine("right");
    this.#program.write(textOf(row.slice(first, end)));
    if (isCountable && width < oldWidth) this.#program.eraseInLine("right");
    this.#cursor = { row: at, column: -1 };
  }

  #moveTo(target: Point, height: number): void {
    const { row, column } = this.#cursor;
    if (row === target.row && column === target.column) return;
    this.#cursor = target;
    if (this.#alternate) return this.#program.cursorPos(target.row, target.column);
    if (target.row < row) this.#program.cursorUp(row - target.row);
    // Unlike a move down, a line feed makes room at the bottom of the screen.
    this.#program.write(`\r${"\n".repeat(Math.max(0, target.row - row))}`);
    if (target.column > 0) this.#program.cursorCharAbsolute(target.column);
    this.#lost = Math.max(this.#lost, target.row + 1 - height);
  }

  close(): void {
    this.#program.destroy();
  }
}
