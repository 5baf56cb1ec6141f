/** Expressions about each element of a collection, or about an event, in which a name may be one of its fields. */
import { type ConditionImage, nearest } from "../../vm/index.ts";
import type { Span } from "../project/source.ts";
import { COMPARISONS } from "../syntax/expression-builder.ts";
import type { Binary, Expression, Noun } from "../syntax/tree.ts";
import { constant, eachTerm, operate, read, type Term, type Variable } from "../tree.ts";
import type { Context } from "./context.ts";
import { applyOperator, Expressions } from "./expressions.ts";
import { type Need, pathOf, readPath, readSystemObject, readVariable } from "./names.ts";
import type { Scope } from "./scope.ts";

const ORDERINGS = new Set(["<", "<=", ">", ">="]);

/** An element that lacks the field fails an ordering test; it does not fail the statement. */
function compareField(operator: string, field: Term, other: Term): Term {
  const comparison = applyOperator(operator, field, other);
  return ORDERINGS.has(operator)
    ? { kind: "and", operands: [operate("Exists", field), comparison] }
    : comparison;
}

const NEGATIONS = new Set(["!=", "not in"]);
const TEXT_TESTS = new Set(["contains", "matches", "starts with", "ends with"]);

/** A field that holds null is present. */
function isPresent(field: Term): Term {
  const isNull = operate("Not", operate("Exists", { kind: "otherwise", operands: [field, constant(true)] }));
  return { kind: "or", operands: [operate("Exists", field), isNull] };
}

/** In a `where` a missing field also fails a negated test, and a test for texts reads a number's digits. */
function testField(operator: string, field: Term, other: Term): Term {
  if (NEGATIONS.has(operator))
    return { kind: "and", operands: [isPresent(field), applyOperator(operator, field, other)] };
  if (!TEXT_TESTS.has(operator)) return compareField(operator, field, other);
  const isNumber = operate("Is", field, constant("number"));
  return applyOperator(
    operator,
    { kind: "choose", operands: [isNumber, operate("Text", field), field] },
    other,
  );
}

/** The noun that an expression starts with. */
function leadingNoun(node: Expression): Noun | undefined {
  if (node.kind === "noun") return node;
  if (node.kind === "binary") return leadingNoun(node.left);
  return "operand" in node ? leadingNoun(node.operand) : undefined;
}

/** The noun that starts a test or a value is a field. Any other is a field only if nothing else has its name. */
class ElementExpressions extends Expressions {
  protected readonly element: Term;
  readonly #subjects = new Set<Noun | undefined>();

  constructor(context: Context, element: Variable) {
    super(context);
    this.element = read(element);
  }

  about(node: Expression): Expression {
    this.#subjects.add(leadingNoun(node));
    return node;
  }

  protected override knows(): boolean {
    return true;
  }

  protected isField(noun: Noun): boolean {
    return this.#subjects.has(noun) || !super.knows(noun.name);
  }

  override condition(node: Expression): Term {
    return super.condition(this.about(node));
  }

  protected override noun(noun: Noun, need: Need): Term {
    if (!this.isField(noun)) return super.noun(noun, need);
    return readPath(operate("Member", this.element, constant(noun.name)), pathOf(noun), "optional");
  }

  /** A field, or where the element lacks it the variable of that name; undefined if there is no such variable. */
  protected fieldOrVariable(noun: Noun): Term | undefined {
    const { context } = this;
    const standsIn = context.application.lexicon.object(noun.name)?.standsIn;
    const outer =
      readVariable(context, noun.name)?.term ??
      (standsIn ? readSystemObject(context, { ...noun, qualifier: undefined }, "required") : undefined);
    const field = operate("Peek", this.element, constant(noun.name));
    return outer && readPath({ kind: "otherwise", operands: [field, outer] }, pathOf(noun), "optional");
  }
}

/** A key or a mapping. Where an element lacks the field that starts it, a variable with that name stands in. */
class KeyExpressions extends ElementExpressions {
  protected override noun(noun: Noun, need: Need): Term {
    return (this.isField(noun) ? this.fieldOrVariable(noun) : undefined) ?? super.noun(noun, need);
  }
}

export function elementClosure(context: Context, node: Expression): Term {
  return context.closure((element) => {
    const expressions = new KeyExpressions(context, element);
    context.add({ kind: "return", value: expressions.value(expressions.about(node)) });
  });
}

/** In a `where`, `in "a, b"` lists the choices, where elsewhere it would look for a part of the text. */
function choicesIn({ operator, right }: Binary): Term | undefined {
  if (operator !== "in" && operator !== "not in") return undefined;
  if (right.kind !== "literal" || typeof right.value !== "string" || !right.value.includes(","))
    return undefined;
  const choices = right.value.split(",").filter((choice) => choice !== "");
  return { kind: "opcode", opcode: "List", operands: choices.map((choice) => constant(choice.trim())) };
}

/** The tests that `operator` joins. */
function joinedBy(operator: "and" | "or", node: Expression): Expression[] {
  if (node.kind === "group") return joinedBy(operator, node.operand);
  return node.kind === "binary" && node.operator === operator
    ? [node.left, node.right].flatMap((side) => joinedBy(operator, side))
    : [node];
}

/** In `<wanted> is empty or <hold> == <wanted>`, the first <wanted>: another field is compared with that name. */
function optionalFilters(node: Binary): Noun[] {
  const tests = joinedBy("or", node);
  const compared = tests.flatMap((test) =>
    test.kind === "binary" && test.right.kind === "noun" && test.right.name !== leadingNoun(test)?.name
      ? [test.right.name]
      : [],
  );
  return tests.flatMap((test) => leadingNoun(test) ?? []).filter(({ name }) => compared.includes(name));
}

