/** An application's own tests, which `aro test` runs. */
import {
  type Action,
  type Domain,
  entriesOf,
  fieldOf,
  type Header,
  type Operand,
  type Operation,
  isRecord,
  nearest,
  Outcome,
  type Trigger,
  type Value,
} from "../../vm/index.ts";
import { assert } from "./assert.ts";

export const test: Trigger = {
  name: "testing.test",
  summary:
    "A test, by an activity that ends in Test or Tests. Only `aro test` runs it, and images leave it out.",
  example: "(children-pay-half: Fare Test)",
  inputs: [],
  isolated: true,
  test: true,
  match: ({ activity }) => (/Tests?$/.test(activity) ? null : undefined),
};

const given: Action = {
  name: "testing.given",
  verbs: ["Given"],
  role: "own",
  prepositions: ["with"],
  summary: "Binds a value for a test, and for the feature sets that it runs with When.",
  example: "Given the <age> with 9.",
  compile: (sentence) => sentence.bind(sentence.clause("with")?.valueOrName() ?? sentence.value("with")),
};

const when: Action<string> = {
  name: "testing.when",
  verbs: ["When"],
  role: "own",
  prepositions: ["from"],
  summary:
    "Runs a feature set with the test's variables, and binds what it returns; `<x: status>` is its status.",
  example: "When the <fare> from the <quote-fare>.",
  compile(sentence) {
    const target = sentence.clause("from");
    const name = target?.name ?? target?.constant;
    const call = typeof name === "string" ? sentence.callFeatureSet(name) : undefined;
    if (!call) {
      sentence.error(
        `When cannot run ${target?.source ?? "this"}`,
        target,
        hintFor(sentence.project.headers, name),
      );
      return sentence.bind(sentence.constant(null));
    }
    const outcome = sentence.keep(call);
    const answer = sentence.keep(sentence.call([outcome], sentence.result.name ?? ""));
    const status = (source: Operand): Operand =>
      sentence.operate("Peek", source, sentence.constant("status"));
    sentence.bind(answer);
    sentence.annotate("status", sentence.otherwise(status(answer), sentence.callTo(statusOf, [outcome])));
  },
  link: (_runtime, name) => (_task, outcome: Value | undefined) => {
    if (!(outcome instanceof Outcome)) return null;
    const { value, source, status, fields } = outcome;
    const named = isRecord(value) ? fieldOf(value, name) : undefined;
    if (named !== undefined) return named;
    if (value === undefined) return status;
    return source === "with" ? value : entriesOf(fields)[0][1];
  },
};

const statusOf: Operation = {
  name: "testing.status",
  run: (_task, outcome: Value | undefined) => (outcome instanceof Outcome ? outcome.status : null),
};

function hintFor(headers: readonly Header[], name: Value | undefined): string {
  if (typeof name !== "string") return `as in: ${when.example}`;
  const header = headers.find((candidate) => candidate.name === name);
  if (header?.activity.startsWith("Action"))
    return `an action is its own verb: Application.${name} the <result> with { … }.`;
  if (header) return "a feature set cannot run itself";
  const near = nearest(
    name,
    headers.map((candidate) => candidate.name),
  );
  return near ? `did you mean "${near}"?` : "no feature set has that name";
}

export const testing: Domain = {
  name: "testing",
  actions: [given, when, assert],
  triggers: [test],
  operations: [statusOf],
};
