/** INSERT statements in standard SQL, as PostgreSQL and SQLite read it. */
import { entriesOf, expectRecord, Fault, isList, isNumber, text, type Value } from "../../../vm/index.ts";
import { decodeLines } from "./decoder.ts";
import { type Format, type FormatOptions, writeAll, type Writer } from "./format.ts";
import { cellText, dataOf } from "./scalars.ts";

/** The words that PostgreSQL or SQLite takes as a name only in quotes. */
const RESERVED = new Set(
  `add all alter analyse analyze and any array as asc asymmetric authorization autoincrement between binary both case
  cast check collate collation column commit concurrently constraint create cross default deferrable delete desc
  distinct do drop else end escape except exists false fetch for foreign freeze from full grant group having if ilike in
  index initially inner insert intersect into is isnull join lateral leading left like limit localtime localtimestamp
  natural not nothing notnull null offset on only or order outer overlaps placing primary references returning right
  select session_user set similar some symmetric system_user table tablesample then to trailing transaction true union
  unique update user using values variadic verbose when where window with`.split(/\s+/),
);

function quoted(content: string, quote: string): string {
  if (content.includes("\0")) throw new Fault("SQL cannot hold a text with a NUL character");
  return quote + content.replaceAll(quote, quote + quote) + quote;
}

function identifier(name: string): string {
  return /^(?!current_)[a-z_]\w*$/i.test(name) && !RESERVED.has(name.toLowerCase())
    ? name
    : quoted(name, '"');
}

function literal(value: Value): string {
  const data = dataOf(value);
  if (data === null) return "NULL";
  if (typeof data === "boolean") return data ? "TRUE" : "FALSE";
  const isFinite = isNumber(data) && (typeof data !== "number" || Number.isFinite(data));
  return isFinite ? text(data) : quoted(cellText(data), "'");
}

function writer({ name = "data" }: FormatOptions): Writer {
  const insert = (row: Value): string => {
    const fields = entriesOf(expectRecord(dataOf(row), "a row of SQL"));
    const columns = fields.map(([key]) => identifier(key)).join(", ");
    const values = fields.map(([, field]) => literal(field)).join(", ");
    return `INSERT INTO ${identifier(name)} ${fields.length > 0 ? `(${columns}) VALUES (${values})` : "DEFAULT VALUES"};\n`;
  };
  return { write: (batch) => batch.map(insert).join(""), end: () => "" };
}

function serialise(value: Value, options: FormatOptions): string {
  return typeof value === "string" ? value : writeAll(writer(options), isList(value) ? value : [value]);
}

export const sql: Format = { parse: decodeLines, serialise, writer, addition: serialise };
