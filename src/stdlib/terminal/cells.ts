/** Styled text as a terminal lays it out: in cells of one or two columns. */
import { stripVTControlCharacters } from "node:util";
import stringWidth from "string-width";
import { graphemes } from "../../vm/index.ts";
import { RESET, splitStyles, withCode, withoutStyles } from "./styling.ts";

export interface Cell {
  readonly text: string;
  readonly width: number;
  /** The codes in force. */
  readonly style: string;
}

export type Row = readonly Cell[];

const TAB_STOP = 8;
/** Text in which every character takes one column: ASCII, Latin letters, and lines and blocks. */
const NARROW = /^[ -~\u00c0-\u024f\u2500-\u259f]*$/;

export function isNarrow(text: string): boolean {
  return NARROW.test(text);
}

export function widthOf(text: string): number {
  const bare = withoutStyles(text);
  return isNarrow(bare) ? bare.length : stringWidth(bare);
}

export function rowWidth(row: Row): number {
  return row.reduce((sum, { width }) => sum + width, 0);
}

/** The text's lines, wrapped at a width. Codes other than styles are dropped, since they would move the cursor. */
export function rowsOf(text: string, columns: number): Row[] {
  const rows: Cell[][] = [[]];
  let style = "";
  let column = 0;
  // A long text would otherwise take an object for each character.
  const known = new Map<string, Cell>();
  const add = (character: string): void => {
    let cell = known.get(character);
    if (cell?.style !== style)
      known.set(character, (cell = { text: character, width: widthOf(character), style }));
    if (cell.width === 0) return;
    if (column + cell.width > columns && column > 0) [column, rows[rows.length]] = [0, []];
    rows.at(-1)!.push(cell);
    column += cell.width;
  };
  splitStyles(text).forEach((piece, at) => {
    if (at % 2 === 1) return void (style = withCode(style, piece));
    for (const character of graphemes(stripVTControlCharacters(piece).replace(/[^\P{Cc}\n\t]/gu, ""))) {
      if (character === "\n") [column, rows[rows.length]] = [0, []];
      else if (character === "\t") for (let left = TAB_STOP - (column % TAB_STOP); left > 0; left--) add(" ");
      else add(character);
    }
  });
  return rows;
}

/** The cells as text that starts and ends without a style. */
export function textOf(row: Row): string {
  let text = "";
  let current = "";
  for (const cell of row) {
    if (cell.style !== current) text += (current === "" ? "" : RESET) + cell.style;
    current = cell.style;
    text += cell.text;
  }
  return current === "" ? text : text + RESET;
}

export function truncated(line: string, columns: number, mark = "…"): string {
  if (widthOf(line) <= columns) return line;
  const ending = widthOf(mark) <= columns ? mark : "";
  const room = columns - widthOf(ending);
  const [first] = rowsOf(line, room);
  const kept = rowWidth(first) <= room ? first : [];
  return textOf([...kept, { text: ending, width: 0, style: first.at(-1)?.style ?? "" }]);
}
