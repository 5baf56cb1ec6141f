import { CommonTokenStream, type Token } from "antlr4ng";
import { AroLexer } from "../generated/AroLexer.ts";
import { LEXER_TABLE } from "../generated/tables.ts";
import { Characters } from "./characters.ts";
import { lexerShortcut } from "./shortcuts.ts";

export const MAX_NESTING = 100;

const speedUp = lexerShortcut(LEXER_TABLE);

export class NestedTooDeeply extends Error {
  readonly token: Token;

  constructor(token: Token) {
    super(`brackets are nested more than ${MAX_NESTING} deep`);
    this.token = token;
  }
}

class NestingLexer extends AroLexer {
  #depth = 0;

  override emitToken(token: Token): void {
    const { type } = token;
    if (type === AroLexer.RPAREN || type === AroLexer.RBRACKET || type === AroLexer.RBRACE)
      this.#depth = Math.max(0, this.#depth - 1);
    const opens =
      type === AroLexer.LPAREN ||
      type === AroLexer.LBRACKET ||
      type === AroLexer.LBRACE ||
      type === AroLexer.INTERPOLATION;
    if (opens && ++this.#depth > MAX_NESTING) throw new NestedTooDeeply(token);
    super.emitToken(token);
  }
}

/** The tokens of a text, read as the parser asks for them. */
export class Tokens extends CommonTokenStream {
  #kept = 0;

  constructor(text: string) {
    const lexer = new NestingLexer(new Characters(text));
    lexer.removeErrorListeners();
    speedUp(lexer);
    super(lexer);
  }

  /** Lets go of the tokens before the last one consumed, for a parser that will never go back. */
  forgetConsumed(): void {
    const last = Math.max(0, this.index - 1);
    this.tokens.fill(this.tokens[0], this.#kept, last);
    this.#kept = last;
  }
}
