/** Finds the action that a statement names, checks the statement against its declaration, and lets it compile. */
import { type Action, nearest } from "../../vm/index.ts";
import { alternatives, didYouMean } from "../diagnostics.ts";
import type { SentenceNode } from "../syntax/tree.ts";
import { UNBOUND } from "../tree.ts";
import type { Context } from "./context.ts";
import { SentenceView } from "./sentence.ts";

const USER_ACTION = "Application.";

export function checkSentence(context: Context, node: SentenceNode): void {
  const sentence = new SentenceView(context, node);
  const { verb } = sentence;
  const own = verb.startsWith(USER_ACTION) ? verb.slice(USER_ACTION.length) : undefined;
  if (own !== undefined && context.surroundings.actions.has(own)) return sentence.bindReply(own);

  const candidates = context.application.lexicon.actionsFor(verb);
  const action =
    candidates.find((candidate) => candidate.claims?.(sentence)) ??
    candidates.find((candidate) => !candidate.claims);
  if (!action) return reportUnknown(sentence, candidates);
  checkPrepositions(sentence, action);
  const hidden = action.claims ? undefined : candidates.find((other) => other !== action && !other.claims);
  if (hidden)
    sentence.warn(
      `${verb} names two actions, and this is not ${hidden.verbs[0]}`,
      undefined,
      `write ${hidden.verbs[0]} for that one`,
    );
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
    context.alert(`${verb} does not take "${clause.preposition}"`, clause, hint);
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
