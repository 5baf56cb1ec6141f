/** From ANTLR's parse tree of a file to the syntax tree. */
import { ParserRuleContext, TerminalNode, type Token } from "antlr4ng";
import * as parsed from "../generated/AroParser.ts";
import { AroParser } from "../generated/AroParser.ts";
import type { Span } from "../project/source.ts";
import { ExpressionBuilder } from "./expression-builder.ts";
import type { Block, Clause, Expression, FeatureSetNode, FileNode, SentenceNode, Statement } from "./tree.ts";

export class StatementBuilder extends ExpressionBuilder {
  /** The rules in which the parser gave up, each with the first noun that it held. */
  broken: ReadonlyMap<ParserRuleContext, Token | undefined> = new Map();
  readonly #featureSets = new Map<ParserRuleContext, FeatureSetNode>();

  file(context: parsed.FileContext | parsed.ScriptContext): FileNode {
    const imports = context.IMPORT().map(({ symbol }) => ({
      path: symbol.text!.replace(/^\w+\s+/, "").replace(/^"(.*)"$/, "$1"),
      ...this.between(symbol, symbol),
    }));
    const featureSets = context.featureSet().flatMap((child) => this.#featureSets.get(child) ?? []);
    const statements = context instanceof parsed.ScriptContext ? this.block(context) : [];
    return {
      source: this.source,
      imports,
      featureSets,
      statements,
    };
  }

  /** Keeps the feature set's syntax tree for `file`, and empties its parse tree. */
  takeFeatureSet(context: parsed.FeatureSetContext): void {
    if (!this.broken.has(context)) this.#featureSets.set(context, this.#featureSet(context));
    context.children.length = 0;
  }

  #featureSet(context: parsed.FeatureSetContext): FeatureSetNode {
    const words = (part: ParserRuleContext): string => this.text(this.span(part)).replace(/\s+/g, " ");
    const [, activity, guard] = /^([^<]*)(?:<(.*)>)?/.exec(words(context.activity()))!;
    return {
      name: words(context.title()),
      activity: activity.trim(),
      guard: guard?.trim(),
      source: this.source,
      condition: this.#maybe(context.expression()),
      body: this.block(context.block()),
      ...this.between(context.start!, context.RPAREN().symbol),
    };
  }

  block(context: { statement(): parsed.StatementContext[] }): Block {
    return context.statement().flatMap((statement) => this.statement(statement));
  }

  statement(statement: parsed.StatementContext): Statement[] {
    if (this.broken.has(statement)) {
      return [
        {
          kind: "broken",
          name: this.broken.get(statement)?.text?.replace(/[<>:\s]/g, ""),
          ...this.span(statement),
        },
      ];
    }
    const context = statement.getChild(0) as ParserRuleContext;
    if (context instanceof parsed.PipelineContext)
      return context.sentence().map((sentence) => this.sentence(sentence));
    return [this.#control(context)];
  }

  #control(context: ParserRuleContext): Statement {
    const span = this.#head(context);
    if (context instanceof parsed.EachLoopContext) {
      return {
        kind: "each",
        parallel: context.PARALLEL() !== null,
        item: this.plainNoun(context._item!),
        position: context._position ? this.plainNoun(context._position) : undefined,
        items: this.expression(context._items!),
        concurrency: context._concurrency && this.noun(context._concurrency),
        filter: this.#maybe(context._filter),
        body: this.block(context.block()),
        ...span,
      };
    }
    if (context instanceof parsed.RangeLoopContext) {
      const [low, high] = context.expression().map((bound) => this.expression(bound));
      return {
        kind: "range",
        item: this.plainNoun(context.NOUN().symbol),
        low,
        high,
        body: this.block(context.block()),
        ...span,
      };
    }
    if (context instanceof parsed.WhileLoopContext) {
      return {
        kind: "while",
        condition: this.expression(context.expression()),
        body: this.block(context.block()),
        ...span,
      };
    }
    if (context instanceof parsed.MatchStatementContext) {
      const cases = context.matchCase().map((arm) => ({
        pattern: this.expression(arm._pattern!),
        guard: this.#maybe(arm._guard),
        body: this.block(arm.block()),
        ...this.#head(arm),
      }));
      const otherwise = context.block();
      return {
        kind: "match",
        subject: this.expression(context.expression()),
        cases,
        otherwise: otherwise ? this.block(otherwise) : undefined,
        ...span,
      };
    }
    if (context instanceof parsed.ConditionalContext) {
      const [body, otherwise] = context.block().map((block) => this.block(block));
      const chained = context.conditional();
      const condition = this.expression(context.expression());
      return {
        kind: "conditional",
        condition,
        body,
        otherwise: chained ? [this.#control(chained)] : otherwise,
        ...span,
      };
    }
    if (context instanceof parsed.PublicationContext) {
      const [external, internal] = [this.plainNoun(context._external!), this.noun(context._internal!)];
      return {
        kind: "publication",
        verb: this.#verb(context.verb()),
        external,
        internal,
        guard: this.#maybe(context.expression()),
        ...span,
      };
    }
    return {
      kind: "break",
      guard: this.#maybe((context as parsed.BreakStatementContext).expression()),
      ...span,
    };
  }

  /** A statement up to its block or its full stop. */
  #head(context: ParserRuleContext): Span {
    let last = context.start!;
    for (const child of context.children) {
      if (child instanceof parsed.BlockContext) break;
      if (child instanceof ParserRuleContext) last = child.stop!;
      else if (child instanceof TerminalNode) {
        if (child.symbol.type === AroParser.LBRACE || child.symbol.type === AroParser.DOT) break;
        last = child.symbol;
      }
    }
    return this.between(context.start!, last);
  }

