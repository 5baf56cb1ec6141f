/** Truth, equality, order and the other tests. An unbound operand counts as null. */
import { Fault } from "./fault.ts";
import { toPattern } from "./pattern.ts";
import { fieldOf, sizeOf, slotsOf } from "./record.ts";
import { compareText, describe, text } from "./text.ts";
import {
  isList,
  isNumber,
  isRecord,
  type List,
  magnitude,
  Native,
  startsLikeWord,
  typeName,
  type Value,
  WholeFloat,
} from "./value.ts";

type Operand = Value | undefined;

export function truthy(value: Operand): boolean {
  if (typeof value !== "object") return Boolean(value);
  return value instanceof WholeFloat ? value.value !== 0 : !isEmpty(value);
}

export function isEmpty(value: Operand): boolean {
  if (typeof value === "string" || isList(value) || value instanceof Uint8Array) return value.length === 0;
  return isRecord(value) ? sizeOf(value) === 0 : !exists(value);
}

export function exists(value: Operand): boolean {
  return value !== undefined && value !== null;
}

/** `==`: structural, and a number or a boolean equals the text that spells it. */
export function equal(left: Operand, right: Operand): boolean {
  if (left === right) return true;
  if (typeof left === typeof right && typeof left !== "object") return false;
  if (typeof left === "boolean") return right === String(left);
  if (typeof right === "boolean") return left === String(right);
  if (isNumber(left) || isNumber(right)) return orderOfNumbers(left, right) === 0;
  return equalParts(left, right, equal);
}

/** The test of `match`: like `==`, but a text never equals a number or a boolean. */
export function same(left: Operand, right: Operand): boolean {
  if (left === right) return true;
  if (isNumber(left) && isNumber(right)) return orderOfNumbers(left, right) === 0;
  return equalParts(left, right, same);
}

function equalParts(left: Operand, right: Operand, alike: typeof equal): boolean {
  if (left === undefined || left === null || right === undefined || right === null)
    return !exists(left) && !exists(right);
  if (isList(left)) {
    return isList(right) && left.length === right.length && left.every((item, at) => alike(item, right[at]));
  }
  if (isRecord(left)) {
    if (!isRecord(right) || sizeOf(left) !== sizeOf(right)) return false;
    const theirs = slotsOf(right);
    return Object.entries(slotsOf(left)).every(
      ([slot, own]) => theirs[slot] !== undefined && alike(own, theirs[slot]),
    );
  }
  if (left instanceof Uint8Array) return right instanceof Uint8Array && Buffer.compare(left, right) === 0;
  const order = orderOfNatives(left, right);
  if (order !== undefined) return order === 0;
  return (
    left instanceof Native &&
    right instanceof Native &&
    left.typeName === right.typeName &&
    alike(left.toData(), right.toData())
  );
}

function orderOfNumbers(left: Operand, right: Operand): number | undefined {
  const a = magnitude(left);
  const b = magnitude(right);
  if (a === undefined || b === undefined) return undefined;
  if (a < b) return -1;
  if (a > b) return 1;
  return a >= b ? 0 : NaN;
}

function orderOfNatives(left: Value, right: Value): number | undefined {
  const order = left instanceof Native ? left.compare?.(right) : undefined;
  if (order !== undefined) return order;
  const reverse = right instanceof Native ? right.compare?.(left) : undefined;
  return reverse === undefined ? undefined : 0 - reverse;
}

const TIMESTAMP = /^\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d)$/;

/** Negative, zero or positive. Numeric texts order as numbers, timestamps as instants, other texts by code point. */
export function compare(left: Value, right: Value): number {
  if (typeof left === "number" && typeof right === "number" && left !== right) return left - right;
  if (typeof left === "string" && typeof right === "string" && startsLikeWord(left))
    return compareText(left, right);
  const order = orderOfNumbers(left, right) ?? orderOfNatives(left, right);
  if (order !== undefined) return order;
  if (typeof left !== "string" || typeof right !== "string") {
    throw new Fault(`${describe(left)} and ${describe(right)} have no order`);
  }
  const elapsed = TIMESTAMP.test(left) && TIMESTAMP.test(right) ? Date.parse(left) - Date.parse(right) : NaN;
  return Number.isNaN(elapsed) ? compareText(left, right) : elapsed;
}

export function less(left: Value, right: Value): boolean {
  return typeof left === "number" && typeof right === "number" ? left < right : compare(left, right) < 0;
}

export function lessOrEqual(left: Value, right: Value): boolean {
  return typeof left === "number" && typeof right === "number" ? left <= right : compare(left, right) <= 0;
}

export function contains(whole: Operand, part: Operand): boolean {
  if (part === undefined) return false;
  if (typeof whole === "string") return part !== null && whole.includes(text(part));
  if (isList(whole)) return includes(whole, part);
  if (isRecord(whole)) return fieldOf(whole, text(part)) !== undefined;
  return whole instanceof Native && whole.contains?.(part) === true;
}

function includes(items: List, wanted: Value): boolean {
  for (let at = 0; at < items.length; at++) {
    const item = items[at];
    const isPlain =
      typeof item === "number"
        ? typeof wanted === "number"
        : typeof item === "string" && typeof wanted === "string";
    if (isPlain ? item === wanted : equal(item, wanted)) return true;
  }
  return false;
}

export function startsWith(subject: Operand, part: Operand): boolean {
  return typeof subject === "string" && exists(part) && subject.startsWith(text(part));
}

export function endsWith(subject: Operand, part: Operand): boolean {
  return typeof subject === "string" && exists(part) && subject.endsWith(text(part));
}

export function matches(subject: Operand, pattern: Value): boolean {
  return typeof subject === "string" && toPattern(pattern).test(subject);
}

const TYPE_WORDS = new Map([
  ["text", "string"],
  ["integer", "int"],
  ["double", "float"],
  ["bool", "boolean"],
  ["array", "list"],
  ["map", "record"],
  ["dictionary", "record"],
  ["object", "record"],
]);

/** `is empty` and `is a Number`; `kind` is in lower case. */
export function isKind(value: Operand, kind: string): boolean {
  if (kind === "empty") return isEmpty(value);
  if (kind === "number") return isNumber(value);
  return typeName(value).toLowerCase() === (TYPE_WORDS.get(kind) ?? kind);
}
