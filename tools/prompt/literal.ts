/** Values as a program would write them, cut short where they are large. */
import {
  entriesOf,
  isList,
  isRecord,
  Native,
  Pattern,
  Stream,
  text,
  type Value,
} from "../../src/vm/index.ts";

const LINE_WIDTH = 100;
const MOST_ITEMS = 100;
const MOST_LEVELS = 8;
const LONGEST_TEXT = 10_000;

/** A value on one line of about `width` characters. */
export function literal(value: Value, width = LINE_WIDTH): string {
  if (typeof value === "string") return quoted(value, width);
  if (value instanceof Uint8Array) return `(${value.length} bytes)`;
  if (value instanceof Stream) return "(a stream)";
  if (value instanceof Pattern) return `/${value.source}/${value.flags}`;
  if (value instanceof Native) {
    const data = value.toData();
    return typeof data === "string" ? data : literal(data, width);
  }
  if (!isList(value) && !isRecord(value)) return text(value);
  const parts: string[] = [];
  let left = width - 4;
  for (const [label, item] of labelled(value)) {
    parts.push(left > 0 ? label + literal(item, left - label.length) : "…");
    if (left <= 0) break;
    left -= parts.at(-1)!.length + 2;
  }
  return isList(value) ? `[${parts.join(", ")}]` : `{${parts.length > 0 ? ` ${parts.join(", ")} ` : ""}}`;
}

/** A value on as many lines as it needs. */
export function spreadLiteral(value: Value, margin = ""): string {
  if (!isList(value) && !isRecord(value)) return literal(value, LONGEST_TEXT);
  const line = literal(value, 2 * LINE_WIDTH);
  if (line.length + margin.length <= LINE_WIDTH || margin.length >= 2 * MOST_LEVELS) return line;
  const inner = `${margin}  `;
  const lines: string[] = [];
  for (const [label, item] of labelled(value)) {
    if (lines.length === MOST_ITEMS) {
      lines.push(`… ${(isList(value) ? value : entriesOf(value)).length - MOST_ITEMS} more`);
      break;
    }
    lines.push(`${label}${spreadLiteral(item, inner)},`);
  }
  const [open, close] = isList(value) ? "[]" : "{}";
  return `${open}\n${lines.map((item) => `${inner}${item}\n`).join("")}${margin}${close}`;
}

function* labelled(value: Value): Generator<[string, Value]> {
  if (isList(value)) for (const item of value) yield ["", item];
  else if (isRecord(value))
    for (const [key, item] of entriesOf(value))
      yield [
        `${/^[\p{L}_][\p{L}\d_]*(?:-[\p{L}\d_]+)*$/u.test(key) ? key : quoted(key, LINE_WIDTH)}: `,
        item,
      ];
}

const ESCAPES: Readonly<Record<string, string>> = {
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
  '"': '\\"',
  "\\": "\\\\",
  $: "\\$",
};

function quoted(value: string, width: number): string {
  const length = Math.max(width, 20);
  const shown = value.length > length ? `${value.slice(0, length).replace(/\p{Cs}$/u, "")}…` : value;
  const escape = (unit: string): string => ESCAPES[unit] ?? `\\u{${unit.charCodeAt(0).toString(16)}}`;
  return `"${shown.replace(/["\\\p{Cc}]|\$(?=\{)/gu, escape)}"`;
}
