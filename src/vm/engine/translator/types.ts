/** What the translator knows of a register: the set of types that it may hold, as bits. */
import type { OpcodeName } from "../../bytecode/opcodes.ts";
import { isFloat, type Value } from "../../values/value.ts";

/** An Int that is a JavaScript number. */
export const SMALL = 1;
const LONG = 2;
export const INT = SMALL | LONG;
/** A register of exactly this type is kept as a bare double, and boxed only when its value escapes. */
export const FLOAT = 4;
export const BOOLEAN = 8;
export const TEXT = 16;
export const SCALAR = INT | FLOAT | BOOLEAN | TEXT;
const OTHER = 32;
export const UNBOUND = 64;
export const ANY = 127;

export function within(type: number, allowed: number): boolean {
  return (type & ~allowed) === 0;
}

export function typeOfValue(value: Value | undefined): number {
  if (value === undefined) return UNBOUND;
  if (isFloat(value)) return FLOAT;
  if (typeof value === "number") return SMALL;
  if (typeof value === "bigint") return LONG;
  if (typeof value === "boolean") return BOOLEAN;
  return typeof value === "string" ? TEXT : OTHER;
}

/** What is worth betting on, of a register that holds this value: that it will be a number of the same kind. */
export function betOn(value: Value | undefined): number {
  const type = typeOfValue(value);
  return type === SMALL || type === FLOAT ? type : ANY;
}

/** The type that an instruction writes to its first operand, given the types of the next two. */
export function resultType(name: OpcodeName, left: number, right: number): number {
  switch (name) {
    case "Move":
      return left;
    case "Bound":
      return left & ~UNBOUND || ANY;
    case "Add":
    case "Subtract":
    case "Multiply":
    case "Divide":
      if (left === FLOAT || right === FLOAT) return FLOAT;
      if (!within(left | right, INT)) return ANY;
      return name === "Divide" && left === SMALL ? SMALL : INT;
    case "Remainder":
      return right === SMALL ? SMALL : INT;
    case "Negate":
      if (left === FLOAT || left === SMALL) return left;
      return ANY;
    case "Count":
      return SMALL;
    case "Not":
    case "Equal":
    case "NotEqual":
    case "Less":
    case "LessOrEqual":
    case "Same":
    case "Contains":
    case "StartsWith":
    case "EndsWith":
    case "Matches":
    case "Is":
    case "Exists":
      return BOOLEAN;
    case "Text":
      return TEXT;
    default:
      return ANY;
  }
}
