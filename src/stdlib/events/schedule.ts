import { type Action, EMPTY_RECORD, expectNumber, Fault, type Runtime, type Value } from "../../vm/index.ts";
import { LONGEST_TIMER_MS, millisecondsPer } from "../core/sleep.ts";
import { dataLocation, openDatabase } from "../repositories/location.ts";
import { Bus } from "./bus.ts";

/** Says whether the event is due now, and how many milliseconds to wait before asking again. */
export type Pace = () => Promise<{ due: boolean; wait: number }>;

/** A tick that comes late does not delay the later ones, and ticks that were missed are not made up. */
function ownPace(interval: number): Pace {
  let next = performance.now() + interval;
  return () => {
    const now = performance.now();
    // A timer may fire a fraction of a millisecond early.
    const due = now + 1 >= next;
    if (due) next += interval * Math.max(1, Math.ceil((now - next) / interval));
    return Promise.resolve({ due, wait: next - now });
  };
}

class Schedules {
  readonly #runtime: Runtime;
  readonly #cancellers = new Map<string, () => void>();
  #stopped = false;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    runtime.lifecycle.onStop(() => {
      this.#stopped = true;
      for (const cancel of this.#cancellers.values()) cancel();
    });
  }

  /** Takes the place of any earlier schedule for the event. */
  set(name: string, pace: Pace): void {
    if (this.#stopped) return;
    const runtime = this.#runtime;
    const removeSource = runtime.lifecycle.addSource();
    let timer: NodeJS.Timeout | undefined;
    let cancelled = false;
    let busy = false;
    const fire = async (): Promise<void> => {
      busy = true;
      await runtime.service(Bus).raise(name, EMPTY_RECORD);
      busy = false;
    };
    const tick = async (): Promise<void> => {
      const { due, wait } = await pace();
      if (cancelled) return;
      timer = setTimeout(() => void tick(), Math.min(Math.ceil(wait), LONGEST_TIMER_MS));
      if (due && !busy) await fire();
    };
    this.#cancellers.get(name)?.();
    this.#cancellers.set(name, () => {
      cancelled = true;
      clearTimeout(timer);
      removeSource();
    });
    timer = setTimeout(() => void tick());
  }
}

export const schedule: Action<{ name: string; unit: number }> = {
  name: "events.schedule",
  verbs: ["Schedule"],
  role: "export",
  prepositions: ["with"],
  summary: "Raises an event again and again, at an interval in seconds unless a unit is given.",
  example: "Schedule the <tide-check> with 10 minutes.",
  compile(sentence) {
    const { name } = sentence.result;
    if (name === undefined)
      return sentence.error(
        "Schedule needs the event's <name>",
        sentence.result,
        `as in: ${schedule.example}`,
      );
    const unit = millisecondsPer(sentence, sentence.object);
    sentence.rebind(sentence.call([sentence.value("with")], { name, unit }));
  },
  async link(runtime, { name, unit }) {
    const schedules = runtime.service(Schedules);
    let paceOf = ownPace;
    if (dataLocation(runtime) !== undefined) {
      const database = await openDatabase(runtime);
      const { sharedPace } = await import("../repositories/sql/shared-pace.ts");
      paceOf = (interval) => sharedPace(database, name, interval);
    }
    return (_task, amount: Value) => {
      const interval = expectNumber(amount, "the interval") * unit;
      if (interval < 1) throw new Fault("the interval must be a millisecond or more");
      schedules.set(name, paceOf(interval));
      return interval / 1000;
    };
  },
};
