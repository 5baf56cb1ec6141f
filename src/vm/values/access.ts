/** Reaching into values: fields and elements, and the copies that change them. */
import { Fault } from "./fault.ts";
import { parseEmbeddedJson } from "./json.ts";
import { labelled } from "./labelled.ts";
import { EMPTY_RECORD, fieldOf, keysOf, mergeRecords, withField } from "./record.ts";
import { nearest } from "./spelling.ts";
import { graphemeCount } from "./graphemes.ts";
import { describe, text } from "./text.ts";
import { isList, isRecord, type List, Native, type Value } from "./value.ts";

/** A field, or undefined where there is none. */
export function peek(target: Value | undefined, key: string): Value | undefined {
  if (isRecord(target)) return fieldOf(target, key);
  if (isList(target)) return listField(target, key);
  if (typeof target === "string") return textField(target, key);
  if (target instanceof Uint8Array)
    return key === "length" || key === "count" ? target.length : peek(text(target), key);
  return target instanceof Native ? target.field?.(key) : undefined;
}

/** Like `peek`, but it also reads a text's labels. A test must not: any text may start with the name in a `where`. */
export function seek(target: Value | undefined, key: string): Value | undefined {
  const value = peek(target, key);
  const isText = value === undefined && (typeof target === "string" || target instanceof Uint8Array);
  return isText ? labelled(text(target), key) : value;
}

export function field(target: Value | undefined, key: string): Value {
  const value = seek(target, key);
  if (value !== undefined) return value;
  if (isList(target) && /^(?:\d+|first|last)$/.test(key)) throw noElement(target, key);
  const near = isRecord(target) ? nearest(key, keysOf(target)) : undefined;
  const subject = isRecord(target) ? "the record" : describe(target);
  throw new Fault(`${subject} has no field "${key}"${near ? `; did you mean "${near}"?` : ""}`);
}

/** What a name means in a `where`: a field of the element, or the element itself when it is a scalar. */
export function member(element: Value | undefined, key: string): Value | undefined {
  if (isRecord(element)) return fieldOf(element, key);
  const found = peek(element, key);
  return found === undefined ? element : found;
}

/** Numeric positions count from the newest element: 0 is the last. */
function listField(list: List, key: string): Value | undefined {
  switch (key) {
    case "first":
      return list[0];
    case "last":
      return list[list.length - 1];
    case "length":
    case "count":
      return list.length;
  }
  if (/^\d+$/.test(key)) return list[list.length - 1 - Number(key)];
  const range = /^(\d+)-(\d+)$/.exec(key);
  if (range) {
    const [low, high] = [Number(range[1]), Number(range[2])].sort((a, b) => a - b);
    return list.slice(Math.max(0, list.length - 1 - high), Math.max(0, list.length - low));
  }
  if (!/^\d[\d,]*\d$/.test(key) || key.includes(",,")) return undefined;
  const picks = key.split(",").map((position) => list[list.length - 1 - Number(position)]);
  return picks.filter((item) => item !== undefined);
}

/** A text that holds a JSON record or a form (`a=1&b=2`) has that record's fields. */
function textField(subject: string, key: string): Value | undefined {
  const parsed = parseEmbeddedJson(subject);
  const found = parsed === undefined ? formField(subject, key) : peek(parsed, key);
  if (found !== undefined) return found;
  switch (key) {
    case "length":
    case "count":
      return graphemeCount(subject);
    case "uppercase":
      return subject.toUpperCase();
    case "lowercase":
      return subject.toLowerCase();
    case "trim":
      return subject.trim();
    default:
      return undefined;
  }
}

function formField(subject: string, key: string): string | undefined {
  const isForm = subject.includes("=") && /^[\w.%+-]+=\S*$/.test(subject);
  return isForm ? (new URLSearchParams(subject).get(key) ?? undefined) : undefined;
}

function noElement(list: List, position: string): Fault {
  return new Fault(`there is no element "${position}" in a list of ${list.length}`);
}

/** `target[position]`, or undefined where there is nothing. */
export function peekIndex(target: Value | undefined, position: Value): Value | undefined {
  if (!isList(target) || typeof position !== "number") return peek(target, text(position));
  return target[target.length - 1 - position];
}

export function index(target: Value, position: Value): Value {
  const value = peekIndex(target, position);
  if (value !== undefined) return value;
  if (isList(target)) throw noElement(target, text(position));
  return field(target, text(position));
}

/** A copy with one field set. An unbound target starts as an empty record. */
export function update(target: Value | undefined, key: string, value: Value): Value {
  if (isRecord(target)) return withField(target, key, value);
  const record = target instanceof Native ? target.toData() : (target ?? EMPTY_RECORD);
  if (isRecord(record)) return withField(record, key, value);
  throw new Fault(`${describe(target)} has no fields to update`);
}

/** A longer array would end the process instead of failing the statement. */
export const MAX_LIST_LENGTH = 50_000_000;

/** The elements that a merge adds to a list. */
export function additionsTo(base: List, addition: Value): List {
  const items = isList(addition) ? addition : [addition];
  if (base.length + items.length > MAX_LIST_LENGTH)
    throw new Fault("a list holds at most 50,000,000 elements");
  return items;
}

/** Records take the other's fields; lists and texts are joined; a list takes any other value as an element. */
export function merge(base: Value, addition: Value): Value {
  if (isList(base)) return base.concat(additionsTo(base, addition));
  if (isRecord(base) && isRecord(addition)) return mergeRecords(base, addition);
  if (typeof base === "string" && typeof addition === "string") return base + addition;
  throw new Fault(`${describe(base)} cannot be merged with ${describe(addition)}`);
}

/** What `Update` without a field does: a record takes the fields of another, and anything else is replaced. */
export function replace(old: Value | undefined, value: Value): Value {
  return isRecord(old) && isRecord(value) ? mergeRecords(old, value) : value;
}
