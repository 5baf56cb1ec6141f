/** Values as a template prints them. */
import { text, type Value, WholeFloat } from "../../vm/index.ts";

/** As in interpolation, but null is nothing and a whole Float has no ".0". */
export function plain(value: Value | undefined): string {
  if (typeof value === "string") return value;
  if (value === null || value === undefined) return "";
  return value instanceof WholeFloat ? String(value.value) : text(value);
}

/** Safe in an element's content and in a quoted attribute. */
export function escaped(value: Value | undefined): string {
  if (typeof value === "number") return text(value);
  const whole = plain(value);
  let result = "";
  let from = 0;
  for (let at = 0; at < whole.length; at++) {
    const code = whole.charCodeAt(at);
    const entity = code > 62 ? "" : entityFor(code);
    if (entity === "") continue;
    result += whole.slice(from, at) + entity;
    from = at + 1;
  }
  return from === 0 ? whole : result + whole.slice(from);
}

function entityFor(code: number): string {
  switch (code) {
    case 34:
      return "&quot;";
    case 38:
      return "&amp;";
    case 39:
      return "&#39;";
    case 60:
      return "&lt;";
    case 62:
      return "&gt;";
    default:
      return "";
  }
}
