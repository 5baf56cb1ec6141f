import { Lexer, type Token } from "antlr4ng";

/** After one of these a slash divides; anywhere else it opens a regular expression. */
const ENDS_OPERAND =
  /^(?:NOUN|NOUN_CLOSE|INT|FLOAT|DURATION|WORD|DOTTED_WORD|MEMBER|UNIT|ARTICLE|STRING|STRING_CLOSE|RAW_STRING|RPAREN|RBRACKET)$/;

/** The little context that the lexer grammar needs: the previous token and the depth of braces. */
export abstract class LexerBase extends Lexer {
  #previous = 0;

  override emitToken(token: Token): void {
    this.#previous = token.type;
    super.emitToken(token);
  }

  #previousName(): string {
    return this.vocabulary.getSymbolicName(this.#previous) ?? "";
  }

  protected expectsOperand(): boolean {
    return !ENDS_OPERAND.test(this.#previousName());
  }

  protected startsImport(): boolean {
    return this.modeStack.length === 0 && /^(?:|IMPORT|RBRACE)$/.test(this.#previousName());
  }

  protected closeBrace(): void {
    if (this.modeStack.length > 0) this.popMode();
  }
}
