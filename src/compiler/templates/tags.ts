/** Reads what stands between `{{` and `}}`, with the language's own parser. */
import { type ParserRuleContext, Token } from "antlr4ng";
import { Diagnostics } from "../diagnostics.ts";
import { AroParser, type LoopTagContext, TagContext } from "../generated/AroParser.ts";
import type { Source, Span } from "../project/source.ts";
import { parseWith } from "../syntax/parse.ts";
import type { StatementBuilder } from "../syntax/statement-builder.ts";
import type { EachNode, Noun, RangeNode } from "../syntax/tree.ts";
import type { Tag } from "./tree.ts";

const OPENS_BLOCK = [
  AroParser.FOR,
  AroParser.PARALLEL,
  AroParser.WHILE,
  AroParser.MATCH,
  AroParser.IF,
  AroParser.WHEN,
];
const FOLLOWS_VERB = [AroParser.ARTICLE, AroParser.NOUN, AroParser.NOUN_OPEN, AroParser.STRING];

/** Undefined after a syntax error. */
export function parseTag(source: Source, inside: Span, diagnostics: Diagnostics): Tag | undefined {
  const found = new Diagnostics();
  const { tree, builder } = parseWith(
    (parser) => (holdsStatements(parser) ? parser.tagStatements() : parser.tag()),
    source,
    found,
    inside,
  );
  let tag: Tag | undefined;
  if (tree && found.errorCount === 0)
    tag =
      tree instanceof TagContext ? build(tree, builder) : { kind: "statements", block: builder.block(tree) };
  for (const { message, span, hint } of found.sorted())
    diagnostics.error(message.replace("the end of the file", "the end of the tag"), source, span, hint);
  return tag;
}

/** Deciding this beforehand lets a mistake be explained as one in a statement or as one in a value. */
function holdsStatements({ tokenStream }: AroParser): boolean {
  const [first, second] = [tokenStream.LA(1), tokenStream.LA(2)];
  if (first === Token.EOF || (first === AroParser.WORD && FOLLOWS_VERB.includes(second))) return true;
  const last = tokenStream.get(tokenStream.size - 2).type;
  return last === AroParser.DOT || (last === AroParser.RBRACE && OPENS_BLOCK.includes(first));
}

function build(context: TagContext, builder: StatementBuilder): Tag {
  const braced = (context.getChild(0) as ParserRuleContext).stop?.type === AroParser.LBRACE;
  const loop = context.loopTag();
  if (loop) return { kind: "loop", braced, head: loopHead(loop, builder) };
  const when = context.whenTag();
  if (when)
    return { kind: when.IF() ? "if" : "when", braced, condition: builder.expression(when.expression()) };
  const other = context.elseTag();
  if (other) {
    const condition = other.expression();
    return { kind: "else", braced, condition: condition ? builder.expression(condition) : undefined };
  }
  const output = context.outputTag();
  if (!output) return { kind: "end", braced: true };
  const span = builder.span(output);
  if (builder.text(span).toLowerCase() === "end") return { kind: "end", braced: false };
  const filters = output.tagFilter().map((filter) => ({
    word: filter.word().getText(),
    operands: filter.expression().map((operand) => builder.expression(operand)),
    ...builder.span(filter),
  }));
  return { kind: "output", value: builder.expression(output.expression()), filters, ...span };
}

function loopHead(context: LoopTagContext, builder: StatementBuilder): EachNode | RangeNode {
  const [item, position] = context.loopName().map((written): Noun => {
    const span = builder.span(written);
    const name = builder.text(span).replace(/[<>\s]/g, "");
    return { kind: "noun", name, qualifier: undefined, quoted: undefined, bare: false, ...span };
  });
  const [first, second] = context.expression().map((expression) => builder.expression(expression));
  const span = { start: builder.span(context).start, end: (second ?? first).end };
  if (context.FROM()) return { kind: "range", item, low: first, high: second, body: [], ...span };
  return {
    kind: "each",
    parallel: false,
    item,
    position,
    items: first,
    concurrency: undefined,
    filter: second,
    body: [],
    ...span,
  };
}
