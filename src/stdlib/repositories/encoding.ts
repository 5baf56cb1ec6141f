/**
 * The stored form of a value, version 1: JSON, with keys in their order. What JSON lacks is a record with one key,
 * such as `{"$float":"2"}` or `{"$date":[86400000,"UTC"]}`. A key of the program's that starts with $ gets another.
 */
import {
  entriesOf,
  Fault,
  float,
  isFloat,
  isList,
  isRecord,
  magnitude,
  Native,
  parseJson,
  Pattern,
  recordFrom,
  recordOf,
  toJson,
  type Value,
} from "../../vm/index.ts";
import { Distance, Duration } from "../dates/duration.ts";
import { Moment } from "../dates/moment.ts";
import { DateRange } from "../dates/range.ts";
import { Recurrence } from "../dates/recurrence.ts";
import { findZone, UTC } from "../dates/zone.ts";

const TAG = "$";

export function encode(value: Value): string {
  return toJson(toTagged(value));
}

export function decode(stored: string): Value {
  const value = parseJson(stored);
  return stored.includes(`"${TAG}`) ? fromTagged(value) : value;
}

function toTagged(value: Value): Value {
  if (isFloat(value)) {
    const number = Number(magnitude(value));
    if (Number.isFinite(number) && !Number.isInteger(number)) return number;
    return recordOf({ $float: Object.is(number, -0) ? "-0" : String(number) });
  }
  if (isList(value)) return value.map(toTagged);
  if (isRecord(value))
    return recordFrom(
      entriesOf(value).map(([key, field]) => [key.startsWith(TAG) ? TAG + key : key, toTagged(field)]),
    );
  if (value instanceof Uint8Array) return recordOf({ $bytes: Buffer.from(value).toString("base64") });
  return value instanceof Native ? tagNative(value) : value;
}

function tagNative(value: Native): Value {
  if (value instanceof Moment) return recordOf({ $date: [value.time, value.zone.name] });
  if (value instanceof Distance) return recordOf({ $distance: value.milliseconds });
  if (value instanceof Duration)
    return recordOf({ $duration: [value.months, value.days, value.milliseconds] });
  if (value instanceof DateRange) return recordOf({ $range: [value.start, value.end].map(tagNative) });
  if (value instanceof Recurrence) return recordOf({ $recurrence: [value.pattern, tagNative(value.start)] });
  if (value instanceof Pattern) return recordOf({ $regex: [value.source, value.flags] });
  return toTagged(value.toData());
}

const READERS = new Map<string, (content: never) => Value>([
  ["$float", (digits: string) => float(Number(digits))],
  ["$bytes", (base64: string) => new Uint8Array(Buffer.from(base64, "base64"))],
  ["$date", ([time, zone]: [number, string]) => new Moment(time, findZone(zone) ?? UTC)],
  ["$distance", (milliseconds: number) => new Distance(milliseconds)],
  ["$duration", (parts: [number, number, number]) => new Duration(...parts)],
  ["$range", ([start, end]: [Moment, Moment]) => new DateRange(start, end)],
  ["$recurrence", ([pattern, start]: [string, Moment]) => new Recurrence(pattern, start)],
  ["$regex", ([source, flags]: [string, string]) => new Pattern(source, flags)],
]);

/** The value that parsed JSON in the stored form stands for. */
export function fromTagged(value: Value): Value {
  if (isList(value)) return value.map(fromTagged);
  if (!isRecord(value)) return value;
  const entries = entriesOf(value);
  const [tag, content] = entries[0] ?? [""];
  if (entries.length === 1 && tag.startsWith(TAG) && !tag.startsWith(TAG + TAG)) {
    const read = READERS.get(tag);
    if (!read)
      throw new Fault(`a stored value is marked ${JSON.stringify(tag)}, which this aro does not know`);
    return read(fromTagged(content) as never);
  }
  return recordFrom(
    entries.map(([key, field]) => [key.startsWith(TAG + TAG) ? key.slice(1) : key, fromTagged(field)]),
  );
}
