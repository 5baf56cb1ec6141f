/** What validation finds, and the form in which a validator wants a value. */
import {
  isList,
  isRecord,
  Native,
  SLOT_PREFIX,
  slotsOf,
  keyOf,
  type Value,
  WholeFloat,
} from "../../vm/index.ts";
import type { Schema, SchemaId } from "./model.ts";

export interface Problem {
  /** Such as `crew[2].name`; "" for the value as a whole. */
  readonly field: string;
  /** Completes a sentence that starts with the field. */
  readonly message: string;
}

/** No more are reported for one value. */
export const MAX_PROBLEMS = 50;

/** A larger value is checked only up to its first problem, since it could have millions. */
const MAX_SEARCHED_PARTS = 10_000;

export function isSearchable(plain: unknown): boolean {
  const parts = [plain];
  for (const part of parts) {
    if (typeof part !== "object" || part === null) continue;
    const inner: unknown[] = Array.isArray(part) ? part : Object.values(part);
    if (parts.length + inner.length > MAX_SEARCHED_PARTS) return false;
    parts.push(...inner);
  }
  return true;
}

/** Gives nothing for a valid value. */
export type Check = (plain: unknown) => Problem[] | undefined;

/** A JSON Schema library. */
export type Engine = (schemas: readonly Schema[]) => (id: SchemaId) => Check;

/** The field that a JSON pointer names, or that field's own `property`. */
export function fieldAt(pointer: string, property?: string): string {
  const keys = pointer
    .split("/")
    .slice(1)
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
  if (property !== undefined) keys.push(property);
  return keys.reduce(
    (path, key) => (/^\d+$/.test(key) ? `${path}[${key}]` : path ? `${path}.${key}` : key),
    "",
  );
}

export function describeProblems(problems: readonly Problem[], whole: string): string {
  return problems.map(({ field, message }) => `${field || whole} ${message}`).join("; ");
}

/** The value as JSON.parse would have made it. Most values are that already, and are not copied. */
export function asJson(value: Value): unknown {
  return isJson(value) ? value : converted(value);
}

function isJson(value: Value): boolean {
  if (typeof value !== "object" || value === null) return typeof value !== "bigint";
  if (isList(value)) return value.every(isJson);
  if (!isRecord(value)) return false;
  const slots = slotsOf(value);
  for (const slot in slots) if (slot.startsWith(SLOT_PREFIX) || !isJson(slots[slot]!)) return false;
  return true;
}

function converted(value: Value): unknown {
  if (typeof value !== "object" || value === null) return typeof value === "bigint" ? Number(value) : value;
  if (isList(value)) return value.map(converted);
  if (isRecord(value))
    return Object.fromEntries(
      Object.entries(slotsOf(value)).map(([slot, item]) => [keyOf(slot), converted(item!)]),
    );
  if (value instanceof WholeFloat) return value.value;
  // One character for each byte, so that maxLength bounds a file's size.
  return value instanceof Native ? converted(value.toData()) : Buffer.from(value).toString("latin1");
}
