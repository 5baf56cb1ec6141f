/** A real pseudo-terminal, and an emulator that shows what a user would see in it. */
import { StringDecoder } from "node:string_decoder";
import xterm from "@xterm/headless";
import { spawn } from "node-pty";
import { expect, onTestFinished, vi } from "vitest";
import { onOutput } from "../../src/stdlib/process/pseudo-terminal.ts";
import { ARO } from "./command.ts";

export const KEYS = {
  up: "\x1b[A",
  down: "\x1b[B",
  right: "\x1b[C",
  left: "\x1b[D",
  home: "\x1b[H",
  end: "\x1b[F",
  pageDown: "\x1b[6~",
  delete: "\x1b[3~",
  backspace: "\x7f",
  enter: "\r",
  escape: "\x1b",
  ctrlC: "\x03",
  ctrlD: "\x04",
};

export interface TerminalOptions {
  /** The value of TERM; xterm-256color unless given. */
  term?: string;
  columns?: number;
  rows?: number;
  cwd?: string;
  /** Adds to an environment that has only PATH, HOME and a UTF-8 locale. */
  env?: Record<string, string>;
}

/** Starts `aro` in a terminal. */
export function aroInTerminal(args: string[], options?: TerminalOptions) {
  return inTerminal(process.execPath, [ARO, ...args], options);
}

/** Starts a program in a terminal, and kills it when the test ends if it is still running. */
export function inTerminal(program: string, args: string[], options: TerminalOptions = {}) {
  const { term = "xterm-256color", columns = 80, rows = 24, cwd } = options;
  const env = { PATH: process.env.PATH, HOME: process.env.HOME, LANG: "C.UTF-8", ...options.env };
  const emulator = new xterm.Terminal({ cols: columns, rows, allowProposedApi: true });
  const child = spawn(program, args, { name: term, cols: columns, rows, cwd, env });
  let received = "";
  let running = true;
  const decoder = new StringDecoder();
  onOutput(child, (bytes) => {
    const data = decoder.write(bytes);
    received += data;
    emulator.write(data);
  });
  emulator.onData((reply) => running && child.write(reply));
  const exited = new Promise<number>((done) =>
    child.onExit(({ exitCode, signal }) => {
      running = false;
      emulator.write("", () => done(signal ? 128 + signal : exitCode));
    }),
  );
  onTestFinished(() => void (running && child.kill("SIGKILL")));

  const textFrom = (first: number) => {
    const { active } = emulator.buffer;
    const lines = Array.from({ length: active.length - first }, (_, at) => active.getLine(first + at)!);
    return lines
      .map((line) => line.translateToString().trimEnd())
      .join("\n")
      .trimEnd();
  };
  const screen = () => textFrom(emulator.buffer.active.baseY);
  const until = <T>(check: () => T) => vi.waitFor(check, { timeout: 30_000, interval: 20 });

  return {
    pid: child.pid,
    emulator,
    /** Its exit code, or 128 plus the signal, once all that it printed is on the screen. */
    exited,
    /** What is on the screen, without trailing blanks. */
    screen,
    /** The screen, and what has scrolled off it. */
    history: () => textFrom(0),
    /** All that the program wrote, with its escape codes. */
    received: () => received,
    /** A character of the screen, with its colours and styles. Both count from 0. */
    cell: (row: number, column: number) =>
      emulator.buffer.active.getLine(emulator.buffer.active.baseY + row)!.getCell(column)!,
    cursorIsVisible: () => received.lastIndexOf("\x1b[?25l") <= received.lastIndexOf("\x1b[?25h"),
    type: (keys: string) => child.write(keys),
    signal: (name: string) => child.kill(name),
    resize(newColumns: number, newRows: number) {
      emulator.resize(newColumns, newRows);
      child.resize(newColumns, newRows);
    },
    /** Retries assertions until they hold. */
    until,
    /** Waits until the screen shows this. */
    waitFor: (text: string | RegExp) => until(() => expect(screen()).toMatch(text)),
  };
}
