/** How an `Exec` statement spells its command. */
import {
  type Action,
  nearest,
  type Operand,
  type Phrase,
  type Sentence,
  type Value,
} from "../../vm/index.ts";
import { type Place, ShellScanner } from "./places.ts";

/** Text of the command, or the way in which the next operand joins it. */
export type Segment = string | { readonly as: Place | "command" | "arguments" | "given" };

const OPTIONS = ["command", "workingDirectory", "timeout", "shell", "environment", "captureStderr", "tty"];
const FROM_A_REQUEST = /^(?:request|body|headers|packet|websocket-message|\w+Parameters)$/;

/** What is wrong with an option's name, if anything. */
export function optionProblem(key: string): string | undefined {
  if (OPTIONS.includes(key)) return undefined;
  if (key === "sandbox") return "there is no sandbox, and the command would run without one";
  const near = nearest(key, OPTIONS);
  return `there is no option "${key}"; ${near ? `did you mean "${near}"?` : `the options are ${OPTIONS.join(", ")}`}`;
}

class CommandBuilder {
  readonly segments: Segment[] = [];
  readonly operands: Operand[] = [];
  readonly #sentence: Sentence;
  readonly #scanner = new ShellScanner();

  constructor(sentence: Sentence) {
    this.#sentence = sentence;
  }

  /** The command, or once there is one, its arguments. */
  add(phrase: Phrase, otherwise: "command" | "given", value = (): Operand => phrase.value()): void {
    const { parts, items } = phrase;
    if (parts && (phrase.name === undefined || otherwise === "command")) return this.#addParts(parts);
    const sentence = this.#sentence;
    if (items) {
      const operands = items.map((item) =>
        typeof item.constant === "string"
          ? sentence.constant(item.constant.trim() || item.constant)
          : item.value(),
      );
      if (items.length > 0) this.#warnIfChosen(items[0], operands[0]);
      return this.#addOperand(sentence.list(operands), "arguments");
    }
    const operand = value();
    this.#warnIfChosen(phrase, operand, true);
    this.#addOperand(operand, otherwise);
  }

  #addParts(parts: readonly (string | Phrase)[]): void {
    const pieces = this.segments.length > 0 ? [" ", ...parts] : parts;
    for (const [at, part] of pieces.entries()) {
      if (typeof part === "string") {
        const escaped = this.#scanner.read(part);
        if (part !== "") this.segments.push(typeof pieces[at + 1] === "object" ? escaped : part);
        continue;
      }
      const operand = part.value();
      const { place } = this.#scanner;
      if (place === "verbatim")
        this.#sentence.error(
          "a value cannot stand in this here-document",
          part,
          "leave its delimiter unquoted",
        );
      this.#warnIfChosen(part, operand);
      this.#addOperand(operand, place);
    }
  }

  #addOperand(operand: Operand, as: Exclude<Segment, string>["as"]): void {
    this.segments.push({ as });
    this.operands.push(operand);
  }

  /** Warns where a client would choose what is run: the program, or any number of its arguments. */
  #warnIfChosen(phrase: Phrase, operand: Operand, isWhole = false): void {
    const isFirst = this.segments.every((segment) => typeof segment === "string" && !/[^\s"']/.test(segment));
    if (!isFirst && !isWhole) return;
    const sentence = this.#sentence;
    // The event of a connection is what its client sent.
    const isSent = (name: string): boolean =>
      FROM_A_REQUEST.test(name) || (name === "event" && sentence.variable("connection") !== undefined);
    const input = sentence.inputsOf(operand).find(isSent);
    if (input === undefined) return;
    const [message, hint] = isFirst
      ? [
          "a client can run anything",
          'write the command in this statement, as in "ls ${path}", where values stay text',
        ]
      : ["a client can add any arguments", "put it in a list, where it stays one argument"];
    sentence.warn(`this comes from the request, through <${input}>, so ${message}`, phrase, hint);
  }
}

export const exec: Action<readonly Segment[]> = {
  name: "process.exec",
  verbs: ["Exec", "Execute", "Run", "Shell"],
  role: "request",
  prepositions: ["for", "with", "on"],
  summary:
    "Runs a shell command and binds its output, exitCode, error, message and command; values in it stay text.",
  example: 'Exec the <space> for the <command: "du"> with ["-sh", <folder>].',
  capabilities: ["run"],
  compile(sentence) {
    const command = new CommandBuilder(sentence);
    const subject = sentence.clause("for", "on");
    const given = sentence.clause("with");
    if (subject?.name === "command" && subject.qualifier !== undefined) {
      const isField = subject.isVariable && !sentence.variable(subject.qualifier);
      command.add(subject, "command", () => (isField ? subject.value() : subject.argument()));
    } else if (
      subject &&
      (!given || (given.entries?.has("command") === false && (subject.isVariable || subject.parts)))
    )
      command.add(subject, "given");

    const options: [string, Operand][] = [];
    for (const [key, phrase] of given?.entries ?? []) {
      const problem = optionProblem(key);
      if (problem) sentence.error(problem, phrase);
      else if (key !== "command") options.push([key, phrase.value()]);
      else if (command.segments.length > 0) sentence.error("the command is given twice", phrase);
      else command.add(phrase, "given");
    }
    if (given && !given.entries) command.add(given, "given");
    if (command.segments.length === 0)
      sentence.error(`${sentence.verb} needs a command`, given, `as in: ${exec.example}`);

    const operands = [sentence.list(command.operands), sentence.record(options)];
    const result = sentence.call(operands, command.segments);
    if (sentence.result.source === "") sentence.run(result);
    else sentence.bind(result);
  },
  async link(runtime, segments) {
    const { Shell } = await import("./shell.ts");
    const shell = runtime.service(Shell);
    return (task, values: Value[], options: Value) => shell.run(task, segments, values, options);
  },
};
