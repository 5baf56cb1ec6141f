import { magnitude, Native, recordOf, type Value } from "../../vm/index.ts";
import { parseMoment } from "./moment.ts";
import { DAY } from "./zone.ts";

/** The milliseconds in each unit that a length of time can be read in. */
export const SPANS: ReadonlyMap<string, number> = new Map([
  ["seconds", 1000],
  ["minutes", 60_000],
  ["hours", 3_600_000],
  ["days", DAY],
  ["weeks", 7 * DAY],
]);

/** So many months and days on the calendar, then so much elapsed time. A day is not always 24 hours long. */
export class Duration extends Native {
  readonly months: number;
  readonly days: number;
  readonly milliseconds: number;

  constructor(months: number, days: number, milliseconds: number) {
    super();
    this.months = months;
    this.days = days;
    this.milliseconds = milliseconds;
  }

  get typeName(): string {
    return "Duration";
  }

  /** In milliseconds, taking a day for 24 hours; undefined where months make it depend on the date. */
  get length(): number | undefined {
    return this.months === 0 ? this.days * DAY + this.milliseconds : undefined;
  }

  toData(): Value {
    const parts = [
      [Math.trunc(this.months / 12), "y"],
      [this.months % 12, "M"],
      [this.days, "d"],
      [Math.trunc(this.milliseconds / 3_600_000), "h"],
      [Math.trunc(this.milliseconds / 60_000) % 60, "m"],
      [Math.trunc(this.milliseconds / 1000) % 60, "s"],
      [this.milliseconds % 1000, "ms"],
    ] as const;
    return parts.flatMap(([amount, unit]) => (amount === 0 ? [] : `${amount}${unit}`)).join(" ") || "0s";
  }

  override times(factor: number): Duration {
    return new Duration(this.months * factor + 0, this.days * factor + 0, this.milliseconds * factor + 0);
  }

  override field(key: string): Value | undefined {
    const span = key === "milliseconds" ? 1 : SPANS.get(key.toLowerCase());
    return span === undefined || this.length === undefined ? undefined : Math.trunc(this.length / span) + 0;
  }

  override compare(other: Value): number | undefined {
    if (!(other instanceof Duration)) return undefined;
    const { length, months } = this.add(other, -1)!;
    return (
      length ?? (this.days === other.days && this.milliseconds === other.milliseconds ? months : undefined)
    );
  }

  override add(other: Value, sign: 1 | -1): Duration | undefined {
    if (!(other instanceof Duration)) return undefined;
    const { months, days, milliseconds } = other.times(sign);
    return new Duration(this.months + months, this.days + days, this.milliseconds + milliseconds);
  }

  override addToText(written: string, sign: 1 | -1): Value | undefined {
    return parseMoment(written)?.add(this, sign);
  }
}

/** The time from one date to another. Against a bare number it counts in days. */
export class Distance extends Duration {
  constructor(milliseconds: number) {
    super(0, 0, milliseconds);
  }

  override toData(): Value {
    return recordOf(Object.fromEntries([...SPANS.keys()].map((unit) => [unit, this.field(unit)!])));
  }

  override compare(other: Value): number | undefined {
    const days = magnitude(other);
    return days === undefined ? super.compare(other) : this.milliseconds - Number(days) * DAY;
  }
}

/** `M` is months and `m` minutes; the other spellings ignore case. */
const UNITS: readonly (readonly [RegExp, months: number, days: number, milliseconds: number])[] = [
  [/^M$/, 1, 0, 0],
  [/^(?:ms|milliseconds?)$/i, 0, 0, 1],
  [/^(?:s|sec|seconds?)$/i, 0, 0, 1000],
  [/^(?:m|min|minutes?)$/i, 0, 0, 60_000],
  [/^(?:h|hr|hours?)$/i, 0, 0, 3_600_000],
  [/^(?:d|days?)$/i, 0, 1, 0],
  [/^(?:w|wk|weeks?)$/i, 0, 7, 0],
  [/^(?:mo|months?)$/i, 1, 0, 0],
  [/^(?:y|yr|years?)$/i, 12, 0, 0],
];

/** The duration that a text such as `+7d`, `-6M` or `2 weeks` spells, or undefined. */
export function parseDuration(written: string): Duration | undefined {
  const [, sign, amount, word = ""] = /^([+-]?) ?(\d{1,15}) ?([a-z]+)$/i.exec(written) ?? [];
  const unit = UNITS.find(([spelling]) => spelling.test(word));
  return unit && new Duration(unit[1], unit[2], unit[3]).times(Number(sign + amount));
}
