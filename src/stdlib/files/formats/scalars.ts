/** Numbers and booleans in formats that have only text. */
import {
  float,
  int,
  isList,
  isRecord,
  keysOf,
  type List,
  Native,
  text,
  toJson,
  type Value,
} from "../../../vm/index.ts";

/** Not `007`, `+49` or `12E3`, which are more often codes than numbers. */
const NUMBER = /^-?(?:(?:0|[1-9]\d*)(?:\.\d+(?:e[+-]?\d+)?|e[+-]\d+)?|\.\d+)$/i;
const FRACTIONAL = /[.e]/i;
const DIGITS_OF_A_FLOAT = 17;

/** The number that a text spells, unless reading it as one would lose digits. */
export function numberIn(written: string): Value | undefined {
  if (!NUMBER.test(written)) return undefined;
  const short = written.length < 16;
  if (!FRACTIONAL.test(written))
    return short ? Number(written) + 0 : written.length > 20 ? undefined : int(BigInt(written));
  const number = Number(written);
  return Number.isFinite(number) && (short || fitsFloat(written)) ? float(number) : undefined;
}

function fitsFloat(written: string): boolean {
  const digits = written.replace(/e.*|\D/gi, "");
  return !/[1-9]/.test(digits.slice(Math.max(0, digits.search(/[1-9]/)) + DIGITS_OF_A_FLOAT));
}

export function booleanIn(written: string): boolean | undefined {
  if (written.length !== 4 && written.length !== 5) return undefined;
  const word = written.toLowerCase();
  return word === "true" || (word === "false" ? false : undefined);
}

/** The number or the boolean that a text spells, or else the text. */
export function scalarIn(written: string): Value {
  return numberIn(written) ?? booleanIn(written) ?? written;
}

/** A value with a date or the like replaced by the data that stands for it. */
export function dataOf(value: Value): Exclude<Value, Native> {
  return value instanceof Native ? dataOf(value.toData()) : value;
}

/** A value where only text fits: nothing for null, JSON for a list or a record, Base64 for bytes. */
export function cellText(value: Value | undefined): string {
  const data = dataOf(value ?? null);
  if (data === null) return "";
  if (data instanceof Uint8Array) return Buffer.from(data).toString("base64");
  return isList(data) || isRecord(data) ? toJson(data) : text(data);
}

/** The keys of all the records, in the order in which they first appear. */
export function columnsOf(rows: List): string[] {
  const columns = new Set<string>();
  for (const row of rows) if (isRecord(row)) for (const key of keysOf(row)) columns.add(key);
  return [...columns];
}
