/** Finds how the shell would read the text at each point where a command has `${…}`. */

/** `number` is inside arithmetic, and `verbatim` inside a here-document whose delimiter is quoted. */
export type Place = "bare" | "single" | "ansi" | "double" | "number" | "verbatim";

type Context = "'" | "$'" | '"' | "`" | "(" | "((" | "#" | HereDocument;

interface HereDocument {
  readonly delimiter: string;
  readonly quoted: boolean;
}

const HERE_DOCUMENT = /^<<-?[ \t]*(['"\\]?)([^\s'";&|<>()]+)['"]?/;

/** Follows the quotes in the pieces of one command. */
export class ShellScanner {
  readonly #open: Context[] = [];
  readonly #announced: HereDocument[] = [];
  #startsWord = true;

  get place(): Place {
    const context = this.#open.at(-1);
    if (typeof context === "object") return context.quoted ? "verbatim" : "double";
    if (context === "'") return "single";
    if (context === "$'") return "ansi";
    if (this.#open.findLast((outer) => outer !== '"') === "((") return "number";
    return context === '"' ? "double" : "bare";
  }

  /** Reads the text up to a value. Gives it back, with a last `\` or `$` escaped so that it leaves the value alone. */
  read(piece: string): string {
    let dangles = false;
    for (let at = 0; at < piece.length;) {
      const rest = piece.slice(at);
      dangles = (rest === "\\" || (rest === "$" && this.place !== "ansi")) && this.place !== "single";
      at += this.#step(rest);
    }
    this.#startsWord = false;
    return dangles ? `${piece.slice(0, -1)}\\${piece.at(-1)}` : piece;
  }

  /** Gives the number of characters that it took. */
  #step(rest: string): number {
    const context = this.#open.at(-1);
    const [first] = rest;
    const startsWord = this.#startsWord;
    this.#startsWord = /[\s;&|(]/.test(first);
    if (context === "#") return first === "\n" ? this.#leave(0) : 1;
    if (context === "'") return first === "'" ? this.#leave(1) : 1;
    if (typeof context === "object") {
      const line = /^\n\t*(.*)/.exec(rest);
      if (line?.[1] === context.delimiter) return this.#leave(line[0].length);
      if (context.quoted) return 1;
    }
    if (first === "\\") return 2;
    if (context === "$'") return first === "'" ? this.#leave(1) : 1;
    if (rest.startsWith("$$")) return 2;
    if (rest.startsWith("$((")) return this.#enter(3, "((", "((");
    if (rest.startsWith("$(")) return this.#enter(2, "(");
    if (first === "`") return context === "`" ? this.#leave(1) : this.#enter(1, "`");
    if (typeof context === "object") return 1;
    if (first === '"') return context === '"' ? this.#leave(1) : this.#enter(1, '"');
    if (context === '"') return 1;
    if (first === ")") return context === "(" || context === "((" ? this.#leave(1) : 1;
    if (context === "((") return first === "(" ? this.#enter(1, "((") : 1;
    return this.#stepUnquoted(rest, startsWord);
  }

  #stepUnquoted(rest: string, startsWord: boolean): number {
    if (rest.startsWith("((")) return this.#enter(2, "((", "((");
    if (rest.startsWith("$'")) return this.#enter(2, "$'");
    const [first] = rest;
    if (first === "(" || first === "'" || (first === "#" && startsWord)) return this.#enter(1, first);
    if (first === "\n" && this.#announced.length > 0) return this.#enter(0, this.#announced.shift()!);
    if (rest.startsWith("<<<")) return 3;
    const here = HERE_DOCUMENT.exec(rest);
    if (here) this.#announced.push({ delimiter: here[2], quoted: here[1] !== "" });
    return here?.[0].length ?? 1;
  }

  #enter(length: number, ...contexts: Context[]): number {
    this.#open.push(...contexts);
    return length;
  }

  #leave(length: number): number {
    this.#open.pop();
    return length;
  }
}
