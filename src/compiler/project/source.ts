/** Offsets into a source's text, in UTF-16 units. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A source file, decoded, with "\n" for every line end. */
export class Source {
  /** Relative to the application. */
  readonly path: string;
  readonly text: string;
  #lineStarts: number[] | undefined;

  constructor(path: string, text: string) {
    this.path = path;
    this.text = text;
  }

  get #starts(): number[] {
    return (this.#lineStarts ??= [0, ...Array.from(this.text.matchAll(/\n/g), (match) => match.index + 1)]);
  }

  /** Both count from 1; the column in UTF-16 units. */
  position(offset: number): { line: number; column: number } {
    const starts = this.#starts;
    let low = 0;
    for (let high = starts.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - starts[low] + 1 };
  }

  offset(line: number, column: number): number {
    return Math.min(this.text.length, (this.#starts[line - 1] ?? this.text.length) + column - 1);
  }

  line(number: number): string {
    return this.text.slice(this.#starts[number - 1], (this.#starts[number] ?? this.text.length + 1) - 1);
  }

  /** The text of a span on one line. */
  excerpt({ start, end }: Span): string {
    const text = this.text.slice(start, end);
    if (!text.includes("\n")) return text;
    return text
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean)
      .join(" ");
  }
}
