/** Asks the user one question at a time: on the screen, on a terminal that cannot redraw, or by reading piped lines. */
import { Fault, Interruption, type Runtime, type Task } from "../../vm/index.ts";
import { Capabilities } from "./capabilities.ts";
import { widthOf } from "./cells.ts";
import { END_OF_INPUT, isCharacter, type Key, Keys } from "./keys.ts";
import { LineEditor } from "./line-editor.ts";
import { Menu } from "./menu.ts";
import { PipedLines } from "./piped-lines.ts";
import { Screen, type View } from "./screen.ts";

/** A question that is answered key by key, until Enter. */
export interface Dialogue<Answer> {
  readonly view: View;
  readonly answer: Answer;
  /** What stays on the screen afterwards. */
  readonly summary: string;
  /** Whether Ctrl-D ends the input. */
  readonly isBlank: boolean;
  press(key: Key): void;
}

function endOfInput(): Fault {
  return new Fault("the input ended before there was an answer");
}

export class Interview {
  readonly #runtime: Runtime;
  readonly #terminal: Capabilities;
  #turn: Promise<unknown> = Promise.resolve();
  readonly #unanswered = new Set<AbortController>();

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    this.#terminal = runtime.service(Capabilities);
    // A shutdown does not wait for an answer.
    runtime.lifecycle.onStop(() =>
      this.#unanswered.forEach((question) => question.abort(new Interruption())),
    );
  }

  prompt(task: Task, label: string, hidden: boolean): Promise<string> {
    return this.#inTurn(task, (signal) => this.#line(label, hidden, signal));
  }

  /** The positions of the options that were chosen. */
  select(task: Task, label: string, options: readonly string[], several: boolean): Promise<number[]> {
    return this.#inTurn(task, async (signal) => {
      const { isTTY } = process.stdin;
      if (isTTY && this.#terminal.redraws)
        return this.#converse(new Menu(label, options, several, this.#terminal), signal);
      if (isTTY)
        this.#say(`${label.trimEnd()}\n${options.map((option, at) => `  ${at + 1}. ${option}\n`).join("")}`);
      for (;;) {
        const answer = await this.#line(several ? "Numbers, with commas: " : "Number: ", false, signal);
        const whole = !several || options.includes(answer.trim());
        const words = whole ? [answer] : answer.split(",").filter((word) => word.trim() !== "");
        const chosen = words.map((word) => positionOf(word.trim(), options));
        if (!chosen.includes(-1)) return [...new Set(chosen)].sort((left, right) => left - right);
        const wrong = JSON.stringify(words[chosen.indexOf(-1)].trim().slice(0, 40));
        const problem = `${wrong} is neither an option nor a number from 1 to ${options.length}`;
        if (!isTTY) throw new Fault(problem);
        this.#say(`${problem}\n`);
      }
    });
  }

  #inTurn<Answer>(task: Task, ask: (signal: AbortSignal) => Promise<Answer>): Promise<Answer> {
    const question = new AbortController();
    this.#unanswered.add(question);
    const release = task.onEnd(() => {
      this.#unanswered.delete(question);
      question.abort(new Interruption());
    });
    const answer = this.#turn.then(() => ask(question.signal)).finally(release);
    this.#turn = answer.catch(() => undefined);
    return answer;
  }

  #line(label: string, hidden: boolean, signal: AbortSignal): Promise<string> {
    return process.stdin.isTTY
      ? this.#converse(new LineEditor(label, hidden), signal)
      : this.#pipedLine(signal);
  }

  async #pipedLine(signal: AbortSignal): Promise<string> {
    const line = await this.#runtime.service(PipedLines).next(signal);
    if (line === undefined) throw endOfInput();
    return line;
  }

  #converse<Answer>(dialogue: Dialogue<Answer>, signal: AbortSignal): Promise<Answer> {
    signal.throwIfAborted();
    const screen = this.#terminal.redraws ? this.#runtime.service(Screen) : undefined;
    let typed = "";
    const show = (): void =>
      screen ? screen.ask(() => dialogue.view) : void (typed = this.#retype(typed, dialogue.summary));
    return new Promise((succeed, fail) => {
      const finish = (failure?: unknown): void => {
        release();
        signal.removeEventListener("abort", abort);
        if (!screen) this.#say("\n");
        screen?.write(`${failure ? dialogue.view.text.split("\n")[0] : dialogue.summary}\n`);
        screen?.ask(undefined);
        if (failure) fail(failure);
        else succeed(dialogue.answer);
      };
      const abort = (): void => finish(signal.reason);
      const release = this.#runtime.service(Keys).ask((key) => {
        if (key === "enter") return finish();
        if (key === END_OF_INPUT || (key === "ctrl+d" && dialogue.isBlank)) return finish(endOfInput());
        if (screen || isCharacter(key) || /^(?:backspace|ctrl\+[uw])$/.test(key)) dialogue.press(key);
        show();
      });
      signal.addEventListener("abort", abort);
      show();
    });
  }

  /** Without cursor movement, a line can change only at its end. */
  #retype(old: string, line: string): string {
    this.#say(
      line.startsWith(old) ? line.slice(old.length) : "\b \b".repeat(widthOf(old.slice(line.length))),
    );
    return line;
  }

  /** A question must be seen even when the output is piped, and must not become part of it. */
  #say(text: string): void {
    if (this.#terminal.isTerminal) this.#runtime.output.write(text);
    else this.#runtime.output.writeError(text);
  }
}

/** An option's own text comes before its number. */
function positionOf(word: string, options: readonly string[]): number {
  if (options.includes(word)) return options.indexOf(word);
  if (/^[1-9]\d*$/.test(word) && Number(word) <= options.length) return Number(word) - 1;
  return options.findIndex((option) => option.toLowerCase() === word.toLowerCase());
}
