/** Finds the action that a statement names, checks the statement against its declaration, and lets it compile. */
import { type Action, nearest } from "../../vm/index.ts";
import { alternatives, didYouMean } from "../diagnostics.ts";
import type { SentenceNode } from "../syntax/tree.ts";
import { constant, operate, record, type Term, UNBOUND } from "../tree.ts";
import type { Context, UserAction } from "./context.ts";
import { SentenceView } from "./sentence.ts";

const USER_ACTION = "Application.";

export function checkSentence(context: Context, node: SentenceNode): void {
  const sentence = new SentenceView(context, node);
  const { verb } = sentence;
  const own = verb.startsWith(USER_ACTION)
    ? context.surroundings.actions.get(verb.slice(USER_ACTION.length))
    : undefined;
  if (own) return sentence.bind({ kind: "call", routine: own.routine, operands: [inputOf(sentence, own)] });

  const candidates = context.application.lexicon.actionsFor(verb);
  const action =
    candidates.find((candidate) => candidate.claims?.(sentence)) ??
    candidates.find((candidate) => !candidate.claims);
  if (!action) return reportUnknown(sentence, candidates);
  checkPrepositions(sentence, action);
  sentence.action = action;
  context.application.choices?.set(node, action);
  action.compile(sentence);
}

function checkPrepositions({ context, node, verb }: SentenceView, { prepositions, example }: Action): void {
  for (const clause of node.clauses) {
    if (prepositions.includes(clause.preposition)) continue;
    const hint =
      prepositions.length > 0
        ? `it takes ${alternatives(prepositions.map((word) => `"${word}"`))}`
        : `as in: ${example}`;
    context.warn(`${verb} does not take "${clause.preposition}"`, clause, hint);
  }
  // Ignoring a condition would act on more than was meant.
  if (node.where && !prepositions.includes("where"))
    context.error(`${verb} does not take "where"`, node.where, 'guard a statement with "when"');
}

function reportUnknown(sentence: SentenceView, candidates: readonly Action[]): void {
  const { context, node, verb, result } = sentence;
  if (candidates.length > 0)
    context.error(`${verb} cannot act on this`, node, `as in: ${candidates[0].example}`);
  else {
    const own = [...context.surroundings.actions.keys()].map((name) => USER_ACTION + name);
    const known = [...context.application.lexicon.actions.flatMap(({ verbs }) => verbs), ...own];
    const near = own.find((name) => name === USER_ACTION + verb) ?? nearest(verb, known);
    context.error(
      `there is no action ${verb}`,
      node.verb,
      didYouMean(near) ?? "`aro actions` lists the verbs",
    );
  }
  // It probably meant to bind its result; later statements should not be blamed for using that.
  if (result.name !== undefined && !result.isVariable) sentence.bind(UNBOUND);
}

/** The record that a user-defined action receives as `<input>`. */
function inputOf(sentence: SentenceView, { node, takes }: UserAction): Term {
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
