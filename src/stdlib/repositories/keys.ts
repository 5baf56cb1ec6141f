/** What makes two values one entry of a repository, and what its indexes go by. Both are part of the stored format. */
import {
  entriesOf,
  isList,
  isNumber,
  isRecord,
  magnitude,
  slotsOf,
  text,
  typeName,
  type Value,
  withField,
  WholeFloat,
  type RecordValue,
} from "../../vm/index.ts";
import { Distance, Duration } from "../dates/duration.ts";
import { Moment, parseMoment } from "../dates/moment.ts";
import { DAY } from "../dates/zone.ts";

type IndexKey = string | number;

/** Values that are `==` have one key, such as 7, 7.0 and "07". Values with one key may still differ. */
export function indexKey(value: Value | undefined): IndexKey {
  if (typeof value === "number") return value;
  if (typeof value === "string") {
    // Only a text that starts with a digit, a sign, a point or a space can spell a number or a date.
    const first = value.charCodeAt(0);
    if (first > 57 && first < 128) return value;
    const number = magnitude(value);
    return number === undefined ? (parseMoment(value)?.time ?? value) : Number(number);
  }
  if (typeof value === "bigint") return Number(value);
  if (value instanceof WholeFloat) return value.value;
  if (value instanceof Moment) return value.time;
  if (value instanceof Duration) {
    const days = value instanceof Distance ? value.milliseconds / DAY : undefined;
    return days ?? (value.length ?? 0) / DAY;
  }
  if (isList(value)) return `[${value.map(indexKey).join()}]`;
  if (!isRecord(value)) return text(value);
  const fields = entriesOf(value).map(([key, field]) => `${key}:${indexKey(field)}`);
  return `{${fields.sort().join()}}`;
}

/** An id or a key as text. The Int 7 and the text "7" are one id. */
export function nameOf(id: Value): string {
  if (typeof id === "string") return id;
  if (isNumber(id)) return String(magnitude(id));
  if (id instanceof Moment) return `@${id.time}`;
  if (isList(id)) return JSON.stringify(id.map(nameOf));
  if (!isRecord(id)) return text(id);
  return `{${entriesOf(id)
    .map(([key, field]) => JSON.stringify([key, nameOf(field)]))
    .sort()
    .join()}}`;
}

/** A record's id or key. Null is none. */
export function markOf(record: RecordValue, field: "id" | "key"): Exclude<Value, null> | undefined {
  return (field === "id" ? slotsOf(record).id : slotsOf(record).key) ?? undefined;
}

/** A text that the values of one entry share, and no others; undefined for a record without an id. */
export function identityOf(value: Value): string | undefined {
  if (!isRecord(value)) return `${isNumber(value) ? "Number" : typeName(value)}:${nameOf(value)}`;
  const id = markOf(value, "id");
  return id === undefined ? undefined : `id:${nameOf(id)}`;
}

export function hasKey(candidate: Value, key: Value): boolean {
  const own = isRecord(candidate) ? markOf(candidate, "key") : undefined;
  return own !== undefined && nameOf(own) === nameOf(key);
}

/** What is kept of a value: a record without an id gets that of the one it replaces, or a new one. */
export function withId(value: Value, old: Value | undefined): Value {
  if (!isRecord(value) || markOf(value, "id") !== undefined) return value;
  return withField(
    value,
    "id",
    (isRecord(old) ? markOf(old, "id") : undefined) ?? crypto.randomUUID().toUpperCase(),
  );
}