/** A `where`. What it compares fields against is computed once, outside, and can be read from the closure. */
class WhereExpressions extends ElementExpressions {
  /** Each comparison of a field against such a value, and the capture that holds the value. */
  readonly captured = new Map<Expression, number>();
  readonly #scope: Scope;
  readonly #optionalFilters = new Set<Noun>();

  constructor(context: Context, element: Variable, scope: Scope) {
    super(context, element);
    this.#scope = scope;
  }

  protected override noun(noun: Noun, need: Need): Term {
    return (
      (this.#optionalFilters.has(noun) ? this.fieldOrVariable(noun) : undefined) ?? super.noun(noun, need)
    );
  }

  protected override binary(node: Binary): Term {
    const { operator, left, right } = node;
    if (operator === "or") for (const noun of optionalFilters(node)) this.#optionalFilters.add(noun);
    if (!COMPARISONS.has(operator) || (/^[=!]=$/.test(operator) && this.wordTest(left, right)))
      return super.binary(node);
    const field = this.value(left);
    const { context } = this;
    context.scope = this.#scope.parent!;
    const outside = choicesIn(node) ?? this.value(right);
    context.scope = this.#scope;
    let usesElement = false;
    eachTerm(outside, (term) => (usesElement ||= term === this.element));
    if (usesElement) return this.#betweenFields(node, field);
    this.captured.set(node, this.#scope.captures.length);
    const capture = read(this.#scope.capture(outside));
    return testField(operator, field, outside.kind === "constant" ? outside : capture);
  }

  /** With a field on the right, the name on the left may be a variable, as in `where <budget> > <price>`. */
  #betweenFields({ operator, left, right }: Binary, field: Term): Term {
    const either = left.kind === "noun" && this.isField(left) ? this.fieldOrVariable(left) : undefined;
    const other = this.value(right);
    const comparison = testField(operator, either ?? field, other);
    return either && ORDERINGS.has(operator)
      ? { kind: "and", operands: [operate("Exists", other), comparison] }
      : comparison;
  }

  protected override isField(noun: Noun): boolean {
    return super.isField(noun) && (this.context.scope === this.#scope || !this.#isMistyped(noun));
  }

  /** On the right of a comparison, `<x>` in angle brackets that nothing binds is more likely a slip than a field. */
  #isMistyped(noun: Noun): boolean {
    return !noun.bare && this.context.scope.names().some((name) => nearest(noun.name, [name]) !== undefined);
  }
}

export function whereClosure(context: Context, node: Expression): Term {
  let captured = new Map<Expression, number>();
  const closure = context.closure((element, _position, scope) => {
    const expressions = new WhereExpressions(context, element, scope);
    captured = expressions.captured;
    context.add({
      kind: "return",
      value: { kind: "and", operands: [expressions.condition(node), constant(true)] },
    });
  });
  closure.routine.condition = describeWhere(context, node, captured);
  return closure;
}

/** The name that starts each comparison of a `where`. */
export function testedFields(node: Expression): string[] {
  if (node.kind === "group" || node.kind === "not") return testedFields(node.operand);
  if (node.kind !== "binary") return [];
  if (node.operator === "and" || node.operator === "or") return [node.left, node.right].flatMap(testedFields);
  const subject = leadingNoun(node);
  return subject ? [subject.name] : [];
}

function describeWhere(
  context: Context,
  node: Expression,
  captured: ReadonlyMap<Expression, number>,
): ConditionImage {
  const tests = joinedBy("and", node);
  const equalities = tests.flatMap((test) => {
    if (
      test.kind !== "binary" ||
      test.operator !== "==" ||
      test.left.kind !== "noun" ||
      test.left.qualifier !== undefined
    )
      return [];
    return captured.has(test) ? [{ field: test.left.name, capture: captured.get(test)! }] : [];
  });
  const plain = (span: Span): string =>
    context.source.text
      .slice(span.start, span.end)
      .replace(/\s+/g, " ")
      .replace(/<(\p{L}[^<>]*)>/gu, "$1");
  const words: (string | number)[] = [];
  let start = node.start;
  for (const [test, capture] of captured) {
    const { right } = test as Binary;
    if (right.start < start) continue;
    words.push(plain({ start, end: right.start }), capture);
    start = right.end;
  }
  words.push(plain({ start, end: node.end }));
  return {
    words,
    equalities,
    exact: equalities.length === tests.length,
    bare: leadingNoun(node)?.bare ?? false,
  };
}

/** A header's `when`. It sees the fields of the trigger's input by name, before variables of that name. */
export class GuardExpressions extends Expressions {
  readonly #input: string;

  constructor(context: Context, input: string) {
    super(context);
    this.#input = input;
  }

  protected override knows(): boolean {
    return true;
  }

  protected override noun(noun: Noun, need: Need): Term {
    const { context } = this;
    const isInput = typeof context.role === "object" && context.role.inputs.includes(noun.name);
    if (isInput) return super.noun(noun, "optional");
    const field = readPath(
      readVariable(context, this.#input)!.term,
      [noun.name, ...pathOf(noun)],
      "optional",
    );
    return super.knows(noun.name) ? { kind: "otherwise", operands: [field, super.noun(noun, need)] } : field;
  }

  protected override binary(node: Binary): Term {
    return ORDERINGS.has(node.operator)
      ? compareField(node.operator, this.value(node.left), this.value(node.right))
      : super.binary(node);
  }
}
