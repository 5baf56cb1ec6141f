/** The prompt of `aro repl`: reading whole inputs, showing answers, and the commands that start with a colon. */
import { readFileSync } from "node:fs";
import { renderDiagnostic } from "../../src/compiler/index.ts";
import type { FileNode } from "../../src/compiler/syntax/tree.ts";
import {
  decodeText,
  errorReport,
  Failure,
  Interruption,
  noFeatureSet,
  type RuntimeOptions,
  typeName,
} from "../../src/vm/index.ts";
import { cannot } from "../aro/system-errors.ts";
import { columns, usesColour } from "../aro/wording.ts";
import { Commands } from "../prompt/commands.ts";
import { among, completeCode } from "../prompt/completion.ts";
import {
  answerOf,
  isUnfinished,
  isUserAction,
  isWritable,
  LAST_VALUE,
  parseInput,
  Rejection,
} from "../prompt/input.ts";
import { INTERRUPTED, LineEditor } from "../prompt/line-editor.ts";
import { literal, spreadLiteral } from "../prompt/literal.ts";
import { addToHistory, readHistory } from "./history.ts";
import { Session } from "./session.ts";

interface ReplOptions extends RuntimeOptions {
  readonly application: string | undefined;
  readonly load: string | undefined;
  readonly history: string;
}

const INPUT = "input";
/** A slash may stand for the colon, where it opens no regular expression. */
const COMMAND = /^\s*(?::|\/(?=[a-z?]+(?:\s|$)))/;

export class Repl {
  readonly #options: ReplOptions;
  readonly #editor = new LineEditor((line) => this.#complete(line));
  readonly #session: Session;
  /** The earlier lines of an input that is not whole yet. */
  #pending = "";
  #isDone = false;

