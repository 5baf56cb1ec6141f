import { graphemes } from "../../vm/index.ts";
import type { Dialogue } from "./interview.ts";
import { isCharacter, type Key } from "./keys.ts";
import type { View } from "./screen.ts";

/** A line being typed, with the keys that shells have. */
export class LineEditor implements Dialogue<string> {
  readonly #label: string;
  readonly #hidden: boolean;
  #before = "";
  #after = "";

  constructor(label: string, hidden: boolean) {
    this.#label = label;
    this.#hidden = hidden;
  }

  get answer(): string {
    return this.#before + this.#after;
  }

  get isBlank(): boolean {
    return this.answer === "";
  }

  get view(): View {
    return { text: this.summary, caret: this.#label + (this.#hidden ? "" : this.#before) };
  }

  get summary(): string {
    return this.#label + (this.#hidden ? "" : this.answer);
  }

  press(key: Key): void {
    if (isCharacter(key)) this.#before += key;
    else [this.#before, this.#after] = edited(this.#before, this.#after, key);
  }
}

function edited(before: string, after: string, key: Key): [string, string] {
  const last = graphemes(before).at(-1) ?? "";
  const next = graphemes(after).at(0) ?? "";
  const word = before.slice(before.trimEnd().lastIndexOf(" ") + 1);
  const without = (end: string): string => before.slice(0, before.length - end.length);
  const left = (part: string): [string, string] => [without(part), part + after];
  const right = (part: string): [string, string] => [before + part, after.slice(part.length)];
  switch (key) {
    case "left":
    case "ctrl+b":
      return left(last);
    case "right":
    case "ctrl+f":
      return right(next);
    case "ctrl+left":
    case "alt+b":
      return left(word);
    case "ctrl+right":
    case "alt+f":
      return right(/^ *[^ ]*/.exec(after)![0]);
    case "home":
    case "ctrl+a":
      return left(before);
    case "end":
    case "ctrl+e":
      return right(after);
    case "backspace":
      return [without(last), after];
    case "delete":
    case "ctrl+d":
      return [before, after.slice(next.length)];
    case "ctrl+w":
    case "alt+backspace":
      return [without(word), after];
    case "ctrl+u":
      return ["", after];
    case "ctrl+k":
      return [before, ""];
    case "tab":
      return [`${before}\t`, after];
    default:
      return [before, after];
  }
}
