import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { Duration } from "../../src/stdlib/dates/duration.ts";
import { Moment, parseMoment } from "../../src/stdlib/dates/moment.ts";
import { zoneNamed } from "../../src/stdlib/dates/zone.ts";
import { problemsIn, run, start } from "../support/application.ts";

afterEach(() => void vi.useRealTimers());

async function logged(expression: string) {
  const { stdout, stderr } = await run(start(`Log ${expression} to the <console>.`));
  return (stdout + stderr).trim();
}

test.each([
  ["<now>", "2025-03-29T23:30:00Z"],
  ["<now: year>", "2025"],
  ["<now: -6M>", "2024-09-29T23:30:00Z"],
  ["<now: Europe/Oslo>", "2025-03-30T00:30:00+01:00"],
  ["<now: Europe/Oslo, +2h, hour>", "3"],
  ["[<yesterday>, <today: day>]", "[2025-03-28T00:00:00Z, 29]"],
  ["<tomorrow: Europe/Oslo>", "2025-03-31T00:00:00+02:00"],
])("%s is %s", async (expression, expected) => {
  vi.useFakeTimers({ toFake: ["Date"], now: Date.parse("2025-03-29T23:30:00.900Z") });
  expect(await logged(expression)).toBe(expected);
});

test.each([
  ["<now: Mars/Olympus>", '"Mars/Olympus" is not a time zone, an offset or a part of a date'],
  ["<now> + 3fortnights + 1d", "3fortnights is not a length of time"],
  ["<now> + 3", "the Int 3 cannot be added to a Date"],
  ['"soon" - 1d', 'a Duration cannot be subtracted from the text "soon"'],
  ['"9999-12-31T23:59:59Z" + 1s', "the date is outside the years 0 to 9999"],
  ['"0000-01-01" - 1s', "the date is outside the years 0 to 9999"],
  ["<now: Europe/Oslo> + 999999999999y", "the date is outside the years 0 to 9999"],
])("%s fails", async (expression, cause) => {
  expect(await logged(expression)).toContain(cause);
});

test.each(["next", "previous"])(
  "the %s of a recurrence with a step longer than the calendar",
  async (key) => {
    const { stderr } = await run(
      start(`Create the <rare: recurrence> with "every 300000 years" from "2031-01-01".
      Extract the <date: ${key}> from the <rare> for "2031-01-01".`),
    );
    expect(stderr).toContain("the date is outside the years 0 to 9999");
  },
);

test("a timestamp in milliseconds is named as such", async () => {
  const { stdout, stderr } = await run(
    start(`Compute the <last: date> from 253402300799. Log <last> to the <console>.
      Compute the <beyond: date> from 253402300800.`),
  );
  expect(stdout).toBe("9999-12-31T23:59:59Z\n");
  expect(stderr).toContain("a timestamp counts seconds, not milliseconds");
});

test.each([
  ["yyyy-MM-DD", '"D" is the day of the year'],
  ["YYYY-MM-dd", '"Y" is the year of the week'],
  ["%d.%m.%y", '"%" stands for itself'],
  ["YYYY-'W'ww, 'Day' D", /^$/],
])("the pattern %s is checked", async (pattern, warning) => {
  expect(
    await problemsIn(
      start(`Compute the <x: format> from <now> with "${pattern}". Log <x> to the <console>.`),
    ),
  ).toMatch(warning);
});

test("the first and the last second of the calendar can be reached", async () => {
  expect(await logged('["0000-01-02" - 1d, "9999-12-31T23:59:58Z" + 1s]')).toBe(
    "[0000-01-01T00:00:00Z, 9999-12-31T23:59:59Z]",
  );
});

const zones = ["America/Sao_Paulo", "Australia/Lord_Howe", "Europe/Dublin", "Pacific/Apia", "UTC"].map(
  zoneNamed,
);
const moments = fc
  .tuple(fc.integer({ min: 0, max: 2 ** 31 - 1 }), fc.constantFrom(...zones))
  .map(([seconds, zone]) => new Moment(seconds * 1000, zone));

test("a date's text reads back as the same instant, and agrees with Intl", () => {
  fc.assert(
    fc.property(moments, (moment) => {
      expect(parseMoment(moment.toData())?.time).toBe(moment.time);
      const local = new Date(moment.time).toLocaleString("sv-SE", { timeZone: moment.zone.name });
      expect(moment.toData().slice(0, 19)).toBe(local.replace(" ", "T"));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("adding months never spills into the month after", () => {
  fc.assert(
    fc.property(moments, fc.integer({ min: -100, max: 100 }), (moment, months) => {
      const month = ({ wall }: Moment) => wall.getUTCFullYear() * 12 + wall.getUTCMonth();
      expect(month(moment.plus(new Duration(months, 0, 0)))).toBe(month(moment) + months);
    }),
    { seed: 1, numRuns: 300 },
  );
});
