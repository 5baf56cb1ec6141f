/** The operations of `Compute` on dates. Each takes an ISO 8601 text in place of a date. */
import {
  expectText,
  Fault,
  isNumber,
  type Phrase,
  type Qualifier,
  type Sentence,
  toDouble,
  type Value,
} from "../../vm/index.ts";
import { Distance, parseDuration } from "./duration.ts";
import { formatMoment, slipIn } from "./format.ts";
import { expectMoment, LATEST, Moment, notADate, parseMoment } from "./moment.ts";
import { UTC, type Zone, zoneNamed } from "./zone.ts";

function argumentOf({ clauses }: Sentence): Phrase | undefined {
  return clauses.slice(1).find(({ preposition }) => preposition === "with" || preposition === "to");
}

function expectZone(name: Value): Zone {
  return zoneNamed(expectText(name, "the time zone"));
}

function atTimestamp(seconds: number, zone: Zone): Moment {
  if (seconds * 1000 > LATEST)
    throw new Fault("the date is outside the years 0 to 9999; a timestamp counts seconds, not milliseconds");
  return new Moment(Math.round(seconds * 1000), zone);
}

const date: Qualifier = {
  name: "dates.date",
  words: ["date"],
  summary: 'The date in an ISO 8601 text, or at a Unix timestamp; in UTC, or in the time zone after "with".',
  example: 'Compute the <sailing: date> from "2031-04-30T16:45" with "Europe/Oslo".',
  run(_task, value: Value, zoneName: Value | undefined) {
    const zone = zoneName === undefined ? undefined : expectZone(zoneName);
    if (value instanceof Moment) return zone ? value.in(zone) : value;
    if (isNumber(value)) return atTimestamp(toDouble(value), zone ?? UTC);
    const moment = typeof value === "string" ? parseMoment(value, zone) : undefined;
    if (!moment) throw notADate(value);
    return moment;
  },
};

const format: Qualifier = {
  name: "dates.format",
  words: ["format"],
  summary: 'The date as text, by the pattern after "with".',
  example: 'Compute the <stamp: format> from <now> with "EEE d MMM yyyy, HH:mm".',
  compile(sentence, input, word) {
    const pattern = argumentOf(sentence);
    const slip = typeof pattern?.constant === "string" ? slipIn(pattern.constant) : undefined;
    if (slip) sentence.warn(slip, pattern, 'a date is written as in "yyyy-MM-dd HH:mm"');
    return sentence.callTo(format, [input, pattern?.value() ?? sentence.constant(undefined)], word);
  },
  run: (_task, value: Value, pattern: Value = "MMMM dd, yyyy") =>
    formatMoment(expectMoment(value), expectText(pattern, "the pattern")),
};

const distance: Qualifier = {
  name: "dates.distance",
  words: ["distance"],
  summary: "The time from one date to another, read as seconds, minutes, hours, days or weeks.",
  example: "Compute the <wait: distance> from <now> to <sailing>.",
  run(_task, from: Value, to: Value | undefined) {
    if (to === undefined) throw new Fault('a distance needs a second date after "to"');
    return new Distance(expectMoment(to).time - expectMoment(from).time);
  },
};

export const timezone: Qualifier = {
  name: "dates.timezone",
  words: ["timezone"],
  summary: 'The same instant, on the clocks of the time zone after "with".',
  example: 'Compute the <ashore: timezone> from <now> with "Asia/Manila".',
  compile(sentence, input) {
    // Without a zone to change to, `<timezone>` is only a variable's name.
    const zone = argumentOf(sentence);
    return zone ? sentence.callTo(timezone, [input, zone.value()]) : input;
  },
  run: (_task, value: Value, zone: Value) => expectMoment(value).in(expectZone(zone)),
};

const offset: Qualifier<string> = {
  name: "dates.offset",
  words: ["+7d"],
  summary: "The date moved by an offset such as +7d or -6M.",
  example: "Compute the <due: +14d> from <now>.",
  accepts: (word) => parseDuration(word) !== undefined,
  link(_runtime, word) {
    const length = parseDuration(word)!;
    return (_task, value: Value) => expectMoment(value).plus(length);
  },
};

export const QUALIFIERS: readonly Qualifier[] = [date, format, distance, timezone, offset];
