/** The values in a template's tags, and their filters. */
import { type Filter, nearest, type Operation } from "../../vm/index.ts";
import type { Context } from "../check/context.ts";
import { Expressions } from "../check/expressions.ts";
import { isVariable, type Need, readName } from "../check/names.ts";
import { didYouMean } from "../diagnostics.ts";
import type { Binary, Expression, Noun } from "../syntax/tree.ts";
import { constant, operate, type Term } from "../tree.ts";
import type { FilterNode } from "./tree.ts";

/** In a tag a missing field is an empty text, so that optional fields need no test. A missing variable still fails. */
export class TagExpressions extends Expressions {
  protected override noun(noun: Noun, need: Need): Term {
    if (need === "optional" || noun.qualifier === undefined || !isVariable(this.context, noun.name))
      return super.noun(noun, need);
    const blank: Term = {
      kind: "choose",
      operands: [readName(this.context, noun, need), constant(""), constant("")],
    };
    return { kind: "otherwise", operands: [super.noun(noun, "optional"), blank] };
  }

  /** `++` joins values as a tag prints them. */
  protected override binary(node: Binary): Term {
    if (node.operator !== "++") return super.binary(node);
    const raw = this.context.application.lexicon.filter("raw")!;
    const sides = [node.left, node.right].map((side) => this.value(side));
    return operate("Text", ...sides.map((side) => (isText(side) ? side : applied(raw, side, []))));
  }
}

function isText(term: Term): boolean {
  return term.kind === "constant"
    ? typeof term.value === "string"
    : term.kind === "opcode" && term.opcode === "Text";
}

/** The text that a value with these filters prints as. `form` is applied before them. */
export function printed(
  context: Context,
  node: Expression,
  filters: readonly FilterNode[],
  escapes: boolean,
  form?: Operation,
): Term {
  const { lexicon } = context.application;
  let value = new TagExpressions(context).value(node);
  if (form && !isText(value)) value = applied(form, value, []);
  let isMarkup = false;
  for (const written of filters) {
    const filter = lexicon.filter(written.word);
    if (!filter) {
      const near = nearest(
        written.word,
        lexicon.filters.flatMap(({ words }) => words),
      );
      context.error(
        `there is no filter "${written.word}"`,
        written,
        didYouMean(near, (word) => `"${word}"`) ?? "`aro actions` lists the filters",
      );
      continue;
    }
    const operands = operandsOf(context, filter, written);
    if (!(escapes && filter.styles)) value = applied(filter, value, operands);
    isMarkup ||= filter.markup === true;
  }
  if (value.kind === "constant" && typeof value.value === "string" && !escapes) return value;
  return applied(lexicon.filter(escapes && !isMarkup ? "escape" : "raw")!, value, []);
}

function applied(operation: Operation, value: Term, operands: readonly Term[]): Term {
  return { kind: "act", operation, settings: null, operands: [value, ...operands] };
}

function operandsOf(context: Context, filter: Filter, written: FilterNode): Term[] {
  const [least, most] = filter.takes ?? [0, 0];
  const count = written.operands.length;
  if (count < least || count > most) {
    const problem =
      count < least ? "needs a value after a colon" : `takes ${most === 0 ? "no value" : `at most ${most}`}`;
    context.error(`the filter "${written.word}" ${problem}`, written, `as in: ${filter.example}`);
  }
  return written.operands.map((operand, position) => {
    const source = context.source.excerpt(operand);
    const isSpelling =
      filter.unquoted &&
      !/["'<]/.test(source) &&
      !(operand.kind === "noun" && isVariable(context, operand.name));
    const term = isSpelling ? constant(source) : new TagExpressions(context).value(operand);
    const problem =
      term.kind === "constant" && term.value !== undefined && filter.check?.(term.value, position);
    if (problem) context.error(problem, operand);
    return term;
  });
}
