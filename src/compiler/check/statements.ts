/** Blocks, guards, `match` and `Publish`. */
import { Pattern } from "../../vm/index.ts";
import type { Block, Expression, MatchNode, PublicationNode, Statement } from "../syntax/tree.ts";
import { constant, operate, type Term } from "../tree.ts";
import { checkSentence } from "./actions.ts";
import type { Context } from "./context.ts";
import { Expressions } from "./expressions.ts";
import { checkBreak, checkEach, checkRange, checkWhile } from "./loops.ts";
import { bind, mention } from "./names.ts";

const PUBLISHING_VERB = /^(?:publish|export|expose|share)$/i;
/** A repeated class, as in `'\d+'`. */
const REGEX_IN_TEXT = /\\[dsw][+*{]/;

export function checkBlock(context: Context, block: Block): void {
  let warned = context.ended;
  for (const statement of block) {
    if (context.ended && !warned && statement.kind !== "broken") {
      context.warn("this statement is never reached", statement, "the one before it always leaves");
      warned = true;
    }
    context.markSite(statement);
    const body = context.collect(() => checkStatement(context, statement));
    if (body.variables.length > 0) context.add({ kind: "block", body });
    else for (const step of body.steps) context.add(step);
  }
}

function checkStatement(context: Context, statement: Statement): void {
  switch (statement.kind) {
    case "sentence":
      return guarded(context, statement.guard, () => checkSentence(context, statement));
    case "publication":
      return guarded(context, statement.guard, () => checkPublication(context, statement));
    case "break":
      return guarded(context, statement.guard, () => checkBreak(context, statement));
    case "each":
      return checkEach(context, statement, () => checkBlock(context, statement.body));
    case "range":
      return checkRange(context, statement, () => checkBlock(context, statement.body));
    case "while":
      return checkWhile(context, statement, () => checkBlock(context, statement.body));
    case "match":
      return checkMatch(context, statement);
    case "conditional": {
      const condition = new Expressions(context).condition(statement.condition);
      return context.when(
        condition,
        () => checkBlock(context, statement.body),
        () => checkBlock(context, statement.otherwise ?? []),
      );
    }
    case "broken":
      // Known but never bound: using it is no second mistake, and nor is binding it.
      if (statement.name !== undefined && !context.scope.lookUp(statement.name))
        context.scope.declare(statement.name, statement);
  }
}

function guarded(context: Context, guard: Expression | undefined, check: () => void): void {
  if (guard) context.when(new Expressions(context).condition(guard), check);
  else check();
}

function checkPublication(context: Context, { verb, external, internal }: PublicationNode): void {
  if (!PUBLISHING_VERB.test(verb.text))
    context.error(`only Publish takes "as" before its names`, verb, "as in: Publish as <name> <variable>.");
  const value = context.keep(new Expressions(context).value(internal));
  context.add({ kind: "publish", name: external.name, value });
  mention(context, external.name, external, { binds: true, of: "published" });
  bind(context, external.name, external, value, { changes: true });
}

/** The cases become a chain of tests; each is the `otherwise` of the one before. */
function checkMatch(context: Context, { subject: written, cases, otherwise }: MatchNode): void {
  const expressions = new Expressions(context);
  const value = expressions.condition(written);
  const subject = value.kind === "variable" ? value : context.keep(value);
  const tests = cases.map(({ pattern, guard }): Term => {
    if (pattern.kind === "literal" && typeof pattern.value === "string" && REGEX_IN_TEXT.test(pattern.value))
      context.alert("this case matches only this very text", pattern, "write a regular expression as /…/");
    const test = patternTest(expressions, subject, pattern);
    return guard ? { kind: "and", operands: [test, expressions.condition(guard)] } : test;
  });
  const paths = [...cases.map(({ body }) => body), otherwise ?? []].map(
    (block) => () => checkBlock(context, block),
  );
  const bodies = context.branches(...paths);
  const chain = cases.reduceRight((rest, arm, at) => {
    return context.collect(() => {
      context.markSite(arm);
      context.add({ kind: "if", value: tests[at], body: bodies[at], otherwise: rest });
    });
  }, bodies.at(-1)!);
  context.add({ kind: "block", body: chain });
}

function patternTest(expressions: Expressions, subject: Term, pattern: Expression): Term {
  if (pattern.kind === "noun" && pattern.name === "_") return constant(true);
  const isRegex = pattern.kind === "literal" && pattern.value instanceof Pattern;
  return operate(isRegex ? "Matches" : "Same", subject, expressions.value(pattern));
}
