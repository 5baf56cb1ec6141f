/** Indenting and folding. Both go by the tokens, so the file need not parse. */
import {
  type FoldingRange,
  FoldingRangeKind,
  type FormattingOptions,
  type TextEdit,
} from "vscode-languageserver";
import type { Source, Span } from "../../src/compiler/project/source.ts";
import { type Lexeme, nesting } from "../../src/compiler/syntax/tokens.ts";
import { type Analysis, positionOf, rangeOf } from "./analysis.ts";
import { opensBlock } from "./suggestions.ts";

interface Bracket {
  /** Of the line that closes it. What it holds is one deeper. */
  readonly level: number;
  readonly isBlock: boolean;
}

/** The comments in front of each token, and last those after all of them. */
function commentsAround({ text }: Source, tokens: readonly Lexeme[]): Span[][] {
  return Array.from({ length: tokens.length + 1 }, (_, at) => {
    const from = tokens[at - 1]?.end ?? 0;
    const found = text.slice(from, tokens[at]?.start).matchAll(/\(\*[^]*?\*\)|\/\/.*/g);
    return Array.from(found, ({ 0: comment, index }) => ({
      start: from + index,
      end: from + index + comment.length,
    }));
  });
}

/** It changes only the blanks that start a line, and none at all while a bracket, a string or a comment is open. */
export function indent(
  analysis: Analysis,
  source: Source,
  { insertSpaces, tabSize }: FormattingOptions,
): TextEdit[] {
  const tokens = analysis.tokensOf(source);
  const comments = commentsAround(source, tokens);
  const edits: TextEdit[] = [];
  /** False if something else stands before the offset on its line. */
  const place = (offset: number, level: number): boolean => {
    let start = offset;
    while (source.text[start - 1] === " " || source.text[start - 1] === "\t") start--;
    if (start > 0 && source.text[start - 1] !== "\n") return false;
    const newText = insertSpaces ? " ".repeat(tabSize * level) : "\t".repeat(level);
    if (source.text.slice(start, offset) !== newText)
      edits.push({ range: rangeOf(source, { start, end: offset }), newText });
    return true;
  };

  const open: Bracket[] = [];
  let lineLevel = 0;
  let isInStatement = false;
  for (const [at, token] of tokens.entries()) {
    const around = open.at(-1);
    const step = nesting(token);
    if (token.kind.startsWith("UNCLOSED") || (step < 0 && !around)) return [];
    const inside = (around?.level ?? -1) + 1;
    const isBlock = opensBlock(token, tokens[at - 1]);
    const level = inside + Number(around?.isBlock === true && isInStatement && !isBlock);
    // The lines of a longer comment keep their places, so its first line does too.
    for (const { start, end } of comments[at])
      if (!source.text.slice(start, end).includes("\n")) place(start, level);
    const own = step < 0 ? around!.level : level;
    if (place(token.start, own)) lineLevel = own;
    if (step > 0) open.push({ level: isBlock ? inside : lineLevel, isBlock });
    if (step < 0) open.pop();
    isInStatement = !(token.kind === "DOT" || isBlock || (step < 0 && around!.isBlock));
  }
  return open.length > 0 ? [] : edits;
}

export function folds(analysis: Analysis, source: Source): FoldingRange[] {
  const tokens = analysis.tokensOf(source);
  const lineOf = (offset: number): number => positionOf(source, offset).line;
  const found: FoldingRange[] = commentsAround(source, tokens)
    .flat()
    .map(({ start, end }) => ({
      startLine: lineOf(start),
      endLine: lineOf(end),
      kind: FoldingRangeKind.Comment,
    }));
  const open: Lexeme[] = [];
  for (const token of tokens) {
    if (nesting(token) > 0) open.push(token);
    const opener = nesting(token) < 0 ? open.pop() : undefined;
    // The closing line stays in view.
    if (opener) found.push({ startLine: lineOf(opener.start), endLine: lineOf(token.start) - 1 });
  }
  // An editor takes one fold for each line: the outermost, which closes last.
  const byLine = new Map(
    found.filter(({ startLine, endLine }) => endLine > startLine).map((fold) => [fold.startLine, fold]),
  );
  return [...byLine.values()].sort((left, right) => left.startLine - right.startLine);
}
