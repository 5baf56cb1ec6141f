import { type Action, isRecord, type Operand, recordOf, type Sentence, type Value } from "../../vm/index.ts";
import { Bus } from "./bus.ts";

export const emit: Action<string> = {
  name: "events.emit",
  verbs: ["Emit"],
  role: "export",
  prepositions: ["with", "to", "for"],
  summary:
    "Raises an event and waits for its handlers; a variable arrives under its name, and a record literal as it is.",
  example: "Emit a <ShipDocked: event> with { berth: 7 }.",
  compile(sentence) {
    const { name } = sentence.result;
    if (name === undefined)
      return sentence.error("Emit needs the event's <name>", sentence.result, `as in: ${emit.example}`);
    sentence.run(sentence.call([payloadOf(sentence)], name));
  },
  link(runtime, name) {
    const topic = runtime.service(Bus).topic(name);
    return (task, payload: Value) =>
      topic.raise(isRecord(payload) ? payload : recordOf({ data: payload }), task);
  },
};

function payloadOf(sentence: Sentence): Operand {
  const given = sentence.clause("with") ?? sentence.object;
  const isLabel = given?.preposition !== "with" && given?.name !== undefined && !given.isVariable;
  if (!given || isLabel) return sentence.record([]);
  const { name, qualifier } = given;
  if (name === undefined) return given.value();
  if (qualifier === undefined || !given.isVariable) return sentence.record([[name, given.value()]]);
  return sentence.record([
    [name, given.base()],
    [`${name}-${qualifier}`, given.value()],
  ]);
}
