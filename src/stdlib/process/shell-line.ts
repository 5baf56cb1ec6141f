/**
 * A command for the shell. Values never become part of its text: the shell gets them as parameters, and the text
 * refers to those, so that nothing in a value can be read as syntax.
 */
import { Fault, isList, type List, mismatch, text, type Value } from "../../vm/index.ts";
import type { Place } from "./places.ts";

const NEEDS_QUOTES = /^$|[^\p{L}\p{N}_@%+=:,./-]/u;
/** A part of a word. One expression for the whole word would fill V8's stack on a long one. */
const PIECE = /"([^"]*)"|'([^']*)'|[^\s"']+|\S/g;
const POSIX_SHELL = /(?:^|\/)(?:ba|da|a|z|k|mk|ya|po)?sh$/;

export class ShellLine {
  /** What a person would type for the same effect. */
  shown = "";
  #script = "";
  readonly #values: string[] = [];

  /** Adds text that the shell reads as it is. */
  addCode(code: string): void {
    this.shown += code;
    this.#script += code;
  }

  addValue(value: Value, place: Place): void {
    if (place === "bare" && isList(value)) {
      for (const [at, item] of value.entries()) {
        if (at > 0) this.addCode(" ");
        this.addValue(text(item), place);
      }
      return;
    }
    const word = text(value);
    if (place === "number") {
      // Shell arithmetic runs what it finds in a variable.
      if (!/^-?\d+$/.test(word)) throw mismatch("a value in shell arithmetic", "a whole number", value);
      return this.addCode(word);
    }
    const variable = `\${_aro${this.#values.push(word)}}`;
    const inSingles = word.replaceAll("'", String.raw`'\''`);
    const forms: Partial<Record<Place, [script: string, shown: string]>> = {
      single: [`'"${variable}"'`, inSingles],
      ansi: [`'"${variable}"$'`, word.replaceAll(/['\\]/g, String.raw`\$&`)],
      double: [variable, word.replaceAll(/["$`\\]/g, String.raw`\$&`)],
    };
    const [script, shown] = forms[place] ?? [
      `"${variable}"`,
      NEEDS_QUOTES.test(word) ? `'${inSingles}'` : word,
    ];
    this.#script += script;
    this.shown += shown;
  }

  addArguments(items: List): void {
    if (this.shown !== "" && items.length > 0) this.addCode(" ");
    this.addValue(items, "bare");
  }

  /** Adds a text as arguments: spaces part them, except inside quotes, and nothing else is special. */
  addWords(words: string): void {
    const items: string[] = [];
    let end = -1;
    for (const { 0: piece, 1: inDoubles, 2: inSingles, index } of words.matchAll(PIECE)) {
      if (index !== end) items.push("");
      items[items.length - 1] += inDoubles ?? inSingles ?? piece;
      end = index + piece.length;
    }
    this.addArguments(items);
  }

  argumentsFor(shell: string): string[] {
    if (this.shown.trim() === "") throw new Fault("the command is empty");
    if (this.shown.includes("\0")) throw new Fault("a command cannot hold a NUL character");
    if (this.#values.length === 0) return ["-c", this.#script];
    if (!POSIX_SHELL.test(shell))
      throw new Fault(
        `values can be quoted only for a POSIX shell, and not for ${shell}; pass them in "environment"`,
      );
    const names = this.#values.map((_value, at) => `_aro${at + 1}=\${${at + 1}}`);
    return ["-c", `${names.join(" ")}; set --; ${this.#script}`, shell, ...this.#values];
  }
}
