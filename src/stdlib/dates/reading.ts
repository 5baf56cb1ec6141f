/** Reads a date that is written by a pattern, in those letters of format.ts that spell one. */
import { describe, Fault } from "../../vm/index.ts";
import { MONTHS, WEEKDAYS } from "./calendar.ts";
import { TOKEN } from "./format.ts";
import { type Moment, parseMoment } from "./moment.ts";

const names = (all: readonly string[], width: number): string =>
  all.map((name) => (width === 3 ? name.slice(0, 3) : name)).join("|");

/** The regular expression for a letter that is written `width` times. */
function spellingOf(letter: string, width: number): string {
  if (letter === "y" && width !== 2) return "\\d{4}";
  if (letter === "M" && width > 2) return names(MONTHS, width);
  if ("MdHhms".includes(letter)) return width === 1 ? "\\d\\d?" : "\\d\\d";
  if (letter === "S") return `\\d{${width}}`;
  if (letter === "E") return names(WEEKDAYS, Math.max(width, 3));
  if (letter === "a") return "AM|PM";
  if ("XxZ".includes(letter)) return "Z|[+-]\\d\\d(?::?\\d\\d)?";
  throw new Fault(
    `a date cannot be read by "${letter.repeat(width)}"; the letters are yyyy M d E H h a m s S X`,
  );
}

const escaped = (plain: string): string => plain.replace(/[^\w\s]/g, "\\$&");

/** What stands in the text for each letter of the pattern; undefined if it does not fit. */
function partsOf(written: string, pattern: string): Record<string, string | undefined> | undefined {
  const letters: string[] = [];
  let source = "";
  let at = 0;
  for (const { 0: token, 1: quoted, 2: letter, index } of pattern.matchAll(TOKEN)) {
    source += escaped(pattern.slice(at, index));
    at = index + token.length;
    if (letter === undefined) source += escaped(quoted?.replaceAll("''", "'") ?? "'");
    else {
      const part = /[xZ]/.test(letter) ? "X" : letter;
      if (letters.includes(part)) throw new Fault(`the pattern has "${letter}" in two places`);
      letters.push(part);
      source += `(${spellingOf(letter, token.length)})`;
    }
  }
  if (!letters.includes("y")) throw new Fault('the pattern needs a year, "yyyy"');
  const match = new RegExp(`^${source}${escaped(pattern.slice(at))}$`, "i").exec(written.trim());
  return match ? Object.fromEntries(letters.map((letter, place) => [letter, match[place + 1]])) : undefined;
}

const twoDigits = (part: string | number): string => String(part).padStart(2, "0");

function isoOf({
  y,
  M = "1",
  d = "1",
  H = "0",
  h,
  a,
  m = "0",
  s = "0",
  S = "0",
  X = "",
}: Record<string, string | undefined>): string {
  const named = MONTHS.findIndex((name) => name.toLowerCase().startsWith(M.toLowerCase()));
  const isOnDial = h !== undefined && a !== undefined && Number(h) <= 12;
  const hour = isOnDial ? (Number(h) % 12) + (/^p/i.test(a) ? 12 : 0) : (h ?? H);
  const day = [y!, named < 0 ? M : named + 1, d].map(twoDigits).join("-");
  return `${day}T${[hour, m, s].map(twoDigits).join(":")}.${S}${X}`;
}

/** Without an offset it is in UTC, and what the pattern leaves out is the first of its kind. */
export function readMoment(written: string, pattern: string): Moment {
  const parts = partsOf(written, pattern);
  const moment = parts && parseMoment(isoOf(parts));
  if (moment) return moment;
  throw new Fault(`${describe(written)} is not a date of the form ${pattern}`);
}
