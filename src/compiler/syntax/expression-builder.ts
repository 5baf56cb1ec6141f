/** From ANTLR's parse tree of an expression to the syntax tree. */
import { type ParserRuleContext, TerminalNode, type Token } from "antlr4ng";
import { Fault, type Value } from "../../vm/index.ts";
import type { Diagnostics } from "../diagnostics.ts";
import * as parsed from "../generated/AroParser.ts";
import { AroParser } from "../generated/AroParser.ts";
import type { Source, Span } from "../project/source.ts";
import { blockString, floatLiteral, intLiteral, rawString, regexLiteral, unescape } from "./literals.ts";
import type { Binary, Expression, Noun } from "./tree.ts";

const SPELLINGS = new Map([
  ["=", "=="],
  ["before", "<"],
  ["after", ">"],
]);
export const COMPARISONS = new Set(
  "==,!=,<,<=,>,>=,contains,matches,in,not in,starts with,ends with".split(","),
);

export class ExpressionBuilder {
  protected readonly source: Source;
  protected readonly diagnostics: Diagnostics;
  readonly #offset: number;

  /** `offset` is where the parsed text starts in `source`. */
  constructor(source: Source, diagnostics: Diagnostics, offset: number) {
    this.source = source;
    this.diagnostics = diagnostics;
    this.#offset = offset;
  }

  between(first: Token, last: Token): Span {
    return { start: this.#offset + first.start, end: this.#offset + last.stop + 1 };
  }

  span(context: ParserRuleContext): Span {
    return this.between(context.start!, context.stop ?? context.start!);
  }

  text({ start, end }: Span): string {
    return this.source.text.slice(start, end);
  }

  expression(context: parsed.ExpressionContext): Expression {
    if (context instanceof parsed.OperandContext)
      return this.#primary(context.children[0] as parsed.PrimaryContext);
    const { start, end } = this.span(context);
    if (context instanceof parsed.InfixContext) {
      const written = context._operator!.text!.toLowerCase();
      const left = this.expression(context.children[0] as parsed.ExpressionContext);
      const right = this.expression(context.children[2] as parsed.ExpressionContext);
      return distribute({
        kind: "binary",
        operator: SPELLINGS.get(written) ?? written,
        left,
        right,
        start,
        end,
      });
    }
    if (context instanceof parsed.WordTestContext) {
      const [left, right] = context.expression().map((side) => this.expression(side));
      const isState =
        !context.IN() && right.kind === "noun" && right.bare && /^(?:empty|defined)$/i.test(this.text(right));
      if (isState) return this.#kindTest(context, left);
      const [plain, negated] = context.IN() ? ["in", "not in"] : ["==", "!="];
      return { kind: "binary", operator: context.NOT() ? negated : plain, left, right, start, end };
    }
    if (context instanceof parsed.PrefixContext) return this.#prefix(context);
    if (context instanceof parsed.RangeTestContext) return this.#rangeTest(context);
    if (context instanceof parsed.AffixTestContext) {
      const [left, right] = context.expression().map((side) => this.expression(side));
      const operator = `${context.AFFIX().getText().toLowerCase()} with`;
      return { kind: "binary", operator, left, right, start, end };
    }
    const operand = this.expression(context.getChild(0) as parsed.ExpressionContext);
    if (context instanceof parsed.MemberContext)
      return { kind: "member", operand, key: context.MEMBER().getText().slice(1), start, end };
    if (context instanceof parsed.SubscriptContext)
      return { kind: "index", operand, position: this.expression(context.expression(1)!), start, end };
    return context instanceof parsed.KindTestContext
      ? this.#kindTest(context, operand)
      : { kind: "exists", operand, start, end };
  }

  /** `is empty`, `is not defined`, `is a Number`. */
  #kindTest(context: parsed.KindTestContext | parsed.WordTestContext, operand: Expression): Expression {
    const { start, end } = this.span(context);
    const word = context.stop!.text!.toLowerCase();
    const test: Expression =
      word === "defined"
        ? { kind: "exists", operand, start, end }
        : { kind: "is", operand, word, start, end };
    return context.NOT() ? { kind: "not", operand: test, start, end } : test;
  }

