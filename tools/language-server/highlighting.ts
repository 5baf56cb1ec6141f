/** Semantic tokens. They come from the lexer, so a file that does not parse is still coloured. */
import { SemanticTokensBuilder, type SemanticTokens } from "vscode-languageserver";
import type { Source, Span } from "../../src/compiler/project/source.ts";
import type { Lexeme } from "../../src/compiler/syntax/tokens.ts";
import { statementsIn } from "../../src/compiler/syntax/tree.ts";
import { type Analysis, positionOf } from "./analysis.ts";
import { headerParts } from "./occurrences.ts";

const TYPES = [
  "keyword",
  "function",
  "variable",
  "parameter",
  "property",
  "type",
  "class",
  "namespace",
  "event",
  "string",
  "regexp",
  "number",
  "operator",
  "comment",
] as const;
type Type = (typeof TYPES)[number];

export const LEGEND = { tokenTypes: [...TYPES], tokenModifiers: ["declaration"] };

const BY_KIND: readonly (readonly [RegExp, Type | undefined])[] = [
  [/STRING/, "string"],
  [/^REGEX$/, "regexp"],
  [/^(?:INT|FLOAT|DURATION)$/, "number"],
  [/^(?:QUALIFIER_TEXT|MEMBER)$/, "property"],
  [/^(?:PIPE|BAR|JOIN|PLUS|MINUS|STAR|SLASH|PERCENT|EQUAL|NOT_EQUAL|ORDERING)$/, "operator"],
  [
    /^(?:WORD|DOTTED_WORD|NOUN_CLOSE|DOT|COMMA|COLON|[LR](?:PAREN|BRACKET|BRACE)|INTERPOLATION|STRAY|UNCLOSED_\w+)$/,
    undefined,
  ],
  [/./, "keyword"],
];

export function highlight(analysis: Analysis, source: Source): SemanticTokens {
  const builder = new SemanticTokensBuilder();
  let painted = 0;
  const paint = ({ start, end }: Span, type: Type | undefined, declares = false): void => {
    if (type === undefined || start < painted) return;
    painted = end;
    // Not every editor takes a token that spans lines.
    for (const { 0: part, index } of source.text.slice(start, end).matchAll(/\S(?:.*\S)?/g)) {
      const { line, character } = positionOf(source, start + index);
      builder.push(line, character, part.length, TYPES.indexOf(type), Number(declares));
    }
  };

  const known = knownSpans(analysis, source);
  const tokens = analysis.tokensOf(source);
  let end = 0;
  tokens.forEach((token, at) => {
    if (token.start > end) paint({ start: end, end: token.start }, "comment");
    end = token.end;
    const isNoun = token.kind === "NOUN" || token.kind === "NOUN_OPEN";
    const span = isNoun
      ? { start: token.end - 1 - token.text.slice(1, -1).trimStart().length, end: token.end - 1 }
      : token;
    const special = known.get(span.start) ?? known.get(token.start);
    if (special) paint(special, special.type, special.declares);
    else if (token.kind === "UNCLOSED_COMMENT")
      paint({ start: token.start, end: source.text.length }, "comment");
    else paint(span, isNoun ? nounType(analysis, token) : wordType(analysis, token, tokens[at + 1]));
  });
  paint({ start: end, end: source.text.length }, "comment");
  return builder.build();
}

function nounType({ application }: Analysis, { text }: Lexeme): Type {
  if (application.lexicon.object(text.slice(1, -1).trim())) return "namespace";
  return /^<\s*\p{Lu}/u.test(text) ? "type" : "variable";
}

function wordType(
  { application }: Analysis,
  { kind, text }: Lexeme,
  next: Lexeme | undefined,
): Type | undefined {
  if (next?.kind === "COLON" && kind !== "STRING") return "property";
  if (kind === "WORD" && /^\p{Lu}/u.test(text) && application.lexicon.actionsFor(text).length > 0)
    return "function";
  return BY_KIND.find(([pattern]) => pattern.test(kind))![1];
}

/** What only the parser and the checker can tell, by where it starts. */
function knownSpans(
  analysis: Analysis,
  source: Source,
): Map<number, Span & { type: Type; declares: boolean }> {
  const known = new Map<number, Span & { type: Type; declares: boolean }>();
  const add = ({ start, end }: Span, type: Type, declares = false): unknown =>
    known.set(start, { start, end, type, declares });
  for (const each of analysis.occurrences) {
    if (each.source !== source) continue;
    if (each.kind === "event") add(each, "event");
    if (each.kind === "variable" || each.kind === "input")
      add(each, each.kind === "input" ? "parameter" : "variable", each.defines);
  }
  for (const featureSet of analysis.featureSetsIn(source)) {
    const { name, activity } = headerParts(featureSet);
    add(name, "class", true);
    add(activity, "namespace");
    for (const statement of statementsIn(featureSet.body))
      if ("verb" in statement) add(statement.verb, "function");
  }
  return known;
}
