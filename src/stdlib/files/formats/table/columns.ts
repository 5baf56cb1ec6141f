/** Gives each column one type, from all the cells that were surveyed. */
import type { Value } from "../../../../vm/index.ts";
import { malformed } from "../format.ts";
import { ANY, COMMA, NUMBER, POINT, readAs, waysOf, withoutApostrophe } from "./cells.ts";

/** These are the same number with either decimal sign. */
const UNSEPARATED = /^[^.,]*$/;

const SHORT_INT = /^(?:0|-?[1-9]\d{0,14})$/;

export class Column {
  /** The ways in which every cell so far can be read; 0 for text. */
  ways: number;
  /** The way to read a cell that has a point or a comma, where the column's own cells leave that open. */
  fallback: number | undefined;
  /** What to take a number with only a point, or only a comma, for when nothing else in the file decides. */
  readonly #habits: readonly [number | undefined, number | undefined];

  constructor(ways: number, delimiter: string) {
    this.ways = ways;
    this.#habits = delimiter === ";" ? [undefined, COMMA] : [POINT, undefined];
  }

  survey(cell: string, isMarked: boolean): void {
    if (this.ways === 0 || cell === "") return;
    if (isMarked) this.ways = 0;
    else this.ways = SHORT_INT.test(cell) ? this.ways & NUMBER : waysOf(cell, this.ways);
  }

  /** A cell that came after the survey, and does not fit the column, stays text. */
  read(cell: string, isMarked: boolean, line: number): Value {
    const { ways } = this;
    if (cell === "") return ways === 0 || isMarked || (ways & ~NUMBER) === (ANY & ~NUMBER) ? "" : null;
    if (ways === 0 || isMarked) return withoutApostrophe(cell);
    if ((ways & (ways - 1)) === 0) return readAs(ways, cell) ?? withoutApostrophe(cell);
    if (ways === NUMBER && SHORT_INT.test(cell)) return Number(cell);
    const fitting = waysOf(cell, ways);
    if (fitting === 0) return withoutApostrophe(cell);
    this.ways = fitting;
    if (fitting !== NUMBER) return readAs(fitting, cell)!;
    const way = UNSEPARATED.test(cell) ? POINT : (this.fallback ?? this.#habits[cell.includes(".") ? 0 : 1]);
    if (way !== undefined) return readAs(way, cell)!;
    throw malformed(
      line,
      `"${cell}" may have three decimals or a thousands separator; name the decimal sign, as in with { decimal: "," }`,
    );
  }
}

/** Where the columns that show their decimal sign agree, the others have it too. */
export function shareDecimalSign(columns: readonly Column[]): void {
  const signs = new Set(columns.map(({ ways }) => ways).filter((ways) => ways === POINT || ways === COMMA));
  if (signs.size === 1) for (const column of columns) [column.fallback] = signs;
}
