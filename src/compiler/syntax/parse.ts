import {
  BailErrorStrategy,
  ParseCancellationException,
  type ParserRuleContext,
  PredictionMode,
} from "antlr4ng";
import type { Diagnostics } from "../diagnostics.ts";
import { AroParser, type FeatureSetContext } from "../generated/AroParser.ts";
import { PARSER_TABLE } from "../generated/tables.ts";
import type { Source, Span } from "../project/source.ts";
import { Recovery } from "./recovery.ts";
import { parserShortcut } from "./shortcuts.ts";
import { StatementBuilder } from "./statement-builder.ts";
import { NestedTooDeeply, Tokens } from "./token-stream.ts";
import type { Expression, FileNode } from "./tree.ts";

const speedUp = parserShortcut(PARSER_TABLE);

/** The quick first attempt, which gives up at any doubt. */
class Impatience extends BailErrorStrategy {
  override reportError(): void {}
}

/** Builds each feature set's syntax tree as soon as it is parsed, so that its far larger parse tree dies young. */
class BuildingParser extends AroParser {
  readonly #take: (context: FeatureSetContext) => void;

  constructor(tokens: Tokens, take: (context: FeatureSetContext) => void) {
    super(tokens);
    this.removeErrorListeners();
    this.#take = take;
  }

  override featureSet(): FeatureSetContext {
    const context = super.featureSet();
    this.#take(context);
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
  try {
    return {
      tree: parseQuickly(rule, text, builder) ?? parseWithRecovery(rule, text, builder, source, diagnostics),
      builder,
    };
  } catch (error) {
    if (!(error instanceof NestedTooDeeply)) throw error;
    diagnostics.error(error.message, source, builder.between(error.token, error.token));
    return { tree: undefined, builder };
  }
}

function parseQuickly<Tree>(
  rule: (parser: AroParser) => Tree,
  text: string,
  builder: StatementBuilder,
): Tree | undefined {
  const tokens = new Tokens(text);
  const parser = new BuildingParser(tokens, (context) => {
    builder.takeFeatureSet(context);
    tokens.forgetConsumed();
  });
  speedUp(parser);
  parser.errorHandler = new Impatience();
  parser.interpreter.predictionMode = PredictionMode.SLL;
  try {
    return rule(parser);
  } catch (error) {
    if (error instanceof ParseCancellationException) return undefined;
    throw error;
  }
}

function parseWithRecovery<Tree>(
  rule: (parser: AroParser) => Tree,
  text: string,
  builder: StatementBuilder,
  source: Source,
  diagnostics: Diagnostics,
): Tree {
  const recovery = new Recovery(({ message, hint, token, after }) => {
    const span = builder.between(token, token);
    diagnostics.error(message, source, after ? { start: span.end, end: span.end } : span, hint);
  });
  const tokens = new Tokens(text);
  tokens.fill();
  const parser = new BuildingParser(tokens, (context) => builder.takeFeatureSet(context));
  parser.errorHandler = recovery;
  builder.broken = recovery.broken;
  return rule(parser);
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
