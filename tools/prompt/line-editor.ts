/**
 * Reads lines, with editing, history and completion in a terminal. It holds standard input only while it asks, so
 * that between questions the program can read keys and Ctrl-C is a signal.
 */
import { clearLine, type Completer, createInterface, cursorTo, type Interface } from "node:readline";
import { PassThrough } from "node:stream";
import { StringDecoder } from "node:string_decoder";
import { type Output, standardOutput } from "../../src/vm/index.ts";

export const HISTORY_LINES = 1000;
export const INTERRUPTED = Symbol("Ctrl-C");

export class LineEditor {
  readonly isTerminal = process.stdin.isTTY === true && standardOutput.isTerminal;
  /** The newest first. */
  history: string[] = [];
  readonly #completer: Completer;
  readonly #decoder = new StringDecoder();
  /** Typed or pasted beyond the last line that was asked for. */
  #ahead = "";
  #asking: Interface | undefined;

  constructor(completer: Completer) {
    this.#completer = completer;
  }

  /** Standard output, which keeps clear of a line that is being typed. */
  readonly output: Output = {
    write: (text) => this.#above(() => standardOutput.write(text)),
    writeError: (text) => this.#above(() => standardOutput.writeError(text)),
    flush: () => standardOutput.flush(),
    get isTerminal() {
      return standardOutput.isTerminal;
    },
  };

  #above(write: () => void): void {
    if (!this.#asking || !this.isTerminal) return write();
    cursorTo(process.stdout, 0);
    clearLine(process.stdout, 0);
    write();
    standardOutput.flush();
    this.#asking.prompt(true);
  }

  /** The next line; undefined at the end of the input. */
  async ask(prompt: string): Promise<string | typeof INTERRUPTED | undefined> {
    standardOutput.flush();
    // A program's own question lets go of the keyboard a turn of the event loop after its answer.
    await new Promise(setImmediate);
    const { isTerminal: terminal, history } = this;
    const input = Object.assign(new PassThrough(), {
      setRawMode: (raw: boolean) => process.stdin.setRawMode(raw),
    });
    const giveBack = borrowInput();
    const lines = (this.#asking = createInterface({
      input,
      output: terminal ? process.stdout : undefined,
      terminal,
      prompt,
      history,
      historySize: HISTORY_LINES,
      completer: this.#completer,
    }));
    lines.on("history", (entries) => (this.history = entries));
    const answer = new Promise<string | typeof INTERRUPTED | undefined>((resolve) => {
      lines.once("line", resolve).once("close", () => resolve(undefined));
      lines.once("SIGINT", () => resolve(INTERRUPTED));
    });
    lines.prompt();
    this.#feed(input);
    const line = await answer;
    this.#asking = undefined;
    lines.close();
    giveBack();
    if (terminal && typeof line !== "string") standardOutput.write(line === INTERRUPTED ? "^C\n" : "\n");
    return line;
  }

  /** Passes on what is typed up to the end of a line, and keeps the rest for the next question. */
  #feed(input: PassThrough): void {
    let isFed = false;
    const pass = (): void => {
      if (isFed) return;
      const [part, end] = /^[^\r\n]*(\r\n?|\n)?/.exec(this.#ahead)!;
      this.#ahead = this.#ahead.slice(part.length);
      isFed = end !== undefined;
      if (part !== "") input.write(part);
      if (!isFed && process.stdin.readableEnded) input.end();
    };
    process.stdin.on("end", pass).on("data", (chunk: Buffer | string) => {
      this.#ahead += typeof chunk === "string" ? chunk : this.#decoder.write(chunk);
      pass();
    });
    process.stdin.resume();
    pass();
  }
}

/** Takes standard input from whatever reads it, and returns the means to put it back as it was. */
function borrowInput(): () => void {
  const { stdin } = process;
  const { isRaw, readableFlowing } = stdin;
  const events = ["data", "end"] as const;
  const listeners = events.map((event) => stdin.rawListeners(event) as ((chunk: Buffer) => void)[]);
  stdin.removeAllListeners("data");
  return () => {
    events.forEach((event, at) => {
      stdin.removeAllListeners(event);
      for (const listener of listeners[at]) stdin.on(event, listener);
    });
    if (stdin.isTTY) stdin.setRawMode(isRaw);
    if (!readableFlowing) stdin.pause();
  };
}
