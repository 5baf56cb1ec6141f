/** The date value. */
import { describe, Fault, Native, type Value } from "../../vm/index.ts";
import { addMonths, dayAt, dayOfYear, daysInMonth, midnight, WEEKDAYS, weekOfYear } from "./calendar.ts";
import { Distance, Duration, parseDuration } from "./duration.ts";
import { DAY, offsetText, parseOffset, UTC, type Zone } from "./zone.ts";

/** The years 0 to 9999, which are those that ISO 8601 writes with four digits. */
const EARLIEST = -62_167_219_200_000;
export const LATEST = 253_402_300_799_999;

function withinCalendar(time: number): number {
  if (time >= EARLIEST && time <= LATEST) return time;
  throw new Fault("the date is outside the years 0 to 9999");
}

/** An instant, and the zone in which it is read. It prints as ISO 8601, to the second. */
export class Moment extends Native {
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly zone: Zone;

  constructor(time: number, zone: Zone = UTC) {
    super();
    this.time = withinCalendar(Math.floor(time));
    this.zone = zone;
  }

  static now(): Moment {
    return new Moment(Date.now());
  }

  /** The moment at which the zone's clocks read `wall`. */
  static at(wall: number, zone: Zone): Moment {
    return new Moment(zone.instantOf(withinCalendar(wall)), zone);
  }

  get typeName(): string {
    return "Date";
  }

  /** What the zone's clocks read, in the UTC fields of a Date. */
  get wall(): Date {
    return new Date(this.time + this.zone.offsetAt(this.time));
  }

  get startOfDay(): Moment {
    return Moment.at(midnight(this.wall.getTime()), this.zone);
  }

  toData(): string {
    const { wall } = this;
    const offset = wall.getTime() - this.time;
    return wall.toISOString().slice(0, -5) + (offset === 0 ? "Z" : offsetText(offset));
  }

  in(zone: Zone): Moment {
    return new Moment(this.time, zone);
  }

  /** Months and days keep the time on the clock; hours and less are elapsed time. */
  timeAfter({ months, days, milliseconds }: Duration): number {
    if (months === 0 && days === 0) return this.time + milliseconds;
    const wall = addMonths(this.wall.getTime(), months) + days * DAY;
    if (Math.abs(wall) < 2 * LATEST) return this.zone.instantOf(wall) + milliseconds;
    // Far outside the calendar no zone has an offset, and further out a Date has no time at all.
    return Number.isNaN(wall) ? months * Infinity : wall + milliseconds;
  }

  plus(duration: Duration): Moment {
    return new Moment(this.timeAfter(duration), this.zone);
  }

  /** A part of the date; or, for an offset such as `+1d`, another date. */
  override field(key: string): Value | undefined {
    const read = FIELDS.get(key.toLowerCase());
    if (read) return read(this);
    const offset = parseDuration(key);
    return offset && this.plus(offset);
  }

  override compare(other: Value): number | undefined {
    const moment = toMoment(other);
    return moment && this.time - moment.time;
  }

  override add(other: Value, sign: 1 | -1): Value | undefined {
    const length = typeof other === "string" ? parseDuration(other) : other;
    if (length instanceof Duration) return this.plus(length.times(sign));
    const earlier = sign < 0 ? toMoment(other) : undefined;
    return earlier && new Distance(this.time - earlier.time);
  }

  override addToText(written: string, sign: 1 | -1): Value | undefined {
    return parseMoment(written)?.add(this, sign);
  }
}

const FIELDS = new Map<string, (moment: Moment) => Value>([
  ["iso", (moment) => moment.toData()],
  ["year", ({ wall }) => wall.getUTCFullYear()],
  ["month", ({ wall }) => wall.getUTCMonth() + 1],
  ["day", ({ wall }) => wall.getUTCDate()],
  ["hour", ({ wall }) => wall.getUTCHours()],
  ["minute", ({ wall }) => wall.getUTCMinutes()],
  ["second", ({ wall }) => wall.getUTCSeconds()],
  ["millisecond", ({ wall }) => wall.getUTCMilliseconds()],
  ["dayofweek", ({ wall }) => WEEKDAYS[wall.getUTCDay()]],
  ["weekday", ({ wall }) => WEEKDAYS[wall.getUTCDay()]],
  ["dayofyear", ({ wall }) => dayOfYear(wall)],
  ["weekofyear", ({ wall }) => weekOfYear(wall)],
  ["timestamp", ({ time }) => Math.floor(time / 1000)],
  ["timezone", ({ zone }) => zone.name],
]);

const ISO =
  /^(\d{4})-(\d\d)-(\d\d)(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)? ?(Z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?)?$/i;

/** The date that an ISO 8601 text spells, or undefined. Without an offset it is a time on the clocks of `zone`. */
export function parseMoment(written: string, zone: Zone = UTC): Moment | undefined {
  const match = ISO.exec(written.trim());
  if (!match) return undefined;
  const [year, month, day, hour, minute, second] = match.slice(1, 7).map((part) => Number(part ?? 0));
  if (month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month - 1)) return undefined;
  const fraction = Number((match[7] ?? "").slice(0, 3).padEnd(3, "0"));
  const wall = dayAt(year, month - 1, day) + ((hour * 60 + minute) * 60 + second) * 1000 + fraction;
  return match[8] === undefined ? Moment.at(wall, zone) : new Moment(wall - parseOffset(match[8]), zone);
}

/** A date, or a text that spells one; otherwise undefined. */
export function toMoment(value: Value | undefined): Moment | undefined {
  if (value instanceof Moment) return value;
  return typeof value === "string" ? parseMoment(value) : undefined;
}

export function expectMoment(value: Value | undefined): Moment {
  const moment = toMoment(value);
  if (moment) return moment;
  throw notADate(value);
}

export function notADate(value: Value | undefined): Fault {
  return new Fault(`${describe(value)} is not a date such as 2031-04-30 or 2031-04-30T16:45:00Z`);
}
