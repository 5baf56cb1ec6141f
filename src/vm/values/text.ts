/** Values as text: the form that interpolation and `++` use, and the short form that errors quote. */
import { entriesOf } from "./record.ts";
import { isList, Native, typeName, type Value, WholeFloat } from "./value.ts";

export function text(value: Value | undefined): string {
  switch (typeof value) {
    case "string":
      return value;
    case "number":
      return Number.isSafeInteger(value) ? String(value) : floatText(value);
    case "boolean":
    case "bigint":
      return String(value);
    default:
      return compositeText(value);
  }
}

function compositeText(value: Exclude<Value, string | number | boolean | bigint> | undefined): string {
  if (value === null || value === undefined) return "null";
  if (value instanceof WholeFloat) return floatText(value.value);
  if (value instanceof Native) return text(value.toData());
  if (value instanceof Uint8Array) return new TextDecoder().decode(value);
  if (isList(value)) return `[${value.map(nestedText).join(", ")}]`;
  const fields = entriesOf(value).map(([key, field]) => `${JSON.stringify(key)}: ${nestedText(field)}`);
  return `[${fields.join(", ") || ":"}]`;
}

function nestedText(value: Value): string {
  return typeof value === "string" ? JSON.stringify(value) : text(value);
}

export function floatText(value: number): string {
  if (Number.isNaN(value)) return "nan";
  if (!Number.isFinite(value)) return value > 0 ? "inf" : "-inf";
  const digits = String(value);
  return /[.e]/.test(digits) ? digits : `${digits}.0`;
}

const QUOTED_LENGTH = 40;

/** A value as an error names it, such as `the text "abc"` or `a List`. It never opens a record or a list. */
export function describe(value: Value | undefined): string {
  if (value === null || value === undefined) return "null";
  if (typeof value === "string") {
    const shown = value.length > QUOTED_LENGTH ? `${value.slice(0, QUOTED_LENGTH)}…` : value;
    return `the text ${JSON.stringify(shown)}`;
  }
  const type = typeName(value);
  if (typeof value !== "object" || value instanceof WholeFloat) return `the ${type} ${text(value)}`;
  return `${/^[AEIOU]/.test(type) ? "an" : "a"} ${type}`;
}

/** Orders texts by code point, which differs from JavaScript's order above U+D7FF. */
export function compareText(left: string, right: string): number {
  if (left === right) return 0;
  const shared = Math.min(left.length, right.length);
  for (let at = 0; at < shared; at++) {
    if (left.charCodeAt(at) !== right.charCodeAt(at)) return left.codePointAt(at)! - right.codePointAt(at)!;
  }
  return left.length - right.length;
}
