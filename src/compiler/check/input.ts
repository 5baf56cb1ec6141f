import { constant, operate, record, type Term } from "../tree.ts";
import type { UserAction } from "./context.ts";
import type { SentenceView } from "./sentence.ts";

/** The record that a user-defined action receives as `<input>`. */
export function inputOf(sentence: SentenceView, { node, takes }: UserAction): Term {
  const { object, verb } = sentence;
  const stray = sentence.clauses.find(
    (clause) => clause !== object || !/^(?:with|from)$/.test(clause.preposition),
  );
  if (stray) sentence.error(`${verb} takes one clause, "with" or "from"`, stray);
  if (!object) return record([]);
  const value = object.value();
  if (object.preposition === "from" && takes === undefined) {
    sentence.error(
      `${node.name} takes a record, not a single value`,
      object,
      `write "with { … }", or declare it as (${node.name}: Action takes <name>)`,
    );
  }
  if (takes === undefined || (object.entries && object.preposition === "with")) return value;
  if (object.preposition === "from") return record([[takes, value]]);
  const kept = sentence.keep(value);
  return {
    kind: "choose",
    operands: [operate("Is", kept, constant("record")), kept, record([[takes, kept]])],
  };
}
