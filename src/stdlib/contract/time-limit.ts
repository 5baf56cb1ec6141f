/**
 * How long checking one value may take. A limit on each match is not enough: a list has any number of texts, and
 * alternatives in a recursive schema double the work at each level.
 */
import { Fault, withinTime } from "../../vm/index.ts";
import type { Problem } from "./problems.ts";

const BASE_LIMIT_MS = 500;
const CHARACTERS_PER_MS = 4000;
/** A watchdog costs more than most checks, so a check gets one only after this long. */
const UNWATCHED_MS = 5;

type Findings = Problem[] | undefined;

export const TOO_SLOW: Problem[] = [{ field: "", message: "takes too long to check" }];

export function watchedCheck(plain: unknown, check: () => Findings, late: Findings = TOO_SLOW): Findings {
  const limit = Math.round(BASE_LIMIT_MS + JSON.stringify(plain).length / CHARACTERS_PER_MS);
  try {
    return withinTime(limit, check, () => late);
  } catch (error) {
    // It has found more problems than fit on the stack.
    if (error instanceof RangeError) return late;
    throw error;
  }
}

/** For a validator that calls `tick` wherever its work could multiply. */
export class Pace {
  /** When the check under way must start again under a watchdog; 0 until its first tick. */
  #deadline = 0;

  tick(): void {
    const now = performance.now();
    if (this.#deadline === 0) this.#deadline = now + UNWATCHED_MS;
    else if (now > this.#deadline) throw new Fault("the check needs a watchdog");
  }

  /** `late` is what it gives when time runs out. */
  run(plain: unknown, check: () => Findings, late?: Findings): Findings {
    this.#deadline = 0;
    try {
      return check();
    } catch (error) {
      // A tick throws one, and so does a match that ran out of its own time.
      if (!(error instanceof Fault)) throw error;
    }
    this.#deadline = Infinity;
    return watchedCheck(plain, check, late);
  }
}