  /** `between` takes in both of its bounds. */
  #rangeTest(context: parsed.RangeTestContext): Expression {
    const span = this.span(context);
    const [subject, high] = context.expression().map((side) => this.expression(side));
    const bound = this.#primary(context.primary());
    const minus = context.MINUS()?.symbol;
    const low: Expression = minus
      ? { kind: "negate", operand: bound, ...this.between(minus, context.primary().stop!) }
      : bound;
    const join = (left: Expression, operator: string, right: Expression): Expression => ({
      kind: "binary",
      operator,
      left,
      right,
      ...span,
    });
    const test = join(join(subject, ">=", low), "and", join(subject, "<=", high));
    return { kind: context.NOT() ? "not" : "group", operand: test, ...span };
  }

  #prefix(context: parsed.PrefixContext): Expression {
    const span = this.span(context);
    const inner = context.expression();
    if (context._operator!.type === AroParser.NOT)
      return { kind: "not", operand: this.expression(inner), ...span };
    const isNumber =
      inner.start === inner.stop &&
      (inner.start!.type === AroParser.INT || inner.start!.type === AroParser.FLOAT);
    return isNumber
      ? { ...this.literal(inner.start!, true), ...span }
      : { kind: "negate", operand: this.expression(inner), ...span };
  }

  #primary(context: parsed.PrimaryContext): Expression {
    if (context._literal) return this.literal(context._literal);
    const inner = context.children[0];
    if (inner instanceof parsed.NounContext) return this.noun(inner);
    if (inner instanceof parsed.InterpolatedContext) return this.#interpolated(inner);
    const span = this.span(context);
    if (inner instanceof parsed.BareNameContext)
      return named(inner.start!.text!, undefined, undefined, true, span);
    const all = (items: parsed.ExpressionContext[]): Expression[] =>
      items.map((item) => this.expression(item));
    if (inner instanceof parsed.ListContext) return { kind: "list", items: all(inner.expression()), ...span };
    if (inner instanceof parsed.CallContext)
      return { kind: "call", name: inner.start!.text!, operands: all(inner.expression()), ...span };
    if (!(inner instanceof parsed.RecordContext))
      return { kind: "group", operand: this.expression(context.expression()!), ...span };
    const entries = inner
      .entry()
      .map((entry) => [this.#key(entry.start!), this.expression(entry.expression())] as const);
    return { kind: "record", entries, ...span };
  }

  #key(token: Token): string {
    if (token.type === AroParser.RAW_STRING) return rawString(token.text!);
    return token.type === AroParser.STRING
      ? this.#read(token, () => unescape(token.text!.slice(1, -1)), "")
      : token.text!;
  }

  /** A name in angle brackets without a qualifier. */
  plainNoun(token: Token): Noun {
    return named(token.text!.slice(1, -1), undefined, undefined, false, this.between(token, token));
  }

  noun(context: parsed.NounContext): Noun {
    if (context.start === context.stop) return this.plainNoun(context.start!);
    const name = context.start!.text!.slice(1, -1);
    const inner = context.getChild(1)!;
    const span = this.span(context);
    if (inner instanceof TerminalNode && inner.symbol.type === AroParser.QUALIFIER_TEXT) {
      return named(name, inner.getText().trim(), undefined, false, span);
    }
    const quoted =
      inner instanceof TerminalNode
        ? this.literal(inner.symbol)
        : this.#interpolated(inner as parsed.InterpolatedContext);
    return named(
      name,
      quoted.kind === "literal" ? (quoted.value as string) : this.text(quoted).slice(1, -1),
      quoted,
      false,
      span,
    );
  }

  #interpolated(context: parsed.InterpolatedContext): Expression {
    const parts: (string | Expression)[] = [];
    for (const child of context.children) {
      if (child instanceof parsed.ExpressionContext) parts.push(this.expression(child));
      if (!(child instanceof TerminalNode) || child.symbol.type !== AroParser.STRING_TEXT) continue;
      const before = typeof parts.at(-1) === "string" ? (parts.pop() as string) : "";
      parts.push(before + this.#read(child.symbol, () => unescape(child.getText()), ""));
    }
    const span = this.span(context);
    return parts.every((part) => typeof part === "string")
      ? { kind: "literal", value: parts.join(""), ...span }
      : { kind: "text", parts, ...span };
  }

  literal(token: Token, negative = false): Expression {
    const { start, end } = this.between(token, token);
    if (token.type !== AroParser.DURATION)
      return {
        kind: "literal",
        value: this.#read(token, () => literalValue(token, negative), null),
        start,
        end,
      };
    const [, digits, unit] = /^([\d_]+)(.*)$/.exec(token.text!)!;
    return { kind: "duration", amount: Number(digits.replaceAll("_", "")), unit, start, end };
  }

  #read<T>(token: Token, read: () => T, fallback: T): T {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.diagnostics.error(error.message, this.source, this.between(token, token));
      return fallback;
    }
  }
}

function literalValue(token: Token, negative: boolean): Value {
  const text = token.text!;
  switch (token.type) {
    case AroParser.STRING:
      return unescape(text.slice(1, -1));
    case AroParser.INT:
      return intLiteral(text, negative);
    case AroParser.FLOAT:
      return floatLiteral(text, negative);
    case AroParser.BOOLEAN:
      return text.toLowerCase() === "true";
    case AroParser.RAW_STRING:
      return rawString(text);
    case AroParser.BLOCK_STRING:
      return blockString(text);
    case AroParser.REGEX:
      return regexLiteral(text);
    default:
      return null;
  }
}

/** `<result.output>` means `<result: output>`. */
function named(
  written: string,
  qualifier: string | undefined,
  quoted: Expression | undefined,
  bare: boolean,
  { start, end }: Span,
): Noun {
  if (!/[ \t.]/.test(written)) return { kind: "noun", name: written, qualifier, quoted, bare, start, end };
  const [name, ...path] = written.replace(/[ \t]+/g, "").split(".");
  if (qualifier !== undefined) path.push(qualifier);
  return {
    kind: "noun",
    name,
    qualifier: path.length > 0 ? path.join(".") : undefined,
    quoted,
    bare,
    start,
    end,
  };
}

/** `<x> == "a" or "b"` repeats the comparison for the literal. */
function distribute(node: Binary): Binary {
  const { operator, right } = node;
  if (
    (operator !== "and" && operator !== "or") ||
    right.kind !== "literal" ||
    typeof right.value === "boolean"
  )
    return node;
  let last = node.left;
  while (last.kind === "binary" && (last.operator === "and" || last.operator === "or")) last = last.right;
  if (last.kind !== "binary" || !COMPARISONS.has(last.operator)) return node;
  return { ...node, right: { ...last, right, start: right.start, end: right.end } };
}