  readonly #commands = new Commands([
    {
      names: [":vars", ":v", ":type", ":t"],
      operand: "[name]",
      summary: "list the variables, or show one with its type",
      run: (name) => (name === "" ? this.#listVariables() : this.#showVariable(name)),
    },
    {
      names: [":set"],
      operand: "<name> <value>",
      summary: "bind a variable",
      run: (operand) => this.#set(operand),
    },
    { names: [":fs"], summary: "list the feature sets", run: () => this.#listFeatureSets() },
    {
      names: [":invoke", ":i"],
      operand: "<name> [record]",
      summary: "run a feature set, after binding <input> to the record",
      run: (operand) => this.#invoke(operand),
    },
    {
      names: [":load"],
      operand: "<file>",
      summary: "run a file's statements, and define its feature sets",
      run: (path) => this.#load(path),
    },
    {
      names: [":clear", ":c"],
      summary: "forget all variables, feature sets and repositories",
      run: () => this.#session.reset(),
    },
    { names: [":help", ":h", ":?"], summary: "show this", run: () => this.#help() },
    { names: [":quit", ":q", ":exit"], summary: "leave, as Ctrl-D does", run: () => (this.#isDone = true) },
  ]);

  constructor(options: ReplOptions) {
    this.#options = options;
    this.#session = new Session(options.application, { ...options, output: this.#editor.output });
    this.#session.onWarnings = (warnings) => {
      for (const warning of warnings) this.#complain(renderDiagnostic(warning, usesColour(process.stderr)));
    };
  }

  /** Gives the exit code, which is 1 if the session could not start or if an input that was piped in failed. */
  async run(): Promise<number> {
    const editor = this.#editor;
    const { load, history } = this.#options;
    if (!(await this.#attempt(() => this.#session.reset()))) return 1;
    if (editor.isTerminal) {
      process.on("SIGINT", () => this.#session.interrupt());
      editor.history = readHistory(history);
      this.#say("Type statements, expressions or feature sets. :help lists the commands, and Ctrl-D leaves.");
    }
    let allWent = load === undefined || (await this.#attempt(() => this.#load(load)));
    while (!this.#isDone) {
      const text = await this.#read();
      if (text.trim() !== "" && !(await this.#attempt(() => this.#answer(text.trim())))) allWent = false;
    }
    await this.#session.close();
    return allWent || editor.isTerminal ? 0 : 1;
  }

  async #read(): Promise<string> {
    const editor = this.#editor;
    for (this.#pending = ""; ;) {
      const line = await editor.ask(this.#pending === "" ? "aro> " : "...> ");
      if (line === INTERRUPTED) return "";
      this.#isDone = line === undefined;
      if (line === undefined) return this.#pending;
      if (editor.isTerminal && line.trim() !== "") addToHistory(this.#options.history, line);
      const text = this.#pending + line;
      if (COMMAND.test(text) || !isUnfinished(text)) return text;
      this.#pending = `${text}\n`;
    }
  }

  async #attempt(work: () => Promise<unknown>): Promise<boolean> {
    try {
      await work();
      return true;
    } catch (error) {
      if (error instanceof Interruption) this.#complain("\ninterrupted");
      else if (error instanceof Rejection) this.#complain(error.render(usesColour(process.stderr)));
      else this.#complain(errorReport(error));
      return false;
    }
  }

  async #answer(text: string): Promise<unknown> {
    if (COMMAND.test(text)) return this.#commands.run(`:${text.slice(1)}`);
    if (/^(?:help|exit|quit)$/.test(text) && this.#session.variable(text) === undefined)
      return this.#commands.run(`:${text}`);
    return this.#run(parseInput(INPUT, text));
  }

  async #run(file: FileNode): Promise<void> {
    const name = answerOf(file);
    const isExpression = name === LAST_VALUE && !file.source.text.startsWith("When ");
    const { outcome, bound } = await this.#session.run(file).catch((error: unknown) => {
      // An expression is no statement, so its cause is all there is to say.
      throw isExpression && error instanceof Failure ? new Error(error.reason) : error;
    });
    for (const featureSet of file.featureSets)
      if (featureSet.name !== "Application-Start") this.#say(`defined ${featureSet.name}`);
    const isBound = name !== undefined && bound.has(name);
    const value = outcome?.toData() ?? (isBound ? this.#session.variable(name) : undefined);
    if (value !== undefined) this.#say(`=> ${spreadLiteral(value)}`);
  }

  async #set(operand: string): Promise<void> {
    const [, name, value] = /^<?([^\s<>]+)>?\s+(.+)$/.exec(operand) ?? [];
    if (name === undefined) throw new Error("give a name and a value, as in :set berths 4");
    await this.#run(parseInput(INPUT, `Create the <${name}> with ${value}.`));
  }

  async #invoke(operand: string): Promise<void> {
    const [, name, input] = /^([^{]*?)\s*(\{.*)?$/.exec(operand)!;
    const { featureSets } = this.#session;
    if (name === "") throw new Error("say which feature set; :fs lists them");
    if (!featureSets.some((featureSet) => featureSet.name === name)) throw noFeatureSet(name, featureSets);
    if (input !== undefined) await this.#session.run(parseInput(INPUT, `Create the <input> with ${input}.`));
    await this.#run(parseInput(INPUT, `When the <${LAST_VALUE}> from ${literal(name, Infinity)}.`));
  }

  async #load(path: string): Promise<void> {
    if (path === "") throw new Error("say which file, as in :load orders.aro");
    let text: string;
    try {
      text = decodeText(readFileSync(path));
    } catch (error) {
      throw cannot(`read ${path}`, error);
    }
    await this.#run(parseInput(path, text));
  }

  #listVariables(): void {
    const rows = [...this.#session.variables]
      .filter(([name]) => isWritable(name))
      .map(([name, value]) => [`<${name}>`, typeName(value), literal(value, 60)]);
    this.#editor.output.write(columns(rows, "") || "no variables\n");
  }

  #showVariable(written: string): void {
    const name = written.replace(/^<(.*)>$/, "$1");
    const value = this.#session.variable(name);
    if (value === undefined) throw new Error(`nothing binds <${name}>`);
    this.#say(`<${name}>  ${typeName(value)}  ${spreadLiteral(value)}`);
  }

  #listFeatureSets(): void {
    const rows = this.#session.featureSets.map(({ name, activity }) => [name, activity]);
    this.#editor.output.write(columns(rows, "") || "no feature sets\n");
  }

  #help(): void {
    this.#editor.output.write(this.#commands.table());
    this.#say(
      "Tab completes. Ctrl-C drops the input, or stops what is running. <_> is the last expression's value.",
    );
  }

  #complete(line: string): [string[], string] {
    if (this.#pending === "" && line.startsWith(":")) return among(this.#commands.names, line);
    const { lexicon, featureSets, variables } = this.#session;
    const actions = featureSets.filter(isUserAction).map(({ name }) => name);
    return completeCode(this.#pending + line, lexicon, variables, actions);
  }

  #say(text: string): void {
    this.#editor.output.write(`${text}\n`);
  }

  #complain(text: string): void {
    this.#editor.output.writeError(`${text}\n`);
  }
}
