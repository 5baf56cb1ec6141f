/** The keyboard in raw mode. A key goes to the open question, or else to the listener, or else waits for one. */
import { EventEmitter } from "node:events";
import { readFileSync } from "node:fs";
import blessedKeys, { type Keypress } from "blessed/lib/keys.js";
import type { Awaitable, Runtime } from "../../vm/index.ts";
import { Custody } from "./custody.ts";

/** The character that a key types, or a name such as "up", "enter", "ctrl+a" or "shift+tab". */
export type Key = string;
/** Stands for a key when the terminal has gone. */
export const END_OF_INPUT: Key = "end of input";

export const MOST_WAITING = 65_536;
/** Raw mode turns these into ordinary keys, so the signals are sent from here. */
const SIGNAL_KEYS = new Map([
  ["\x03", "SIGINT"],
  ["\x1a", "SIGTSTP"],
  ["\x1c", "SIGQUIT"],
]);

export function isCharacter(key: Key): boolean {
  return /^\P{Cc}$/u.test(key);
}

export class Keys {
  readonly #bytes = new EventEmitter();
  readonly #waiting: Key[] = [];
  readonly #custody: Custody;
  #question: ((key: Key) => void) | undefined;
  #listener: ((key: Key) => Awaitable<void>) | undefined;
  #listenerIsBusy = false;
  #holds = 0;
  #isReading = false;
  #hasEnded = false;
  #previous = "";

  constructor(runtime: Runtime) {
    this.#bytes.on("keypress", this.#pressed);
    blessedKeys.emitKeypressEvents(this.#bytes);
    const close = (): void => {
      this.#holds = -Infinity;
      this.#read(false);
    };
    this.#custody = runtime.service(Custody);
    this.#custody.add({ leave: () => this.#read(false), resume: this.#readIfHeld, close });
  }

  /** Each of these three lasts until the function that it returns is called. */
  ask(question: (key: Key) => void): () => void {
    this.#question = question;
    return this.#hold(() => (this.#question = undefined));
  }

  /** The next key waits until the listener is done with the last, so that each sees the changes before it. */
  listen(listener: (key: Key) => Awaitable<void>): () => void {
    this.#listener = listener;
    return this.#hold(() => (this.#listener = undefined));
  }

  /** Keeps typing from being echoed. A process in the background would be stopped for trying. */
  silence(): () => void {
    return process.stdin.isTTY && isInForeground() ? this.#hold(() => {}) : () => {};
  }

  #hold(release: () => void): () => void {
    this.#holds++;
    this.#readIfHeld();
    queueMicrotask(this.#deliver);
    return () => {
      release();
      this.#holds--;
      // Between two questions there is no echo either.
      setImmediate(this.#readIfHeld);
    };
  }

  readonly #readIfHeld = (): void => this.#read(this.#holds > 0 && !this.#custody.isLent);

  #read(wanted: boolean): void {
    if (wanted === this.#isReading) return;
    this.#isReading = wanted;
    const { stdin } = process;
    if (wanted)
      stdin
        .on("data", this.#received)
        .on("end", this.#ended)
        .on("error", this.#ended)
        .setRawMode(true)
        .resume();
    else
      stdin
        .setRawMode(false)
        .off("data", this.#received)
        .off("end", this.#ended)
        .off("error", this.#ended)
        .pause();
  }

  readonly #received = (bytes: Buffer): void => {
    this.#bytes.emit("data", bytes);
    this.#deliver();
  };

  readonly #ended = (): void => {
    this.#hasEnded = true;
    this.#deliver();
  };

  readonly #pressed = (unit: string | undefined, key: Keypress | undefined): void => {
    const previous = this.#previous;
    this.#previous = unit ?? "";
    const signal = SIGNAL_KEYS.get(unit ?? "");
    // Like the terminal, it signals the whole job.
    if (signal) return void process.kill(process.platform === "win32" ? process.pid : 0, signal);
    // blessed reports each half of a surrogate pair apart.
    if (/^[\ud800-\udbff]$/.test(this.#previous) || (previous === "\r" && unit === "\n")) return;
    const name = nameOf(/^[\udc00-\udfff]$/.test(this.#previous) ? previous + unit : unit, key);
    if (name !== undefined && (this.#question || this.#listener || this.#waiting.length < MOST_WAITING))
      this.#waiting.push(name);
  };

  readonly #deliver = (): void => {
    while (this.#waiting.length > 0) {
      if (this.#question) this.#question(this.#waiting.shift()!);
      else if (!this.#listener || this.#listenerIsBusy) return;
      else this.#tell(this.#listener(this.#waiting.shift()!));
    }
    if (this.#hasEnded) this.#question?.(END_OF_INPUT);
  };

  #tell(work: Awaitable<void>): void {
    if (!(work instanceof Promise)) return;
    this.#listenerIsBusy = true;
    void work.finally(() => {
      this.#listenerIsBusy = false;
      this.#deliver();
    });
  }
}

function nameOf(character: string | undefined, key: Keypress | undefined): Key | undefined {
  if (character !== undefined && isCharacter(character)) return character;
  if (!key || key.name === "undefined") return undefined;
  const modifiers =
    (key.ctrl ? "ctrl+" : "") +
    (key.meta && key.name !== "escape" ? "alt+" : "") +
    (key.shift ? "shift+" : "");
  return modifiers + (key.name === "return" ? "enter" : key.name);
}

/** Only Linux says; elsewhere it is taken for granted. */
function isInForeground(): boolean {
  try {
    const [, , group, , , foreground] = readFileSync("/proc/self/stat", "utf8")
      .replace(/^.*\) /s, "")
      .split(" ");
    return group === foreground;
  } catch {
    return true;
  }
}
