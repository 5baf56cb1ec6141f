/** Values as `Log` prints them: for people, and with their types under `--debug`. */
import { entriesOf } from "./record.ts";
import { compareText, floatText, text } from "./text.ts";
import {
  isFloat,
  isList,
  isRecord,
  Native,
  type RecordValue,
  typeName,
  type Value,
  WholeFloat,
} from "./value.ts";

/** The lines that a kind of record, such as a command's result, prints as. */
export type Layout = (record: RecordValue) => string[];

const layouts = new WeakMap<RecordValue, Layout>();

/** Makes this very record print in its own way. In all else it is an ordinary record, and so are its copies. */
export function withLayout(record: RecordValue, layout: Layout): RecordValue {
  layouts.set(record, layout);
  return record;
}

export function layoutOf(value: Value | undefined): Layout | undefined {
  return isRecord(value) ? layouts.get(value) : undefined;
}

export function display(value: Value): string {
  if (typeof value === "string") return value;
  if (isFloat(value)) return twoDecimals(value instanceof WholeFloat ? value.value : value);
  if (value instanceof Native) return display(value.toData());
  if (isRecord(value)) return displayFields(value).join("\n");
  if (!isList(value)) return text(value);
  return value.some(isRecord) ? value.map(display).join("\n\n") : `[${value.map(display).join(", ")}]`;
}

/** One `key: value` line for each field, sorted, with nested records under dotted keys. */
export function displayFields(record: RecordValue): string[] {
  const own = layoutOf(record);
  if (own) return own(record);
  return flatten(record, (inner) => !layouts.has(inner)).flatMap(([key, value]) => {
    if (isRecord(value)) return [`${key}:`, ...displayFields(value).map((line) => `  ${line}`)];
    if (!isList(value)) return `${key}: ${display(value)}`;
    const items = value.map((item) => (isList(item) || isRecord(item) ? text(item) : display(item)));
    return `${key}: ${items.sort(compareText).join(", ")}`;
  });
}

/** The fields that are not records to open, sorted by their dotted keys. */
export function flatten(
  record: RecordValue,
  opens = (_inner: RecordValue): boolean => true,
): [string, Value][] {
  const leaves: [string, Value][] = [];
  const visit = (fields: RecordValue, prefix: string): void => {
    for (const [key, field] of entriesOf(fields)) {
      const value = field instanceof Native ? field.toData() : field;
      if (isRecord(value) && opens(value)) visit(value, `${prefix}${key}.`);
      else leaves.push([prefix + key, value]);
    }
  };
  visit(record, "");
  return leaves.sort(([left], [right]) => compareText(left, right));
}

function twoDecimals(value: number): string {
  if (!Number.isFinite(value)) return floatText(value);
  if (Math.abs(value) >= 1e21) return `${BigInt(value)}.00`;
  if (value !== 0 && Math.abs(value) < 0.005) return floatText(value);
  // An exact tie (an odd number of eighths) goes to the even digit, as C's printf has it.
  const tie = Math.abs(value * 8) % 2 === 1;
  return (tie ? (Math.round(value * 50) * 2) / 100 : value).toFixed(2);
}

export function displayTyped(value: Value): string {
  if (value === null) return "Null";
  if (typeof value === "string") return `String(${JSON.stringify(value)})`;
  if (typeof value === "boolean") return `Bool(${value})`;
  if (isFloat(value)) return `Double(${text(value)})`;
  if (isList(value)) return `[${value.map(displayTyped).join(", ")}]`;
  if (!isRecord(value)) return `${typeName(value)}(${text(value)})`;
  const fields = entriesOf(value).map(([key, field]) => `${key}: ${displayTyped(field)}`);
  return `Dict { ${fields.join(", ")} }`;
}
