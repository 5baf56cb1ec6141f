/** Adding rows to a table that exists, in its own delimiter, decimal sign and order of columns. */
import type { List } from "../../../../vm/index.ts";
import { type FormatOptions, writeAll } from "../format.ts";
import { ANY, COMMA, NUMBER, POINT } from "./cells.ts";
import { Column } from "./columns.ts";
import { namesIn } from "./header.ts";
import { layoutOf, sampledLines } from "./layout.ts";
import { afterLines, extentOf, type Row, RowSplitter } from "./rows.ts";
import { type Style, TableWriter } from "./writer.ts";

interface Shape extends Style {
  /** Undefined where the file has no header. */
  readonly columns: readonly string[] | undefined;
}

function hasDecimalCommas(rows: readonly Row[], delimiter: string): boolean {
  const columns: Column[] = [];
  for (const { cells } of rows)
    cells.forEach((cell, at) => (columns[at] ??= new Column(ANY, delimiter)).survey(cell, false));
  if (columns.some(({ ways }) => ways === POINT)) return false;
  // Between semicolons, 1,234 is read as having three decimals.
  const showsComma = (at: number): boolean =>
    delimiter === ";" && rows.some(({ cells }) => cells[at]?.includes(","));
  return columns.some(({ ways }, at) => ways === COMMA || (ways === NUMBER && showsComma(at)));
}

function shapeOf(head: string, options: FormatOptions, usual: string): Shape {
  const layout = layoutOf(head, options, usual);
  const rows = new RowSplitter(layout, layout.above + 1)
    .split(sampledLines(afterLines(head, layout.above)), false)
    .filter((row) => extentOf(row) > 0);
  const header = options.header === false ? undefined : rows.shift();
  return {
    ...layout,
    decimal: options.decimal ?? (hasDecimalCommas(rows, layout.delimiter) ? "," : "."),
    columns: header && namesIn(header).map((name, at) => name ?? `column ${at + 1}`),
  };
}

/** A loop adds to the same file again and again, and working out its shape takes far longer than writing a row. */
let latest: { readonly key: string; readonly shape: Shape } | undefined;

export function addedRows(rows: List, options: FormatOptions, head: string, usual: string): string {
  const above = head.slice(0, head.length - afterLines(head, options.skip ?? 1).length);
  const beginning = above + sampledLines(head.slice(above.length));
  const key = JSON.stringify([usual, options]) + beginning;
  if (latest?.key !== key) latest = { key, shape: shapeOf(beginning, options, usual) };
  const { shape } = latest;
  return writeAll(new TableWriter(shape, !shape.columns && options.header !== false, shape.columns), rows);
}
