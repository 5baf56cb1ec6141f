import { parseNumber, recordFrom, type RecordValue, text, type Value } from "../../src/vm/index.ts";

/** `--name value`, `--name=value`, `--flag` and `-abc`, as the record that `<parameter>` reads. */
export function parseParameters(args: readonly string[]): RecordValue {
  const entries: [string, Value][] = [];
  for (let at = 0; at < args.length; at++) {
    const long = /^--([^=]+)(?:=(.*))?$/s.exec(args[at]);
    if (long) {
      const takesNext = long[2] === undefined && at + 1 < args.length && !/^-[^\d.]/.test(args[at + 1]);
      entries.push([long[1], typed(takesNext ? args[++at] : (long[2] ?? "true"))]);
    } else if (/^-[a-z]+$/i.test(args[at])) {
      for (const letter of args[at].slice(1)) entries.push([letter, true]);
    }
  }
  return recordFrom(entries);
}

/** What would lose a digit as a number, such as 007, stays text. */
function typed(written: string): Value {
  if (written === "true" || written === "false") return written === "true";
  const number = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(written) ? parseNumber(written) : undefined;
  return number !== undefined && (written.includes(".") || text(number) === written) ? number : written;
}
