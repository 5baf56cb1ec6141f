/** The debugger's prompt. */
import { Lexicon } from "../../src/compiler/check/lexicon.ts";
import { allDomains } from "../../src/stdlib/index.ts";
import { standardOutput } from "../../src/vm/index.ts";
import { columns, usesColour } from "../aro/wording.ts";
import { Commands, type PromptCommand } from "../prompt/commands.ts";
import { among, completeCode } from "../prompt/completion.ts";
import { causeOf, isWritable, Rejection } from "../prompt/input.ts";
import { INTERRUPTED, LineEditor } from "../prompt/line-editor.ts";
import { literal, spreadLiteral } from "../prompt/literal.ts";
import { atLine, atName, findFile, type Location } from "./breakpoints.ts";
import type { Breakpoint, Debugger, Motion, Stop } from "./debugger.ts";
import type { Frame } from "./frame.ts";
import type { Target } from "./target.ts";

const LISTED_AROUND = 4;
const SHOWN_FRAMES = 50;

export class DebugPrompt {
  readonly #debugger: Debugger;
  readonly #target: Target;
  readonly #editor = new LineEditor((line) => this.#complete(line));
  readonly #lexicon = new Lexicon();
  #frames: Frame[] = [];
  #selected = 0;
  /** What an empty line repeats. */
  #lastMotion = "";

  readonly #commands = new Commands([
    this.#motion(["next", "n"], "next", "run this statement"),
    this.#motion(["step", "s"], "step", "run this statement, entering an action or a handler"),
    this.#motion(["out", "o", "finish", "stepout"], "out", "run until this feature set ends"),
    this.#motion(["continue", "c"], "continue", "run until a breakpoint, a failure or Ctrl-C"),
    {
      names: ["break", "b", "bl"],
      operand: "[place] [if condition]",
      summary: "stop at a line, file:line, feature set or verb; alone, list breakpoints",
      run: (place) => this.#break(place),
    },
    {
      names: ["delete", "d"],
      operand: "[number]",
      summary: "remove a breakpoint, or all",
      run: (id) => this.#delete(id),
    },
    {
      names: ["print", "p"],
      operand: "expression",
      summary: "evaluate an expression or a statement",
      run: (text) => this.#print(text),
    },
    { names: ["vars", "v"], summary: "show the variables", run: () => this.#showVariables() },
    { names: ["where", "bt"], summary: "show the chain of feature sets", run: () => this.#showChain() },
    {
      names: ["frame", "f"],
      operand: "number",
      summary: "look at another feature set of the chain",
      run: (at) => this.#select(at),
    },
    { names: ["list", "l"], summary: "show the source around the statement", run: () => this.#list() },
    {
      names: ["failures"],
      operand: "on|off",
      summary: "whether to stop at a failing statement",
      run: (word) => this.#failures(word),
    },
    { names: ["help", "h"], summary: "show this", run: () => this.#help() },
    { names: ["quit", "q"], summary: "shut the application down", run: () => this.#debugger.quit() },
  ]);

  constructor(debug: Debugger, target: Target) {
    this.#debugger = debug;
    this.#target = target;
    debug.onStop = (stop) => void this.#converse(stop);
  }

  /** With breakpoints the program runs to the first; without, it stops before its first statement. */
  async begin(places: readonly string[]): Promise<void> {
    for (const domain of await allDomains()) this.#lexicon.add(domain);
    for (const place of places) await this.#break(place);
    if (places.length === 0) this.#debugger.stopOnEntry();
    if (this.#editor.isTerminal) this.#say('"help" lists the commands.');
    process.on("SIGINT", () => this.#debugger.pause()).once("SIGTERM", () => this.#debugger.quit());
  }

  async #converse(stop: Stop): Promise<void> {
    this.#frames = stop.frame?.chain() ?? [];
    this.#selected = 0;
    if (stop.failure) this.#say(`${stop.failure.message}\n  cause: ${stop.failure.reason}`);
    if (stop.problem) this.#say(`The condition of breakpoint ${stop.breakpoint!.id} failed: ${stop.problem}`);
    const why = {
      entry: "",
      step: "",
      pause: "Paused in ",
      failure: "Failed in ",
      breakpoint: `Breakpoint ${stop.breakpoint?.id} in `,
    };
    if (stop.frame) this.#showPlace(stop.frame, why[stop.reason]);
    else this.#say("Paused; no feature set is running.");
    while (this.#debugger.stop === stop) {
      const line = await this.#editor.ask("(aro) ");
      if (line === undefined) this.#debugger.quit();
      else if (line !== INTERRUPTED)
        await this.#obey(line.trim() || this.#lastMotion).catch((error: unknown) => this.#complain(error));
    }
  }

  async #obey(line: string): Promise<unknown> {
    if (line === "") return undefined;
    return /^[a-z]+(?:\s|$)/.test(line) ? this.#commands.run(line) : this.#print(line);
  }

  #motion(names: string[], motion: Motion, summary: string): PromptCommand {
    return { names, summary, run: () => this.#debugger.resume((this.#lastMotion = motion)) };
  }

  get #frame(): Frame | undefined {
    return this.#frames.at(this.#selected);
  }

  #fileOf({ routine }: Frame): string {
    return this.#target.image.files[routine.file];
  }

  async #break(operand: string): Promise<void> {
    const { breakpoints } = this.#debugger;
    if (operand === "")
      return this.#say([...breakpoints].map(describe).join("\n") || "There are no breakpoints.");
    // A feature set's name may hold the word "if" too.
    const isName = this.#target.image.featureSets.some(({ name }) => name === operand);
    const [, place, condition] = isName
      ? [operand, operand]
      : /^(.*?)(?:(?:^|\s+)(?:if|when)\s+(.*))?$/.exec(operand)!;
    this.#say(describe(await this.#debugger.addBreakpoint(this.#locate(place), condition)));
  }

