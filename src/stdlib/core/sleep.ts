import {
  type Action,
  expectNumber,
  type Phrase,
  recordOf,
  type Sentence,
  type Task,
  type Value,
} from "../../vm/index.ts";

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(?:ms|milliseconds?)$/i, 1],
  [/^(?:s|seconds?)$/i, 1000],
  [/^(?:m|min|minutes?)$/i, 60_000],
  [/^(?:h|hours?)$/i, 3_600_000],
  [/^(?:d|days?)$/i, 86_400_000],
  [/^(?:w|weeks?)$/i, 604_800_000],
];

/** The milliseconds in the unit after a number, or in the usual one if there is none. */
export function millisecondsPer(sentence: Sentence, amount: Phrase | undefined, usual = "s"): number {
  const unit = amount?.unit ?? usual;
  const found = UNITS.find(([spelling]) => spelling.test(unit));
  if (!found)
    sentence.error(
      `"${unit}" is not a unit of time`,
      amount,
      "the units are ms, seconds, minutes, hours, days and weeks",
    );
  return found?.[1] ?? 0;
}

/** Node's timers hold 31 bits of milliseconds. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Waits, unless the task is cancelled first. */
export function pause(task: Task, ms: number): Promise<void> {
  return new Promise((resolve) => {
    let timer: NodeJS.Timeout;
    const finish = task.onEnd(() => {
      clearTimeout(timer);
      resolve();
    });
    const wait = (left: number): void => {
      timer = setTimeout(
        left > LONGEST_TIMER_MS ? () => wait(left - LONGEST_TIMER_MS) : finish,
        Math.min(left, LONGEST_TIMER_MS),
      );
    };
    wait(ms);
  });
}

export const sleep: Action<number> = {
  name: "core.sleep",
  verbs: ["Sleep", "Delay", "Pause"],
  role: "own",
  prepositions: ["for", "with"],
  summary: "Waits, while other feature sets go on running; the unit is seconds unless one is given.",
  example: "Sleep the <break> for 250 milliseconds.",
  compile(sentence) {
    const slept = sentence.call(
      [sentence.value("for", "with")],
      millisecondsPer(sentence, sentence.clause("for", "with")),
    );
    if (sentence.result.name === undefined) sentence.run(slept);
    else sentence.rebind(slept);
  },
  link: (_runtime, unit) => async (task, amount: Value) => {
    const count = expectNumber(amount, "the time to sleep");
    await pause(task, Math.max(0, count * unit));
    return recordOf({ slept: count });
  },
};

export const waitFor: Action = {
  name: "core.wait",
  verbs: ["Wait"],
  role: "own",
  prepositions: ["for"],
  summary: "With a number, the same as Sleep, but the unit is milliseconds unless one is given.",
  example: "Wait for 250.",
  claims(sentence) {
    const amount = sentence.clause("for");
    return amount?.unit !== undefined || typeof amount?.constant === "number";
  },
  compile(sentence) {
    const unit = millisecondsPer(sentence, sentence.clause("for"), "ms");
    sentence.run(sentence.callTo(sleep, [sentence.value("for")], unit));
  },
};
