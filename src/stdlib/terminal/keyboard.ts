/** Listening to the keyboard, and the handlers for keys and for changes of size. */
import {
  type Action,
  type Awaitable,
  nearest,
  type Phrase,
  recordOf,
  runHandlers,
  type Run,
  type Runtime,
  type Trigger,
} from "../../vm/index.ts";
import { Capabilities } from "./capabilities.ts";

const KEY_NAMES =
  "up down left right enter tab space backspace delete insert escape home end pageup pagedown".split(" ");

function isKey(written: string): boolean {
  const name = written.replace(/^(?:ctrl\+)?(?:alt\+)?(?:shift\+)?/, "");
  return /^(?:.|f[1-9]|f1[0-2])$/u.test(name) || KEY_NAMES.includes(name);
}

export const keyPress: Trigger<readonly string[]> = {
  name: "terminal.key",
  summary:
    "Runs for each key after Listen, or for the keys in its guard. <event: key> is the character or the key's name.",
  example: "(Move Down: KeyPress Handler<key:down,j>)",
  inputs: ["event"],
  guardInput: "event",
  match(header, project) {
    if (header.activity !== "KeyPress Handler") return undefined;
    if (header.guard === undefined) return [];
    const keys = /^key\s*:\s*(.+)$/.exec(header.guard)?.[1].toLowerCase();
    if (keys === undefined)
      project.error("this guard names no key", project.placeOf(header), "as in: <key:enter> or <key:up,k>");
    const names = keys === "," ? [keys] : (keys?.split(",").map((key) => key.trim()) ?? []);
    for (const name of names.filter((key) => !isKey(key))) {
      const near = KEY_NAMES.find((key) => key.startsWith(name)) ?? nearest(name, KEY_NAMES);
      const hint = near
        ? `did you mean "${near}"?`
        : "write a character, or a name such as enter, up or ctrl+a";
      project.warn(`no key is called "${name}"`, project.placeOf(header), hint);
    }
    return names.map((key) => (key === "space" ? " " : key));
  },
};

export const resize: Trigger = {
  name: "terminal.resize",
  summary: "Runs when the terminal changes its size. <event> has the new rows and columns.",
  example: "(Redraw: TerminalResize Handler)",
  inputs: ["event"],
  guardInput: "event",
  match: ({ activity }) => (activity === "TerminalResize Handler" ? null : undefined),
};

export function watchSize(runtime: Runtime): void {
  const handlers = runtime.triggeredBy(resize);
  if (handlers.length === 0) return;
  const size = runtime.service(Capabilities);
  const changed = (): void =>
    void runHandlers(handlers, { event: recordOf({ rows: size.rows, columns: size.columns }) });
  runtime.lifecycle.onReady(() => process.stdout.on("resize", changed));
  runtime.lifecycle.onStop(() => process.stdout.off("resize", changed));
}

class Listening {
  stop: (() => void) | undefined;

  constructor({ lifecycle }: Runtime) {
    lifecycle.onStop(() => this.stop?.());
  }
}

function isKeyboard(phrase: Phrase | undefined): boolean {
  return /^(?:keyboard|keys|stdin|input)$/.test(phrase?.name ?? "") && !phrase!.isVariable;
}

export const listen: Action = {
  name: "terminal.listen",
  verbs: ["Listen", "Await", "Start"],
  role: "request",
  prepositions: ["to", "for", "on", "from", "with"],
  summary: "Runs the KeyPress handlers for each key from now on. It does nothing when input is no terminal.",
  example: "Listen the <keyboard> to the <stdin>.",
  claims: ({ result, object }) => result.name === "keyboard" || isKeyboard(object),
  compile: (sentence) => sentence.run(sentence.call([])),
  async link(runtime): Promise<Run> {
    const { Keys } = await import("./keys.ts");
    const listening = runtime.service(Listening);
    const handlers = runtime.triggeredBy(keyPress);
    const pressed = (key: string): Awaitable<void> =>
      runHandlers(
        handlers.filter(({ settings }) => settings.length === 0 || settings.includes(key.toLowerCase())),
        { event: recordOf({ key }) },
      );
    return () => {
      if (listening.stop || !process.stdin.isTTY) return;
      const releases = [runtime.service(Keys).listen(pressed), runtime.lifecycle.addSource()];
      listening.stop = () => releases.splice(0).forEach((release) => release());
    };
  },
};

export const stop: Action = {
  name: "terminal.stop",
  verbs: ["Stop"],
  role: "own",
  prepositions: ["with", "for"],
  summary: "Stops listening to the keyboard, and shuts the application down gracefully.",
  example: "Stop the <keyboard> with <application>.",
  claims: ({ result }) => result.name === "keyboard" || isKeyboard(result),
  compile: (sentence) => sentence.run(sentence.call([])),
  link: (runtime) => () => {
    runtime.service(Listening).stop?.();
    runtime.lifecycle.stop("the keyboard was stopped");
  },
};
