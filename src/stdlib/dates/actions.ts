import { type Action, expectText, mismatch, type Value } from "../../vm/index.ts";
import { expectMoment, Moment } from "./moment.ts";
import { timezone } from "./qualifiers.ts";
import { DateRange } from "./range.ts";
import { Recurrence } from "./recurrence.ts";

const CREATE = ["Create", "Build", "Construct"];

const createRange: Action = {
  name: "dates.range",
  verbs: CREATE,
  role: "own",
  prepositions: ["from", "to"],
  summary: "Binds the range between two dates, which has a start, an end and a length, and which `in` tests.",
  example: "Create the <voyage: date-range> from <sailing> to <landfall>.",
  claims: (sentence) =>
    sentence.result.qualifier === undefined
      ? sentence.clause("from") !== undefined && sentence.clause("to") !== undefined
      : /^date-?range$/i.test(sentence.result.qualifier),
  compile: (sentence) => sentence.bind(sentence.call([sentence.value("from"), sentence.value("to")])),
  run: (_task, start: Value, end: Value) => new DateRange(expectMoment(start), expectMoment(end)),
};

const createRecurrence: Action = {
  name: "dates.recurrence",
  verbs: CREATE,
  role: "own",
  prepositions: ["with", "from"],
  summary:
    "Binds a pattern of dates, counted from now or from a date; it has next, previous and occurrences.",
  example: 'Create the <drill: recurrence> with "every first monday at 09:00".',
  claims: ({ result }) => result.qualifier?.toLowerCase() === "recurrence",
  compile: (sentence) => sentence.bind(sentence.call([sentence.value("with"), sentence.optional("from")])),
  run: (_task, pattern: Value, start: Value | undefined) =>
    new Recurrence(
      expectText(pattern, "the pattern"),
      start === undefined ? Moment.now() : expectMoment(start),
    ),
};

const extractOccurrence: Action<string> = {
  name: "dates.occurrence",
  verbs: ["Extract", "Get"],
  role: "own",
  prepositions: ["from", "for"],
  summary:
    "Binds a recurrence's next or previous date, or its next ten occurrences, as seen from another date.",
  example: "Extract the <following: next> from the <drill> for <sailing>.",
  claims: (sentence) =>
    /^(?:next|previous|occurrences)$/.test(sentence.result.qualifier ?? "") &&
    sentence.clause("for") !== undefined,
  compile: (sentence) =>
    sentence.bind(sentence.call([sentence.value("from"), sentence.value("for")], sentence.result.qualifier)),
  link: (_runtime, key) => (_task, recurrence: Value, from: Value) => {
    if (recurrence instanceof Recurrence) return recurrence.read(key, expectMoment(from));
    throw mismatch('the value after "from"', "a recurrence", recurrence);
  },
};

const extractInZone: Action = {
  name: "dates.zone",
  verbs: ["Extract", "Get"],
  role: "own",
  prepositions: ["from", "with"],
  summary: "Binds a date on the clocks of another time zone; `<x: UTC>` needs no `with`.",
  example: 'Extract the <ashore: timezone> from <now> with "Asia/Manila".',
  claims: (sentence) =>
    sentence.result.qualifier === "UTC" ||
    (sentence.result.qualifier === "timezone" && sentence.clause("with") !== undefined),
  compile(sentence) {
    const zone = sentence.clause("with")?.value() ?? sentence.constant("UTC");
    sentence.bind(sentence.callTo(timezone, [sentence.value("from"), zone]));
  },
};

const parseByPattern: Action = {
  name: "dates.parse",
  verbs: ["Parse"],
  role: "own",
  prepositions: ["from", "with"],
  summary: "Binds the date that a text spells by a pattern.",
  example: 'Parse the <sailing> from the <entry> with "dd.MM.yyyy HH:mm".',
  claims(sentence) {
    const pattern = sentence.clause("with");
    if (typeof pattern?.constant === "string") return pattern.constant.includes("yy");
    return pattern !== undefined && /^date$/i.test(sentence.result.qualifier ?? sentence.result.name ?? "");
  },
  compile: (sentence) => sentence.bind(sentence.call([sentence.value("from"), sentence.value("with")])),
  async link() {
    const { readMoment } = await import("./reading.ts");
    return (_task, written: Value, pattern: Value) =>
      readMoment(expectText(written, "the value to parse"), expectText(pattern, "the pattern"));
  },
};

export const ACTIONS: readonly Action[] = [
  createRange,
  createRecurrence,
  extractOccurrence,
  extractInZone,
  parseByPattern,
];
