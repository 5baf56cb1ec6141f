/** The lexer's view of a text, for tools that work on what may not parse. */
import { AroLexer } from "../generated/AroLexer.ts";
import type { Span } from "../project/source.ts";
import { Characters } from "./characters.ts";

export interface Lexeme extends Span {
  /** Its name in the lexer grammar, such as "NOUN". */
  readonly kind: string;
  readonly text: string;
}

/** What lies between them is blank or a comment. */
export function tokenise(text: string): Lexeme[] {
  const lexer = new AroLexer(new Characters(text));
  lexer.removeErrorListeners();
  return lexer.getAllTokens().map(({ type, start, stop }) => ({
    kind: lexer.vocabulary.getSymbolicName(type) ?? "",
    text: text.slice(start, stop + 1),
    start,
    end: stop + 1,
  }));
}

/** 1 for a token that opens a bracket of any shape, -1 for one that closes it, otherwise 0. */
export function nesting({ kind }: Lexeme): number {
  if (/^(?:LBRACE|LBRACKET|LPAREN|INTERPOLATION)$/.test(kind)) return 1;
  return /^(?:RBRACE|RBRACKET|RPAREN)$/.test(kind) ? -1 : 0;
}
