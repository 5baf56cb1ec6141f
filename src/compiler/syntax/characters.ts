import { type CharStream, type Interval, Token } from "antlr4ng";

/** A lexer's input that counts UTF-16 units, as JavaScript does. ANTLR's own counts code points, and copies the text. */
export class Characters implements CharStream {
  name = "";
  index = 0;
  readonly size: number;
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
    this.size = text.length;
  }

  LA(offset: number): number {
    const at = this.index + (offset > 0 ? offset - 1 : offset);
    return at >= 0 && at < this.size ? this.#text.charCodeAt(at) : Token.EOF;
  }

  consume(): void {
    this.index++;
  }

  seek(index: number): void {
    this.index = Math.min(index, this.size);
  }

  reset(): void {
    this.index = 0;
  }

  mark(): number {
    return -1;
  }

  release(): void {}

  getTextFromRange(start: number, stop: number): string {
    return this.#text.slice(start, stop + 1);
  }

  getTextFromInterval({ start, stop }: Interval): string {
    return this.getTextFromRange(start, stop);
  }

  getSourceName(): string {
    return this.name;
  }

  toString(): string {
    return this.#text;
  }
}
