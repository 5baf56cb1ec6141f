import { Fault, Native, type Value } from "../../vm/index.ts";
import { daysInMonth, midnight, WEEKDAYS } from "./calendar.ts";
import { Duration, parseDuration } from "./duration.ts";
import { Moment } from "./moment.ts";
import { wholeSteps } from "./range.ts";
import { DAY } from "./zone.ts";

/** Occurrences are a step apart, or fall on the days that pass a test. */
type Rule = Duration | ((day: Date) => boolean);

const ORDINALS = ["first", "second", "third", "fourth", "fifth"];
const LISTED_OCCURRENCES = 10;

function weekdayNamed(word: string): number {
  return word.length < 3 ? -1 : WEEKDAYS.findIndex((name) => name.toLowerCase().startsWith(word));
}

function parseRule(words: string): Rule | undefined {
  if (words === "weekday") return (day) => day.getUTCDay() % 6 !== 0;
  if (words === "weekend") return (day) => day.getUTCDay() % 6 === 0;
  const [, ordinal, noun = ""] = /^(?:(\S+) )?(\S+)$/.exec(words) ?? [];
  const count =
    ordinal === undefined
      ? 1
      : ORDINALS.indexOf(ordinal) + 1 || Number(ordinal.replace(/(?:st|nd|rd|th)$/, ""));
  const weekday = weekdayNamed(noun);
  if (weekday < 0) return count > 0 ? parseDuration(`${count} ${noun}`) : undefined;
  if (ordinal === undefined) return (day) => day.getUTCDay() === weekday;
  if (ordinal === "last")
    return (day) =>
      day.getUTCDay() === weekday &&
      day.getUTCDate() + 7 > daysInMonth(day.getUTCFullYear(), day.getUTCMonth());
  if (!Number.isInteger(count) || count < 1 || count > ORDINALS.length) return undefined;
  return (day) => day.getUTCDay() === weekday && Math.ceil(day.getUTCDate() / 7) === count;
}

/** A pattern such as `every 2 weeks` or `every last friday at 17:00`, on the clocks of its start's zone. */
export class Recurrence extends Native {
  readonly pattern: string;
  /** Steps count from here, and every occurrence of a day or more has this time of day. */
  readonly start: Moment;
  /** The same on the clock, which a change to summer time may have skipped on that one day. */
  readonly #wall: number;
  readonly #rule: Rule;

  constructor(pattern: string, start: Moment) {
    super();
    const written = pattern.trim().toLowerCase().replace(/\s+/g, " ");
    const [, words = "", hour, minute] =
      /^every (.+?)(?: at ([01]?\d|2[0-3]):([0-5]\d))?$/.exec(written) ?? [];
    const rule = parseRule(words);
    if (!rule)
      throw new Fault(
        `${JSON.stringify(pattern.slice(0, 60))} is not a recurrence such as "every 2 weeks" or "every last friday at 17:00"`,
      );
    const wall = start.wall.getTime();
    this.pattern = pattern;
    this.#rule = rule;
    this.#wall = hour === undefined ? wall : midnight(wall) + (Number(hour) * 60 + Number(minute)) * 60_000;
    this.start = hour === undefined ? start : Moment.at(this.#wall, start.zone);
  }

  get typeName(): string {
    return "Recurrence";
  }

  toData(): Value {
    return this.pattern;
  }

  /** The nearest occurrence after `from`, or before it. */
  nearest(from: Moment, direction: 1 | -1): Moment {
    const rule = this.#rule;
    const { zone } = this.start;
    const isBeyond = (moment: Moment): boolean => direction * (moment.time - from.time) > 0;
    if (rule instanceof Duration) {
      for (let count = wholeSteps(this.start, from, rule) - direction; ; count += direction) {
        const occurrence = this.#afterSteps(rule.times(count));
        if (isBeyond(occurrence)) return occurrence;
      }
    }
    const timeOfDay = this.#wall - midnight(this.#wall);
    for (let day = midnight(from.in(zone).wall.getTime()); ; day += direction * DAY) {
      const occurrence = rule(new Date(day)) && Moment.at(day + timeOfDay, zone);
      if (occurrence && isBeyond(occurrence)) return occurrence;
    }
  }

  /** Counting from the start each time keeps "every month" from the 31st on the 31st after a short month. */
  #afterSteps(steps: Duration): Moment {
    if (steps.months === 0 && steps.days === 0) return this.start.plus(steps);
    return Moment.at(new Moment(this.#wall).timeAfter(steps), this.start.zone);
  }

  /** `from` is now, unless it is given. */
  read(key: string, from = Moment.now()): Value | undefined {
    switch (key.toLowerCase()) {
      case "pattern":
        return this.pattern;
      case "next":
        return this.nearest(from, 1);
      case "previous":
        return this.nearest(from, -1);
      case "occurrences":
        return Array.from({ length: LISTED_OCCURRENCES }, () => (from = this.nearest(from, 1)));
      default:
        return undefined;
    }
  }

  override field(key: string): Value | undefined {
    return this.read(key);
  }
}
