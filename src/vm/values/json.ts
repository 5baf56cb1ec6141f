/** Values to and from JSON text, and to and from the ordinary JavaScript that libraries expect. */
import { Fault, reasonOf } from "./fault.ts";
import { entriesOf, INHERITED_NAMES, keyOf, recordFrom, recordOf, slotOf, slotsOf } from "./record.ts";
import { compareText } from "./text.ts";
import { int, isList, isRecord, Native, type Value, WholeFloat } from "./value.ts";

/** Text that JSON.parse alone might get wrong: a key that needs a slot prefix, or an Int beyond 2^53. */
const NEEDS_CARE = new RegExp(`[{,]\\s*"(?:\\d|(?:${INHERITED_NAMES.join("|")})")|\\\\u00[0-7]|\\d{16}`);
const QUOTE_OR_LONG_NUMBER = /"|-?\d[\d.eE+-]{15}[\d.eE+-]*/g;
const COLON = /\s*:/y;
/** Marks a long Int on its way through JSON.parse. No key has this slot. */
const LONG_INT = "\0int";

/** Parses JSON. Keys keep their order, whole numbers are Ints, and Ints are exact to 64 bits. */
export function parseJson(source: string): Value {
  let parsed: Value;
  try {
    parsed = JSON.parse(source) as Value;
  } catch (error) {
    throw new Fault(`not valid JSON: ${reasonOf(error)}`);
  }
  if (!NEEDS_CARE.test(source)) return parsed;
  let hasLongInts = false;
  const marked = rewriteJson(source, (token) => {
    if (token.startsWith('"')) return JSON.stringify(slotOf(JSON.parse(token) as string));
    if (!/^-?\d{1,19}$/.test(token)) return token;
    hasLongInts = true;
    return JSON.stringify({ [LONG_INT]: token });
  });
  return JSON.parse(marked, hasLongInts ? reviveLongInt : undefined) as Value;
}

/**
 * The position after the quote that closes the one at `start`, or -1; a backslash escapes what follows it.
 * A regular expression would take stack for each escape, and run out.
 */
export function endOfQuoted(source: string, start: number): number {
  for (let at = start; (at = source.indexOf('"', at + 1)) >= 0;) {
    let before = at - 1;
    while (source[before] === "\\") before--;
    if ((at - before) % 2 === 1) return at + 1;
  }
  return -1;
}

/** Replaces each key, with its quotes, and each number of 16 or more characters. */
export function rewriteJson(source: string, rewrite: (token: string) => string): string {
  let written = "";
  let copied = 0;
  for (let end = 0; ;) {
    QUOTE_OR_LONG_NUMBER.lastIndex = end;
    const found = QUOTE_OR_LONG_NUMBER.exec(source);
    if (!found) break;
    const isText = found[0] === '"';
    end = isText ? endOfQuoted(source, found.index) : found.index + found[0].length;
    if (end < 0) break;
    COLON.lastIndex = end;
    if (isText && !COLON.test(source)) continue;
    const token = source.slice(found.index, end);
    const replacement = rewrite(token);
    if (replacement === token) continue;
    written += source.slice(copied, found.index) + replacement;
    copied = end;
  }
  return written + source.slice(copied);
}

function reviveLongInt(_slot: string, value: Value): Value {
  const digits = isRecord(value) ? slotsOf(value)[LONG_INT] : undefined;
  return typeof digits === "string" ? (int(BigInt(digits)) ?? Number(digits)) : value;
}

/** The record or list that a text spells in JSON, or undefined. */
export function parseEmbeddedJson(source: string): Value | undefined {
  const first = source.charAt(0);
  if (first !== "{" && first !== "[" && (first > " " || !/^\s*[[{]/.test(source))) return undefined;
  try {
    return parseJson(source);
  } catch {
    return undefined;
  }
}

interface JsonStyle {
  readonly sortKeys?: boolean;
  /** One level of indentation; without it the text is one line. */
  readonly indent?: string;
}

export function toJson(value: Value, style: JsonStyle = {}): string {
  return write(value, style, style.indent ? "\n" : "");
}

// oxlint-disable-next-line no-control-regex
const NEEDS_ESCAPES = /["\\\u0000-\u001f\ud800-\udfff]/;

function quote(value: string): string {
  return NEEDS_ESCAPES.test(value) ? JSON.stringify(value) : `"${value}"`;
}

function write(value: Value, style: JsonStyle, margin: string): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "number") return Number.isFinite(value) ? String(value) : "null";
  if (typeof value !== "object" || value === null) return String(value);
  const inner = margin && margin + style.indent;
  let body = "";
  if (isList(value)) {
    for (const item of value) body += (body && ",") + inner + write(item, style, inner);
    return body ? `[${body}${margin}]` : "[]";
  }
  if (isRecord(value)) {
    const slots = Object.keys(value);
    if (style.sortKeys) slots.sort((left, right) => compareText(keyOf(left), keyOf(right)));
    for (const slot of slots) {
      const item = write(slotsOf(value)[slot] ?? null, style, inner);
      body += (body && ",") + inner + quote(keyOf(slot)) + (margin ? ": " : ":") + item;
    }
    return body ? `{${body}${margin}}` : "{}";
  }
  if (value instanceof WholeFloat) return String(value.value);
  return value instanceof Native
    ? write(value.toData(), style, margin)
    : quote(Buffer.from(value).toString("base64"));
}

/** Ordinary JavaScript for a library: real keys, unboxed Floats, bigints for long Ints. */
export function toPlain(value: Value): unknown {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  if (isList(value)) return value.map(toPlain);
  if (isRecord(value)) return Object.fromEntries(entriesOf(value).map(([key, item]) => [key, toPlain(item)]));
  return value instanceof WholeFloat ? value.value : toPlain(value.toData());
}

/** The value for what a library returned. A Map keeps the order of its keys; a Date becomes ISO 8601 text. */
export function fromPlain(plain: unknown): Value {
  if (typeof plain === "bigint") return int(plain) ?? String(plain);
  if (typeof plain === "string" || typeof plain === "number" || typeof plain === "boolean") return plain;
  if (typeof plain !== "object" || plain === null) return null;
  if (Array.isArray(plain)) return Array.from(plain, fromPlain);
  if (plain instanceof Uint8Array || plain instanceof Native || plain instanceof WholeFloat) return plain;
  if (plain instanceof Date) return plain.toISOString();
  if (plain instanceof Map)
    return recordFrom(Array.from(plain, ([key, item]) => [String(key), fromPlain(item)]));
  const slots: Record<string, Value> = {};
  for (const [key, item] of Object.entries(plain))
    if (item !== undefined) slots[slotOf(key)] = fromPlain(item);
  return recordOf(slots);
}
