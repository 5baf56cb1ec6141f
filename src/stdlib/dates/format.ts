/** Date patterns in the letters of Unicode's LDML, with English names. */
import { Fault } from "../../vm/index.ts";
import { dayOfYear, MONTHS, thursdayOfWeek, WEEKDAYS, weekOfYear } from "./calendar.ts";
import type { Moment } from "./moment.ts";
import { offsetText, UTC } from "./zone.ts";

/** `width` is how many times the letter is written. */
type Part = (wall: Date, width: number, moment: Moment) => string;

const padded = (number: number, width: number): string => String(number).padStart(width, "0");
const numeric =
  (read: (wall: Date) => number): Part =>
  (wall, width) =>
    padded(read(wall), width);
const named = (name: string, width: number): string =>
  width === 4 ? name : name.slice(0, width === 5 ? 1 : 3);
const year = (date: Date, width: number): string =>
  padded(date.getUTCFullYear() % (width === 2 ? 100 : 1e5), width);
const month: Part = (wall, width) =>
  width < 3 ? padded(wall.getUTCMonth() + 1, width) : named(MONTHS[wall.getUTCMonth()], width);

const offset: Part = (wall, width, { time }) => {
  const written = offsetText(wall.getTime() - time, width % 2 === 1 && width > 1 ? ":" : "");
  return width === 1 ? written.replace(/00$/, "") : written;
};
const offsetOrZ: Part = (wall, width, moment) =>
  wall.getTime() === moment.time ? "Z" : offset(wall, width, moment);

const zoneName: Part = (_wall, width, { time, zone }) => {
  if (zone === UTC || /^[+-]/.test(zone.name)) return zone.name;
  const format = new Intl.DateTimeFormat("en-US", {
    timeZone: zone.name,
    timeZoneName: width < 4 ? "short" : "long",
  });
  return format.formatToParts(time).find(({ type }) => type === "timeZoneName")!.value;
};

const PARTS: Readonly<Record<string, Part | undefined>> = {
  y: year,
  u: year,
  Y: (wall, width) => year(thursdayOfWeek(wall), width),
  Q: (wall, width) => (width < 3 ? "0".repeat(width - 1) : "Q") + (Math.floor(wall.getUTCMonth() / 3) + 1),
  M: month,
  L: month,
  w: numeric(weekOfYear),
  d: numeric((wall) => wall.getUTCDate()),
  D: numeric(dayOfYear),
  E: (wall, width) => named(WEEKDAYS[wall.getUTCDay()], width),
  a: (wall) => (wall.getUTCHours() < 12 ? "AM" : "PM"),
  H: numeric((wall) => wall.getUTCHours()),
  h: numeric((wall) => wall.getUTCHours() % 12 || 12),
  k: numeric((wall) => wall.getUTCHours() || 24),
  K: numeric((wall) => wall.getUTCHours() % 12),
  m: numeric((wall) => wall.getUTCMinutes()),
  s: numeric((wall) => wall.getUTCSeconds()),
  S: (wall, width) => padded(wall.getUTCMilliseconds(), 3).padEnd(width, "0").slice(0, width),
  Z: (wall, width, moment) => (width < 5 ? offset(wall, 2, moment) : offsetOrZ(wall, 3, moment)),
  X: offsetOrZ,
  x: offset,
  z: zoneName,
  V: (_wall, _width, { zone }) => zone.name,
};

/** Text in single quotes, where two quotes stand for one, or a run of one letter. */
export const TOKEN = /''|'((?:[^']|'')*)(?:'|$)|([a-zA-Z])\2*/g;

/** What is likely wrong with a pattern that was written as for another library. */
export function slipIn(pattern: string): string | undefined {
  const bare = pattern.replace(/'[^']*'?/g, "");
  if (/%[a-z]/i.test(bare)) return '"%" stands for itself in a date pattern';
  if (bare.includes("D") && bare.includes("M")) return '"D" is the day of the year; that of the month is "d"';
  if (bare.includes("Y") && !bare.includes("w"))
    return '"Y" is the year of the week; that of the date is "y"';
  return undefined;
}

export function formatMoment(moment: Moment, pattern: string): string {
  const { wall } = moment;
  return pattern.replace(TOKEN, (token, quoted: string | undefined, letter: string | undefined) => {
    if (letter === undefined) return quoted?.replaceAll("''", "'") ?? "'";
    const part = PARTS[letter];
    if (!part)
      throw new Fault(`"${letter}" means nothing in a date pattern; put plain text in single quotes`);
    return part(wall, token.length, moment);
  });
}
