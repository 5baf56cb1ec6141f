/**
 * The values of the language. All are immutable, and most are plain JavaScript:
 *
 *   Int     a safe integer, or a bigint beyond 2^53
 *   Float   any other number, or a WholeFloat where the number would look like an Int
 *   List    an array
 *   Record  a plain object, reached only through record.ts
 *
 * `undefined` is no value: it marks a variable that is not bound, or a clause that a statement left out.
 */
export type Value =
  null | boolean | number | bigint | string | WholeFloat | List | RecordValue | Uint8Array | Native;

export type List = readonly Value[];

declare const opaque: unique symbol;
export interface RecordValue {
  readonly [opaque]: true;
}

/** What an action or a feature set gives back. Only a promise suspends the caller. */
export type Awaitable<T> = T | Promise<T>;

export class WholeFloat {
  readonly value: number;
  constructor(value: number) {
    this.value = value;
  }
}

/** A value with behaviour of its own, such as a date. The operators ask it what to do. */
export abstract class Native {
  /** The name that `is a Date` tests and that errors use. */
  abstract get typeName(): string;
  /** The plain value that stands for this one in output, JSON and files. */
  abstract toData(): Value;
  field?(key: string): Value | undefined;
  /** Negative, zero or positive; undefined when `other` is of a kind that cannot be compared. */
  compare?(other: Value): number | undefined;
  /** `this + other` or `this - other`. Never asked with a Float. */
  add?(other: Value, sign: 1 | -1): Value | undefined;
  /** `written + this` or `written - this`, for a text that may spell a value of a related kind. */
  addToText?(written: string, sign: 1 | -1): Value | undefined;
  /** `this * factor`, for an Int; also `-this`. */
  times?(factor: number): Value;
  contains?(item: Value): boolean;
}

export function isList(value: unknown): value is List {
  return Array.isArray(value);
}

/** Sound because no record has a slot named `constructor`. */
export function isRecord(value: unknown): value is RecordValue {
  return typeof value === "object" && value !== null && value.constructor === Object;
}

export function isInt(value: unknown): value is number | bigint {
  return Number.isSafeInteger(value) || typeof value === "bigint";
}

export function isFloat(value: unknown): value is number | WholeFloat {
  return typeof value === "number" ? !Number.isSafeInteger(value) : value instanceof WholeFloat;
}

export function isNumber(value: unknown): value is number | bigint | WholeFloat {
  return typeof value === "number" || typeof value === "bigint" || value instanceof WholeFloat;
}

/** The Float with this magnitude. */
export function float(value: number): number | WholeFloat {
  return Number.isSafeInteger(value) ? new WholeFloat(value) : value;
}

/** The Int with this magnitude, or undefined beyond 64 bits. */
export function int(value: bigint): number | bigint | undefined {
  const small = Number(value);
  if (Number.isSafeInteger(small)) return small;
  return BigInt.asIntN(64, value) === value ? value : undefined;
}

const NUMERIC = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const WHOLE = /^[+-]?\d{1,19}$/;

/** A quick way to see that a text is neither a number nor a date. */
export function startsLikeWord(text: string): boolean {
  return text.charCodeAt(0) > 57;
}

/** The number that a text spells in decimal, or undefined. */
export function parseNumber(text: string): number | bigint | WholeFloat | undefined {
  if (startsLikeWord(text) || !NUMERIC.test(text)) return undefined;
  if (!WHOLE.test(text)) return float(Number(text));
  return text.length < 16 ? Number(text) + 0 : (int(BigInt(text)) ?? Number(text));
}

/** The magnitude of a number or a numeric text, or undefined. */
export function magnitude(value: Value | undefined): number | bigint | undefined {
  const number = typeof value === "string" ? parseNumber(value) : value;
  if (typeof number === "number" || typeof number === "bigint") return number;
  return number instanceof WholeFloat ? number.value : undefined;
}

export function typeName(value: Value | undefined): string {
  if (value === null || value === undefined) return "Null";
  if (typeof value === "string") return "String";
  if (typeof value === "boolean") return "Boolean";
  if (isNumber(value)) return isInt(value) ? "Int" : "Float";
  if (isList(value)) return "List";
  if (value instanceof Native) return value.typeName;
  return value instanceof Uint8Array ? "Bytes" : "Record";
}
