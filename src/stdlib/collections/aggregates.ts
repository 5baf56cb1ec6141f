/** The functions of Reduce. Those that read a key pass over elements where it is missing, null or an empty text. */
import { compare, float, magnitude, mismatch, type Value } from "../../vm/index.ts";
import type { Fold, Reader } from "./elements.ts";

function isBlank(value: Value | undefined): value is undefined | null | "" {
  return value === undefined || value === null || value === "";
}

function addend(value: Value): number {
  const number = magnitude(typeof value === "string" ? value.trim() : value);
  if (number === undefined) throw mismatch("each value to add up", "a number", value);
  return Number(number);
}

function total(read: Reader, finish: (sum: number, count: number) => number): Fold {
  let sum = 0;
  let count = 0;
  return {
    add(batch) {
      // A local stays in a register, where a captured Float would be boxed at each step.
      let running = sum;
      const values = read(batch);
      for (let at = 0; at < values.length; at++) {
        const value = values[at];
        if (typeof value === "number") running += value;
        else if (isBlank(value)) continue;
        else running += addend(value);
        count++;
      }
      sum = running;
      return false;
    },
    result: () => float(finish(sum, count)),
  };
}

/** A number comes out as a Float, like a sum. A date or a text comes out as it is. */
function extreme(read: Reader, sign: 1 | -1): Fold {
  let best: Value | undefined;
  return {
    add(batch) {
      for (const value of read(batch)) {
        if (isBlank(value)) continue;
        if (best === undefined || sign * compare(value, best) > 0) best = value;
      }
      return false;
    },
    result() {
      const number = magnitude(best ?? 0);
      return number === undefined ? best! : float(Number(number));
    },
  };
}

function count(): Fold {
  let seen = 0;
  return {
    add(batch) {
      seen += batch.length;
      return false;
    },
    result: () => seen,
  };
}

function end(read: Reader, position: 0 | -1): Fold {
  let found: Value | undefined;
  return {
    add(batch) {
      if (batch.length > 0) found = batch.at(position);
      return position === 0 && found !== undefined;
    },
    result: () => (found === undefined ? null : (read([found])[0] ?? null)),
  };
}

const average = (read: Reader): Fold => total(read, (sum, terms) => (terms === 0 ? 0 : sum / terms));

export const AGGREGATES: ReadonlyMap<string, (read: Reader) => Fold> = new Map([
  ["count", count],
  ["sum", (read: Reader) => total(read, (sum) => sum)],
  ["avg", average],
  ["average", average],
  ["min", (read: Reader) => extreme(read, -1)],
  ["max", (read: Reader) => extreme(read, 1)],
  ["first", (read: Reader) => end(read, 0)],
  ["last", (read: Reader) => end(read, -1)],
]);
