import {
  type Action,
  Fault,
  type Phrase,
  recordFrom,
  recordOf,
  type Sentence,
  Stream,
  text,
  type Value,
  whenCollected,
} from "../../vm/index.ts";

/** A `Return` without a value reports the first of these that is bound. */
const CONVENTIONAL_NAMES = ["greeting", "message", "result", "data", "output", "value"];
/** After `for`, these are labels even where they are variables too. */
const LABELS = new Set(["status", "response", "application"]);

export const returnAction: Action<string | null> = {
  name: "core.return",
  verbs: ["Return", "Respond"],
  role: "response",
  prepositions: ["for", "with", "to"],
  summary: "Leaves the feature set with a status and, after `with`, a value.",
  example: "Return an <OK: status> with { berth: 7 }.",
  streams: "takes",
  compile(sentence) {
    const { result } = sentence;
    const about = sentence.clause("for", "to");
    const status = result.name ?? "OK";
    const reason = about?.name ?? "";
    const given =
      sentence.clause("with") ??
      [result, about].find((phrase) => phrase && phrase.name === undefined && phrase.source !== "");
    if (given) return sentence.finish(status, reason, "with", given.value());
    if (!sentence.replies) return sentence.finish(status, reason, "implied", sentence.constant(undefined));
    if (about && isOwnVariable(sentence, about))
      return sentence.finish(status, reason, "for", sentence.call([sentence.variable(reason)!], reason));
    const candidates = CONVENTIONAL_NAMES.filter((name) => sentence.ownsVariable(name)).map((name) =>
      sentence.variable(name)!,
    );
    sentence.finish(
      status,
      reason,
      "implied",
      candidates.length > 0 ? sentence.call(candidates) : sentence.constant(undefined),
    );
  },
  link(_runtime, name) {
    if (name !== null)
      return (_task, value: Value | undefined) =>
        value === undefined ? undefined : whenCollected(value, (whole) => recordFrom([[name, whole]]));
    return (_task, ...candidates: (Value | undefined)[]) => {
      const value = candidates.find((candidate) => candidate !== undefined);
      return value === undefined || value instanceof Stream ? undefined : recordOf({ value: text(value) });
    };
  },
};

/** `for the <request>` is a label: what a trigger gave is never sent back unasked. */
function isOwnVariable(sentence: Sentence, { name }: Phrase): boolean {
  return name !== undefined && !LABELS.has(name) && sentence.ownsVariable(name);
}

export const throwAction: Action<string> = {
  name: "core.throw",
  verbs: ["Throw", "Raise", "Fail"],
  role: "response",
  prepositions: ["for", "with"],
  summary: "Fails the feature set; over HTTP, a status name such as NotFound chooses the response.",
  example: "Throw a <Conflict: error> for the <booking> when <berths> == 0.",
  compile(sentence) {
    const { result } = sentence;
    const detail = sentence.clause("with") ?? (result.name === undefined ? result : undefined);
    sentence.run(sentence.call([detail?.value() ?? sentence.constant(undefined)], result.name ?? "Error"));
    sentence.halt();
  },
  link: (_runtime, kind) => (_task, detail: Value | undefined) => {
    throw new Fault(detail === undefined ? `the program threw ${kind}` : text(detail), kind);
  },
};
