/** The commands of a prompt: finding, listing and running them. */
import { nearest } from "../../src/vm/index.ts";
import { columns } from "../aro/wording.ts";

export interface PromptCommand {
  /** The usual name, and then its short form and others. */
  readonly names: readonly string[];
  readonly operand?: string;
  readonly summary: string;
  run(operand: string): unknown;
}

export class Commands {
  readonly #all: readonly PromptCommand[];

  constructor(all: readonly PromptCommand[]) {
    this.#all = all;
  }

  get names(): string[] {
    return this.#all.map(({ names }) => names[0]);
  }

  /** Runs the command that the line starts with. */
  run(line: string): unknown {
    const [name] = line.split(/\s/, 1);
    const command = this.#all.find(({ names }) => names.includes(name));
    if (command) return command.run(line.slice(name.length).trim());
    const near = nearest(name, this.names);
    const help = this.names.find((known) => known.endsWith("help"));
    throw new Error(
      `there is no command ${name}; ${near ? `did you mean ${near}?` : `"${help}" lists them`}`,
    );
  }

  table(): string {
    const rows = this.#all.map(({ names, operand = "", summary }) => [
      `${names.slice(0, 2).join(", ")} ${operand}`,
      summary,
    ]);
    return columns(rows, "");
  }
}
