import type { Capabilities } from "./capabilities.ts";
import { truncated } from "./cells.ts";
import type { Dialogue } from "./interview.ts";
import type { Key } from "./keys.ts";
import type { View } from "./screen.ts";
import { styled } from "./styling.ts";

const MOST_SHOWN = 10;

/** A list to choose from, which scrolls. Its answer is the positions of what was chosen. */
export class Menu implements Dialogue<number[]> {
  readonly isBlank = true;
  readonly #label: string;
  readonly #options: readonly string[];
  readonly #terminal: Capabilities;
  /** Undefined where only one may be chosen. */
  readonly #marked: Set<number> | undefined;
  #current = 0;
  #top = 0;

  constructor(label: string, options: readonly string[], several: boolean, terminal: Capabilities) {
    this.#label = label;
    this.#options = options;
    this.#terminal = terminal;
    this.#marked = several ? new Set() : undefined;
  }

  get #height(): number {
    return Math.max(1, Math.min(MOST_SHOWN, this.#terminal.rows - 2));
  }

  get answer(): number[] {
    return this.#marked ? [...this.#marked].sort((left, right) => left - right) : [this.#current];
  }

  get summary(): string {
    return this.#label + this.answer.map((at) => this.#options[at]).join(", ");
  }

  get view(): View {
    const { columns, depth } = this.#terminal;
    const [options, height, current] = [this.#options, this.#height, this.#current];
    this.#top = Math.max(0, Math.min(this.#top, current, options.length - height), current - height + 1);
    const lines = options.slice(this.#top, this.#top + height).map((option, offset) => {
      const at = this.#top + offset;
      const line = (this.#marked ? (this.#marked.has(at) ? "[x] " : "[ ] ") : "") + option;
      return at === current ? styled(`❯ ${line}`, depth > 0 ? "1;36" : "") : `  ${line}`;
    });
    const hints = [
      options.length > height && `${current + 1}/${options.length}`,
      "↑↓ move",
      this.#marked && "space marks",
      "enter accepts",
    ];
    lines.push(styled(hints.filter(Boolean).join(" · "), depth > 0 ? "2" : ""));
    return { text: [this.#label.trimEnd(), ...lines.map((line) => truncated(line, columns))].join("\n") };
  }

  press(key: Key): void {
    const count = this.#options.length;
    if (key === " " && this.#marked && !this.#marked.delete(this.#current)) this.#marked.add(this.#current);
    else if (key === "up" || key === "k") this.#current = (this.#current + count - 1) % count;
    else if (key === "down" || key === "j") this.#current = (this.#current + 1) % count;
    else if (key === "home") this.#current = 0;
    else if (key === "end") this.#current = count - 1;
    else if (key === "pageup") this.#current = Math.max(0, this.#current - this.#height);
    else if (key === "pagedown") this.#current = Math.min(count - 1, this.#current + this.#height);
  }
}