  #locate(place: string): Location[] {
    const { image } = this.#target;
    const frame = this.#frame;
    if (place === "" && frame) return [{ file: this.#fileOf(frame), site: frame.site }];
    const [, path, line] = /^(?:(.+):)?(\d+)$/.exec(place) ?? [];
    if (line === undefined) return atName(image, place);
    const file = path === undefined ? (frame ? this.#fileOf(frame) : image.files[0]) : findFile(image, path);
    if (file === undefined)
      throw new Error(`there is no file ${path}; the application has ${image.files.join(", ")}`);
    return atLine(image, file, Number(line));
  }

  #delete(id: string): void {
    const { breakpoints } = this.#debugger;
    const chosen = [...breakpoints].filter((breakpoint) => id === "" || String(breakpoint.id) === id);
    if (chosen.length === 0 && id !== "") throw new Error(`there is no breakpoint ${id}`);
    for (const breakpoint of chosen) breakpoints.delete(breakpoint);
  }

  async #print(text: string): Promise<void> {
    if (text === "") return this.#showVariables();
    const value = await this.#debugger.evaluate(text, this.#frame);
    if (value !== undefined) this.#say(spreadLiteral(value));
  }

  #showVariables(): void {
    const lines = [...this.#debugger.visible(this.#frame)]
      .filter(([name]) => isWritable(name))
      .map(([name, value]) => `<${name}> = ${literal(value)}`);
    this.#say(lines.join("\n") || "Nothing is bound yet.");
  }

  #showChain(): void {
    const rows = this.#frames
      .slice(0, SHOWN_FRAMES)
      .map((frame, at) => [
        `${at === this.#selected ? ">" : " "} ${at}`,
        frame.name,
        `${this.#fileOf(frame)}:${frame.site.line}`,
      ]);
    const hidden = this.#frames.length - rows.length;
    standardOutput.write(columns(rows, "") + (hidden > 0 ? `  … ${hidden} more\n` : ""));
  }

  #select(at: string): void {
    if (!/^\d+$/.test(at) || Number(at) >= this.#frames.length)
      throw new Error(
        this.#frames.length === 0
          ? "no feature set is running"
          : `give a number from 0 to ${this.#frames.length - 1}, as "where" shows them`,
      );
    this.#selected = Number(at);
    this.#showPlace(this.#frame!, "");
  }

  #showPlace(frame: Frame, why: string): void {
    this.#say(
      `${why}${frame.name}, at ${this.#fileOf(frame)}:${frame.site.line}\n> ${frame.site.line} │ ${printable(frame.site.text)}`,
    );
  }

  #list(): void {
    const frame = this.#frame;
    if (!frame) throw new Error("no feature set is running");
    const { line } = frame.site;
    const first = Math.max(1, line - LISTED_AROUND);
    const lines = this.#target
      .textOf(this.#fileOf(frame))
      .trimEnd()
      .split("\n")
      .slice(first - 1, line + LISTED_AROUND);
    const width = String(first + lines.length - 1).length;
    lines.forEach((text, at) =>
      this.#say(
        `${first + at === line ? ">" : " "} ${String(first + at).padStart(width)} │ ${printable(text)}`.trimEnd(),
      ),
    );
  }

  #failures(word: string): void {
    if (word !== "on" && word !== "off") throw new Error('say "failures on" or "failures off"');
    this.#debugger.stopsOnFailure = word === "on";
  }

  #help(): void {
    standardOutput.write(`${this.#commands.table()}An empty line repeats the last step.\n`);
  }

  #complete(line: string): [string[], string] {
    if (/^[a-z]*$/.test(line)) return among(this.#commands.names, line);
    const { featureSets, files } = this.#target.image;
    const place = /^b(?:reak)? +([^<]*)$/.exec(line)?.[1];
    if (place !== undefined)
      return among(
        [...new Set(featureSets.map(({ name }) => name)), ...files.map((file) => `${file}:`)],
        place,
      );
    return completeCode(line.replace(/^p(?:rint)? /, ""), this.#lexicon, this.#debugger.visible(this.#frame));
  }

  #say(text: string): void {
    standardOutput.write(`${text}\n`);
  }

  #complain(error: unknown): void {
    standardOutput.writeError(
      `${error instanceof Rejection ? error.render(usesColour(process.stderr)) : `error: ${causeOf(error)}`}\n`,
    );
  }
}

function describe({ id, locations, condition }: Breakpoint): string {
  const places = locations.map(({ file, site }) => `${file}:${site.line}`).join(", ");
  return `Breakpoint ${id} at ${places}${condition ? ` if ${condition}` : ""}`;
}

function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]/gu, "?");
}