  #maybe(context: parsed.ExpressionContext | null | undefined): Expression | undefined {
    return context ? this.expression(context) : undefined;
  }

  #verb(context: parsed.VerbContext): SentenceNode["verb"] {
    const { start, end } = this.span(context);
    return { text: context.start!.text!.replace(/[<>\s]/g, ""), start, end };
  }

  sentence(context: parsed.SentenceContext): SentenceNode {
    const clauses: Clause[] = [];
    const modifiers: string[] = [];
    const conditions: { where?: Expression; when?: Expression } = {};
    let type: string | undefined;

    const written = this.#maybe(context.expression());
    const [result, following] = written ? splitAtIn(written) : [];
    if (following) clauses.push(following);
    for (const clause of context.clause()) {
      const span = this.span(clause);
      const opener = clause.start!.text!.toLowerCase();
      if (clause instanceof parsed.ObjectClauseContext) {
        const [value, rest] = splitAtIn(this.expression(clause.expression()));
        clauses.push(
          withUnit({
            preposition: opener,
            value,
            unit: clause.UNIT()?.getText(),
            start: span.start,
            end: span.end,
          }),
        );
        if (rest) clauses.push(rest);
      } else if (clause instanceof parsed.ConditionClauseContext) {
        const word = opener as "where" | "when";
        if (conditions[word])
          this.diagnostics.error(
            `a statement has only one "${word}"`,
            this.source,
            span,
            'join the conditions with "and"',
          );
        conditions[word] = this.expression(clause.expression());
      } else if (clause instanceof parsed.LabelledClauseContext) {
        const noun = clause.noun();
        clauses.push({
          preposition: opener,
          label: clause.WORD().getText(),
          value: noun ? this.noun(noun) : this.literal(clause.stop!),
          ...span,
        });
      } else if (clause instanceof parsed.TypeClauseContext) {
        type = this.text(span).slice("as".length).trim();
      } else if (clause instanceof parsed.ModifierClauseContext) {
        modifiers.push(opener);
        if (clauses.length > 0) clauses.at(-1)!.modifier = opener;
      } else {
        const preposition =
          clause instanceof parsed.OrderClauseContext ? "order by" : (clauses.at(-1)?.preposition ?? "");
        if (!preposition.endsWith("by"))
          this.diagnostics.error('a comma stands only between the keys of a "by"', this.source, span);
        clauses.push({
          preposition,
          value: this.expression((clause as parsed.FurtherClauseContext).expression()),
          ...span,
        });
      }
    }
    const { where, when: guard } = conditions;
    const { start, end } = this.span(context);
    return {
      kind: "sentence",
      verb: this.#verb(context.verb()),
      hasArticle: context.ARTICLE() !== null,
      result,
      clauses,
      modifiers,
      type,
      where,
      guard,
      start,
      end,
    };
  }
}

/** Outside a condition, `in` opens a clause: `Store the <x> in <x-repository>`. */
function splitAtIn(value: Expression): [Expression, Clause | undefined] {
  if (value.kind !== "binary" || value.operator !== "in") return [value, undefined];
  return [value.left, { preposition: "in", value: value.right, start: value.left.end, end: value.end }];
}

/** `for 500ms` means `for 500 ms`. */
function withUnit(clause: Clause): Clause {
  const { value } = clause;
  if (value.kind !== "duration") return clause;
  return {
    ...clause,
    value: { kind: "literal", value: value.amount, start: value.start, end: value.end },
    unit: value.unit,
  };
}
