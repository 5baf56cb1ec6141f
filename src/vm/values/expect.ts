/** Argument checks that actions share. `role` completes a sentence, as in "the separator must be a text". */
import { Fault } from "./fault.ts";
import { describe } from "./text.ts";
import { isList, isRecord, type List, magnitude, type RecordValue, type Value } from "./value.ts";

export function mismatch(role: string, wanted: string, value: Value | undefined): Fault {
  return new Fault(`${role} must be ${wanted}, not ${describe(value)}`);
}

export function expectText(value: Value | undefined, role: string): string {
  if (typeof value === "string") return value;
  throw mismatch(role, "a text", value);
}

export function expectList(value: Value | undefined, role: string): List {
  if (isList(value)) return value;
  throw mismatch(role, "a list", value);
}

export function expectRecord(value: Value | undefined, role: string): RecordValue {
  if (isRecord(value)) return value;
  throw mismatch(role, "a record", value);
}

/** A finite number, or a text that spells one. */
export function expectNumber(value: Value | undefined, role: string): number {
  const number = Number(magnitude(value));
  if (Number.isFinite(number)) return number;
  throw mismatch(role, "a number", value);
}

/** A whole number that is not negative. */
export function expectCount(value: Value | undefined, role: string): number {
  const number = Number(magnitude(value));
  if (Number.isSafeInteger(number) && number >= 0) return number;
  throw mismatch(role, "a whole number, zero or more", value);
}
