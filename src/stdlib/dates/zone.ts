/**
 * Time zones. An *instant* is milliseconds since 1970; a *wall* time is what a clock in the zone reads then, written
 * as the instant at which a clock in UTC reads the same, so that Date's UTC methods do the calendar arithmetic.
 */
import { Fault } from "../../vm/index.ts";

export const DAY = 86_400_000;

export class Zone {
  readonly name: string;
  /** The milliseconds by which the zone's clocks are ahead of UTC. */
  readonly offsetAt: (instant: number) => number;

  constructor(name: string, offsetAt: (instant: number) => number) {
    this.name = name;
    this.offsetAt = offsetAt;
  }

  /** A time that occurs twice is its first occurrence. One that is skipped moves on by the length of the gap. */
  instantOf(wall: number): number {
    const before = this.offsetAt(wall - DAY);
    const after = this.offsetAt(wall + DAY);
    if (before === after || this.offsetAt(wall - before) === before) return wall - before;
    return this.offsetAt(wall - after) === after ? wall - after : wall - before;
  }
}

export const UTC = new Zone("UTC", () => 0);

const OFFSET = /([+-])(\d\d)(?::?([0-5]\d))?(?::(\d\d))?$/;

/** The offset at the end of a text such as `GMT+05:30`; zero if there is none. */
export function parseOffset(written: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] = OFFSET.exec(written) ?? [];
  return (sign === "-" ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

/** `+05:30`, or `+0530` with no separator. */
export function offsetText(offset: number, separator = ":"): string {
  const seconds = Math.abs(offset) / 1000;
  const parts = [seconds / 3600, (seconds / 60) % 60, ...(seconds % 60 ? [seconds % 60] : [])];
  return (
    (offset < 0 ? "-" : "+") + parts.map((part) => String(Math.floor(part)).padStart(2, "0")).join(separator)
  );
}

/** Only real zones get in, so it stays small. */
const known = new Map<string, Zone>();

/** `UTC`, `local`, an IANA name such as `Europe/Oslo`, or a fixed offset such as `+05:30`. */
export function findZone(name: string): Zone | undefined {
  const key = name.toLowerCase();
  if (key === "utc" || key === "gmt" || key === "z") return UTC;
  if (/^[+-](?:0\d|1[0-8]):[0-5]\d$/.test(key)) {
    const offset = parseOffset(key);
    return new Zone(key, () => offset);
  }
  const zone = known.get(key) ?? regionalZone(key === "local" ? undefined : name);
  if (zone) known.set(key, zone);
  return zone;
}

function regionalZone(timeZone: string | undefined): Zone | undefined {
  try {
    const format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
    const name = timeZone ?? format.resolvedOptions().timeZone ?? "UTC";
    return new Zone(name, (instant) => parseOffset(format.format(instant)));
  } catch {
    return undefined;
  }
}

export function zoneNamed(name: string): Zone {
  const zone = findZone(name);
  if (zone) return zone;
  throw new Fault(
    `"${name.slice(0, 40)}" is not a time zone; write UTC, local, or a name such as Europe/Oslo`,
  );
}
