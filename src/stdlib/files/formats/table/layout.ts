/** Works out from the beginning of a file what separates its cells, and on which line its table begins. */
import { Fault } from "../../../../vm/index.ts";
import { withLineFeeds } from "../decoder.ts";
import type { FormatOptions } from "../format.ts";
import { numberIn } from "../scalars.ts";
import { afterLines, type Dialect, extentOf, type Row, RowSplitter } from "./rows.ts";

export interface Layout extends Dialect {
  /** The number of lines above the table. */
  readonly above: number;
}

/** Where two fit equally well, the one that is rarer in ordinary text wins. */
const DELIMITERS = ["\t", ";", ",", "|"];
/** A single column of numbers shows no delimiter, even where it has decimal commas. */
const COMMA_COLUMN = /^[^,\n]*(?:\n(?:-?[\d.]+(?:,\d+)?)?)+$/;
const SAMPLED_LINES = 100;

/** As much of a table as decides its layout. */
export function sampledLines(text: string): string {
  return text.slice(0, text.length - afterLines(text, SAMPLED_LINES).length);
}

function commonest(numbers: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  let [value, most] = [0, 0];
  for (const [number, count] of counts) if (count > most) [value, most] = [number, count];
  return value;
}

/** The rows that hold something; none if the text cannot be split this way. */
function sample(text: string, dialect: Dialect): Row[] {
  try {
    return new RowSplitter(dialect, 0)
      .split(`${text}\n`, false)
      .filter((row) => extentOf(row) > 0 || row.quoted);
  } catch (error) {
    if (error instanceof Fault) return [];
    throw error;
  }
}

/** The position of the header among the rows. Above it may stand titles, and any notes that a blank line ends. */
function headerAmong(rows: readonly Row[]): number {
  const width = commonest(rows.map(extentOf));
  const found = rows.findIndex((row) => (row.quoted?.at(-1) ? row.cells.length : extentOf(row)) >= width);
  if (found <= 0 || rows[found].cells.some((cell) => numberIn(cell) !== undefined)) return 0;
  for (let at = found - 1; at >= 0 && rows[at].line + 1 === rows[at + 1].line; at--)
    if (extentOf(rows[at]) > 1 && !rows[at].cells[0].startsWith("#")) return 0;
  return found;
}

/** How evenly a delimiter splits the rows, from 0 to 1. A row in which it leaves stray quotes counts for less. */
function fitOf(rows: readonly Row[], hasHeader: boolean, quote: string): number {
  const first = rows[hasHeader ? headerAmong(rows) : 0] as Row | undefined;
  if (!first || first.cells.length < 2) return 0;
  const even = rows.filter(({ cells }) => cells.length === first.cells.length);
  const stray = even.filter(({ cells, quoted }) =>
    cells.some((cell, at) => !quoted?.[at] && cell.includes(quote)),
  );
  return (even.length - stray.length / 2) / rows.length;
}

export function layoutOf(head: string, options: FormatOptions, usual: string): Layout {
  const { quote = '"', header = true, skip } = options;
  const declared = /^sep=(.)[,;\t]*(?:[\r\n]|$)/i.exec(head)?.[1];
  const skipped = skip ?? (declared === undefined ? 0 : 1);
  const text = sampledLines(afterLines(head, skipped));
  const given = options.delimiter ?? declared;
  let best = {
    delimiter: given ?? (COMMA_COLUMN.test(withLineFeeds(text).trim()) && text.includes(",") ? ";" : usual),
    rows: [] as Row[],
    fit: 0,
  };
  for (const delimiter of given === undefined ? DELIMITERS : [given]) {
    const rows = delimiter === quote ? [] : sample(text, { delimiter, quote });
    const fit = fitOf(rows, header, quote);
    if (fit > best.fit) best = { delimiter, rows, fit };
  }
  const titles = header && skip === undefined ? (best.rows[headerAmong(best.rows)]?.line ?? 0) : 0;
  return { delimiter: best.delimiter, quote, above: skipped + titles };
}
