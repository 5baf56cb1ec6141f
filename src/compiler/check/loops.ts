/** Loops. Each round of a `for` has its own scope and leaves outer variables as it found them; `while` has none. */
import { parseNumber } from "../../vm/index.ts";
import type { Span } from "../project/source.ts";
import { type EachNode, type Noun, type RangeNode, resultNames, type Statement } from "../syntax/tree.ts";
import {
  assign,
  constant,
  operate,
  read,
  type Scoped,
  scoped,
  type Term,
  UNBOUND,
  type Variable,
} from "../tree.ts";
import type { Context, Loop } from "./context.ts";
import { Expressions } from "./expressions.ts";
import { isVariable, mention, readName } from "./names.ts";
import { Scope } from "./scope.ts";

type Check = () => void;

function inLoop(context: Context, kind: Loop["kind"], body: Loop["body"], check: Check): void {
  context.loops.push({ kind, scope: context.scope, body });
  check();
  context.loops.pop();
}

export function checkWhile(context: Context, node: Statement & { kind: "while" }, checkBody: Check): void {
  // What the body binds hides an input or a published variable from the next round on, in the condition too.
  for (const name of resultNames(node.body)) {
    if (!context.scope.lookUp(name) && isVariable(context, name))
      context.scope.declare(name).mayBeUnbound = true;
  }
  const value = new Expressions(context).condition(node.condition);
  const [body] = context.branches(
    () => inLoop(context, "while", node.body, checkBody),
    () => {},
  );
  context.add({ kind: "while", value, body });
}

export function checkBreak(context: Context, span: Span): void {
  const loop = context.loops.at(-1);
  if (!loop) return context.error("there is no loop to break out of", span);
  context.add(loop.kind === "parallel" ? { kind: "return", value: constant(null) } : { kind: "break" });
  context.ended = true;
}

function nameLoopVariable(context: Context, variable: Variable, noun: Noun): void {
  variable.name = noun.name;
  variable.declaration = noun;
  context.scope.expose(noun.name, variable);
  mention(context, noun.name, noun, { binds: true });
  context.bindings.set(variable, "certainly");
}

/** Checks the rounds of a `for`, and adds the loop that `build` makes of them. */
function addRounds(
  context: Context,
  node: EachNode | RangeNode,
  check: Check,
  build: (body: Scoped) => void,
): void {
  const scope = new Scope(context.scope.routine, context.bindings, context.scope);
  const wasEnded = context.ended;
  let body = scoped([]);
  context.bindings.branch(
    () => (body = context.within(scope, () => inLoop(context, "for", node.body, check))),
  );
  context.ended = wasEnded;
  const restore = [...scope.changed].map(([declared, where]) => {
    const variable = context.scope.reach(declared);
    variable.mayBeUnbound ||= context.bindings.of(variable) !== "certainly";
    if (where) context.reverted.set(declared, where);
    return assign(variable, context.keep(read(variable)));
  });
  build({ variables: body.variables, steps: [...restore, ...body.steps] });
  for (const step of restore) context.add(step);
}

/** A loop's own count, and the variable for it. They are one unless the body changes the variable. */
function withCounter(counter: Variable, variable: Variable, body: Scoped): Scoped {
  if (variable.writes === 0) variable.alias = counter;
  return {
    variables: body.variables,
    steps: variable.alias ? body.steps : [assign(variable, read(counter)), ...body.steps],
  };
}

export function checkRange(context: Context, node: RangeNode, checkBody: Check): void {
  const expressions = new Expressions(context);
  const counter = context.temporary();
  context.add(assign(counter, operate("Count", expressions.value(node.low))));
  counter.writes++;
  const value = context.keep(operate("Count", expressions.value(node.high)));
  let item: Variable;
  const check = (): void => {
    nameLoopVariable(context, (item = context.scope.declare("")), node.item);
    checkBody();
  };
  addRounds(context, node, check, (body) =>
    context.add({ kind: "range", value, counter, body: withCounter(counter, item, body) }),
  );
}

function filtered(context: Context, node: EachNode, checkBody: Check): void {
  if (node.filter) context.when(new Expressions(context).condition(node.filter), checkBody);
  else checkBody();
}

export function checkEach(
  context: Context,
  node: EachNode,
  checkBody: Check,
  value = new Expressions(context).value(node.items),
): void {
  if (node.parallel) return checkParallel(context, node, value, checkBody);
  if (node.concurrency)
    context.error(
      "only a parallel loop has a concurrency",
      node.concurrency,
      'start it with "parallel for each"',
    );
  const item = context.temporary();
  item.writes = 2;
  item.origins.push(value);
  const counter = node.position && context.temporary();
  let position: Variable | undefined;
  const check = (): void => {
    nameLoopVariable(context, item, node.item);
    if (node.position) nameLoopVariable(context, (position = context.scope.declare("")), node.position);
    filtered(context, node, checkBody);
  };
  addRounds(context, node, check, (body) => {
    context.add({
      kind: "each",
      value,
      item,
      position: counter,
      body: counter && position ? withCounter(counter, position, body) : body,
    });
  });
}

function checkParallel(context: Context, node: EachNode, items: Term, checkBody: Check): void {
  const limit = node.concurrency ? concurrencyOf(context, node.concurrency) : UNBOUND;
  const closure = context.closure((element, position) => {
    nameLoopVariable(context, element, node.item);
    element.origins.push(items);
    if (node.position) nameLoopVariable(context, position, node.position);
    context.markSite(node);
    inLoop(context, "parallel", node.body, () => filtered(context, node, checkBody));
  });
  const result = context.keep(operate("Parallel", closure, items, limit));
  context.add({
    kind: "if",
    value: operate("Exists", result),
    body: scoped([{ kind: "return", value: result }]),
    otherwise: scoped([]),
  });
}

function concurrencyOf(context: Context, noun: Noun): Term {
  const number = parseNumber(noun.qualifier ?? "");
  if (noun.name === "concurrency" && number === undefined && noun.qualifier)
    return readName(context, { ...noun, name: noun.qualifier }, "required");
  if (noun.name !== "concurrency" || !Number.isSafeInteger(number) || (number as number) < 1) {
    context.error(
      "a parallel loop takes a whole number of rounds at once",
      noun,
      "as in: with <concurrency: 4>",
    );
  }
  return constant(number);
}
