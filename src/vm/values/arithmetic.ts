/**
 * Arithmetic. The translator relies on two rules: a Float operand gives a Float or a fault, and two Ints give
 * an Int or a fault.
 */
import { Fault } from "./fault.ts";
import { describe } from "./text.ts";
import { float, int, isFloat, isInt, magnitude, Native, type Value, WholeFloat } from "./value.ts";

/** The double that an operand stands for in Float arithmetic. */
export function toDouble(value: Value | undefined): number {
  if (typeof value === "number") return value + 0;
  if (value instanceof WholeFloat) return value.value;
  const number = magnitude(value);
  if (number === undefined) throw new Fault(`${describe(value)} is not a number`);
  return Number(number);
}

function exact(result: bigint): Value {
  const value = int(result);
  if (value === undefined) throw new Fault("the result does not fit in a 64-bit Int");
  return value;
}

function addNative(left: Value, right: Value, sign: 1 | -1): Value {
  let result: Value | undefined;
  if (left instanceof Native) result = isFloat(right) ? undefined : left.add?.(right, sign);
  else if (typeof left === "string" && right instanceof Native) result = right.addToText?.(left, sign);
  if (result !== undefined) return result;
  const verb = sign > 0 ? "added to" : "subtracted from";
  const hint = sign > 0 && typeof left === "string" ? "; join texts with ++" : "";
  throw new Fault(`${describe(right)} cannot be ${verb} ${describe(left)}${hint}`);
}

export function add(left: Value, right: Value): Value {
  if (isInt(left) && isInt(right)) {
    if (typeof left === "number" && typeof right === "number" && Number.isSafeInteger(left + right))
      return left + right;
    return exact(BigInt(left) + BigInt(right));
  }
  if (left instanceof Native || right instanceof Native) return addNative(left, right, 1);
  if (
    typeof left === "string" &&
    typeof right === "string" &&
    (magnitude(left) === undefined || magnitude(right) === undefined)
  ) {
    throw new Fault("+ adds numbers; join texts with ++");
  }
  return float(toDouble(left) + toDouble(right));
}

export function subtract(left: Value, right: Value): Value {
  if (isInt(left) && isInt(right)) {
    if (typeof left === "number" && typeof right === "number" && Number.isSafeInteger(left - right))
      return left - right;
    return exact(BigInt(left) - BigInt(right));
  }
  if (left instanceof Native || right instanceof Native) return addNative(left, right, -1);
  return float(toDouble(left) - toDouble(right));
}

export function multiply(left: Value, right: Value): Value {
  if (isInt(left) && isInt(right)) {
    if (typeof left === "number" && typeof right === "number" && Number.isSafeInteger(left * right))
      return left * right + 0;
    return exact(BigInt(left) * BigInt(right));
  }
  if (typeof left === "string" && isInt(right)) return repeat(left, right);
  if (typeof right === "string" && isInt(left)) return repeat(right, left);
  if (left instanceof Native && left.times && isInt(right)) return left.times(Number(right));
  if (right instanceof Native && right.times && isInt(left)) return right.times(Number(left));
  return float(toDouble(left) * toDouble(right));
}

/** A text with a decimal fraction, as from a `numeric` column, is an amount. Whole digits may be padding: `"0" * 5`. */
function repeat(piece: string, times: number | bigint): Value {
  if (piece.includes(".") && magnitude(piece) !== undefined) return float(toDouble(piece) * Number(times));
  return piece.repeat(Math.max(0, Number(times)));
}

export function divide(left: Value, right: Value): Value {
  if (!isInt(left) || !isInt(right)) return float(toDouble(left) / toDouble(right));
  if (right === 0) throw new Fault("division by zero");
  // Below 2^53 a quotient never rounds up to the next integer, so truncating it is exact.
  if (typeof left === "number" && typeof right === "number") return Math.trunc(left / right) + 0;
  return exact(BigInt(left) / BigInt(right));
}

export function remainder(left: Value, right: Value): Value {
  if (!isInt(left) || !isInt(right))
    throw new Fault(`% needs Ints, not ${describe(isInt(left) ? right : left)}`);
  if (right === 0) throw new Fault("division by zero");
  if (typeof left === "number" && typeof right === "number") return (left % right) + 0;
  return exact(BigInt(left) % BigInt(right));
}

export function negate(value: Value): Value {
  if (value instanceof Native && value.times) return value.times(-1);
  return isInt(value) ? subtract(0, value) : float(-toDouble(value));
}

/** A bound of a range loop, without its fraction. */
export function count(value: Value): number {
  const number = magnitude(value);
  if (typeof number === "number" && Number.isSafeInteger(Math.trunc(number))) return Math.trunc(number) + 0;
  throw new Fault(`a range needs numbers below 2^53, not ${describe(value)}`);
}
