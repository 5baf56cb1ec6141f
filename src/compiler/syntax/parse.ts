import {
  BailErrorStrategy,
  CommonTokenStream,
  ParseCancellationException,
  type ParserRuleContext,
  PredictionMode,
  type Token,
} from "antlr4ng";
import type { Diagnostics } from "../diagnostics.ts";
import { AroLexer } from "../generated/AroLexer.ts";
import { AroParser, type FeatureSetContext } from "../generated/AroParser.ts";
import type { Source, Span } from "../project/source.ts";
import { Characters } from "./characters.ts";
import { Recovery } from "./recovery.ts";
import { StatementBuilder } from "./statement-builder.ts";
import type { Expression, FileNode } from "./tree.ts";

export const MAX_NESTING = 100;

/** The quick first attempt, which gives up at any doubt. */
class Impatience extends BailErrorStrategy {
  override reportError(): void {}
}

/** Builds each feature set's syntax tree as soon as it is parsed, so that its far larger parse tree dies young. */
class BuildingParser extends AroParser {
  readonly #builder: StatementBuilder;

  constructor(tokens: CommonTokenStream, builder: StatementBuilder) {
    super(tokens);
    this.#builder = builder;
  }

  override featureSet(): FeatureSetContext {
    const context = super.featureSet();
    this.#builder.takeFeatureSet(context);
    return context;
  }
}

/** Parses part of a source with one rule of the grammar. Gives no tree for text that is nested too deeply. */
export function parseWith<Tree extends ParserRuleContext>(
  rule: (parser: AroParser) => Tree,
  source: Source,
  diagnostics: Diagnostics,
  part: Span = { start: 0, end: source.text.length },
): { tree: Tree | undefined; builder: StatementBuilder } {
  const text = source.text.slice(part.start, part.end);
  const builder = new StatementBuilder(source, diagnostics, part.start);
  const lexer = new AroLexer(new Characters(text));
  lexer.removeErrorListeners();
  const tokens = new CommonTokenStream(lexer);
  tokens.fill();
  const tooDeep = firstTooDeep(tokens.getTokens());
  if (tooDeep) {
    diagnostics.error(
      `brackets are nested more than ${MAX_NESTING} deep`,
      source,
      builder.between(tooDeep, tooDeep),
    );
    return { tree: undefined, builder };
  }

  const parser = new BuildingParser(tokens, builder);
  parser.removeErrorListeners();
  parser.errorHandler = new Impatience();
  parser.interpreter.predictionMode = PredictionMode.SLL;
  try {
    return { tree: rule(parser), builder };
  } catch (error) {
    if (!(error instanceof ParseCancellationException)) throw error;
  }

  const recovery = new Recovery(({ message, hint, token, after }) => {
    const span = builder.between(token, token);
    diagnostics.error(message, source, after ? { start: span.end, end: span.end } : span, hint);
  });
  parser.reset();
  tokens.seek(0);
  parser.errorHandler = recovery;
  parser.interpreter.predictionMode = PredictionMode.LL;
  builder.broken = recovery.broken;
  return { tree: rule(parser), builder };
}

function firstTooDeep(tokens: readonly Token[]): Token | undefined {
  let depth = 0;
  return tokens.find(({ type }) => {
    if (type === AroParser.RPAREN || type === AroParser.RBRACKET || type === AroParser.RBRACE)
      depth = Math.max(0, depth - 1);
    const opens =
      type === AroParser.LPAREN ||
      type === AroParser.LBRACKET ||
      type === AroParser.LBRACE ||
      type === AroParser.INTERPOLATION;
    return opens && ++depth > MAX_NESTING;
  });
}

/** With `script`, statements may also stand outside feature sets. */
export function parseFile(source: Source, diagnostics: Diagnostics, script = false): FileNode {
  const { tree, builder } = parseWith(
    (parser) => (script ? parser.script() : parser.file()),
    source,
    diagnostics,
  );
  return tree ? builder.file(tree) : { source, imports: [], featureSets: [], statements: [] };
}

/** Undefined after a syntax error. */
export function parseExpression(
  source: Source,
  diagnostics: Diagnostics,
  part?: Span,
): Expression | undefined {
  const errors = diagnostics.errorCount;
  const { tree, builder } = parseWith((parser) => parser.soleExpression(), source, diagnostics, part);
  return tree && diagnostics.errorCount === errors ? builder.expression(tree.expression()) : undefined;
}
