/** The nouns that need no binding: `<now>` and its neighbours, and lengths of time. */
import { Fault, field, type SystemObject } from "../../vm/index.ts";
import { Duration, parseDuration } from "./duration.ts";
import { Moment } from "./moment.ts";
import { findZone, UTC } from "./zone.ts";

const DAYS_AHEAD: Readonly<Record<string, number>> = { yesterday: -1, today: 0, tomorrow: 1 };

export const now: SystemObject = {
  name: "dates.now",
  nouns: ["now", "today", "yesterday", "tomorrow"],
  standsIn: true,
  summary:
    "The current date, or a midnight; after the colon may stand a time zone, offsets and a part of the date.",
  example: "Extract the <hour> from the <now: Europe/Oslo, +90m, hour>.",
  link(_runtime, { noun, qualifier }) {
    const words = qualifier?.split(/[,.]/).map((word) => word.trim()) ?? [];
    // Asking Intl about a word costs milliseconds the first time, so the date's own fields go first.
    const isField = (word: string): boolean => new Moment(0).field(word) !== undefined;
    const zone = words.length > 0 && !isField(words[0]) ? findZone(words[0]) : undefined;
    const keys = words.slice(zone ? 1 : 0);
    const unknown = keys.find((word) => !isField(word));
    return () => {
      if (unknown !== undefined)
        throw new Fault(`"${unknown}" is not a time zone, an offset or a part of a date`);
      const moment = new Moment(Date.now(), zone ?? UTC);
      return keys.reduce(
        field,
        noun === "now" ? moment : moment.plus(new Duration(0, DAYS_AHEAD[noun], 0)).startOfDay,
      );
    };
  },
};

export const duration: SystemObject = {
  name: "dates.duration",
  nouns: ["duration"],
  summary: "A length of time, which a literal such as 14d also gives: in ms, s, m, h, d, w, M (months) or y.",
  example: "Compute the <due> from <now> + 14d.",
  link(_runtime, { qualifier, optional }) {
    const length = parseDuration(qualifier ?? "");
    return () => {
      if (length || optional) return length;
      if (qualifier === null) throw new Fault("nothing binds <duration>");
      throw new Fault(`${qualifier} is not a length of time; the units are ms, s, m, h, d, w, M and y`);
    };
  },
};
