/** KEY=VALUE lines, as a shell and the dotenv libraries read them. */
import {
  endOfQuoted,
  entriesOf,
  expectRecord,
  Fault,
  isList,
  isRecord,
  recordFrom,
  type Value,
} from "../../../vm/index.ts";
import { decodeLines, lineAt } from "./decoder.ts";
import { type Format, malformed } from "./format.ts";
import { cellText, dataOf, scalarIn } from "./scalars.ts";

const SKIPPED = /\s+|#[^\n]*/y;
const EXPORT = /export[ \t]+(?![\s=])/y;
const KEY = /[^\s=]+/y;
const NOT_IN_A_KEY = /[^\p{L}\p{N}_.-]/u;
const SIGN = /[^\S\n]*=([^\S\n]*)/y;
const AFTER_QUOTES = /[^\S\n]*(?=[\n#]|$)/y;
const REST = /[^\n]*/y;
const UNESCAPED: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };

function bareValue(written: string): Value {
  return written === "null" ? null : scalarIn(written);
}

function unescaped(quoted: string): string {
  return quoted.replace(/\\([nrt"\\$`])/g, (_, sign: string) => UNESCAPED[sign] ?? sign);
}

function parse(source: string): Value {
  const fields: [string, Value][] = [];
  let at = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const found = pattern.exec(source);
    if (found) at = pattern.lastIndex;
    return found;
  };
  while (at < source.length) {
    if (take(SKIPPED)) continue;
    take(EXPORT);
    const key = take(KEY)?.[0];
    const gap = take(SIGN)?.[1];
    if (key === undefined || gap === undefined || NOT_IN_A_KEY.test(key))
      throw malformed(lineAt(source, at), "KEY=VALUE is expected");
    const opening = at;
    const quote = source[opening];
    if (quote !== '"' && quote !== "'") {
      fields.push([key, bareValue((gap + take(REST)![0]).split(/\s#/, 1)[0].trim())]);
      continue;
    }
    at = quote === '"' ? endOfQuoted(source, opening) : source.indexOf(quote, opening + 1) + 1;
    const quoted = source.slice(opening + 1, at - 1);
    if (at <= 0 || !take(AFTER_QUOTES))
      throw malformed(lineAt(source, opening), `the value of ${key} does not end with its closing quote`);
    // People put double quotes around numbers too, so only single quotes make a text.
    fields.push([key, quote === "'" ? quoted : scalarIn(unescaped(quoted))]);
  }
  return recordFrom(fields);
}

function valueText(value: Value): string {
  if (value === null) return "null";
  const text = cellText(value);
  if (/^[\w./:@+,=%-]*$/.test(text) && (typeof value !== "string" || bareValue(text) === text)) return text;
  if (!/['\n\r]/.test(text)) return `'${text}'`;
  return `"${text
    .replace(/["\\$`]/g, "\\$&")
    .replaceAll("\n", "\\n")
    .replaceAll("\r", "\\r")}"`;
}

function serialise(value: Value): string {
  if (typeof value === "string") return value;
  const lines = new Map<string, string>();
  const add = (path: string, field: Value): void => {
    const data = dataOf(field);
    if (isRecord(data)) for (const [key, inner] of entriesOf(data)) add(`${path}_${key}`, inner);
    else if (isList(data)) data.forEach((inner, position) => add(`${path}_${position}`, inner));
    else {
      const key = path.toUpperCase().replace(/[^\p{L}\p{N}_]|^$/gu, "_");
      if (lines.has(key)) throw new Fault(`two fields would both be written as ${key}`);
      lines.set(key, `${key}=${valueText(data)}\n`);
    }
  };
  for (const [key, field] of entriesOf(expectRecord(dataOf(value), "the content of an .env file")))
    add(key, field);
  return [...lines.values()].join("");
}

export const env: Format = {
  weights: { "=": 300, "\\": 100 },
  parse: (bytes, options) => parse(decodeLines(bytes, options)),
  serialise,
  addition: serialise,
};
