/** `tty: true`: a command on a pseudo-terminal, joined to the user's own where there is one. */
import { stripVTControlCharacters } from "node:util";
import type { IPty } from "node-pty";
import { Fault, reasonOf, type Runtime } from "../../vm/index.ts";
import { MAX_OUTPUT_BYTES, type Starter } from "./children.ts";

const USUAL_SIZE = { cols: 80, rows: 24 };

/** One command at a time has it. */
class Keyboard {
  isLent = false;
}

export function isAttended(runtime: Runtime): boolean {
  return runtime.output.isTerminal && process.stdin.isTTY === true && !runtime.service(Keyboard).isLent;
}

/** It is native code that may have failed to build, so nothing else depends on it. */
export async function terminalStarter(): Promise<Starter> {
  const { spawn } = await import("node-pty").catch((error: unknown) => {
    const cause = reasonOf(error).split("\n")[0];
    throw new Fault(
      `tty: true needs the package node-pty, which did not load (${cause}); install aro with a C++ compiler at hand`,
    );
  });
  // A Prompt just before lets go of the keyboard only in the next turn of the event loop.
  await new Promise((resolve) => setImmediate(resolve));
  return (runtime, { file, args, directory, environment }, overflow) => {
    const attended = isAttended(runtime);
    const terminal = spawn(file, [...args], {
      ...(attended ? windowSize() : USUAL_SIZE),
      name: environment.TERM ?? runtime.env.TERM ?? "xterm",
      cwd: directory,
      env: { ...runtime.env, ...environment },
    });
    const detach = attended ? attach(terminal, runtime) : undefined;
    let printed = "";
    terminal.onData((data) => {
      if (printed.length + data.length <= MAX_OUTPUT_BYTES) printed += data;
      // The user has seen it all, so a long session only forgets its start.
      else if (attended) printed = printed.slice(-MAX_OUTPUT_BYTES / 2) + data;
      else overflow();
    });
    const exited = new Promise<number>((resolve) => {
      terminal.onExit(({ exitCode, signal }) => resolve(signal ? 128 + signal : exitCode));
    }).then((exitCode) => {
      detach?.();
      return { exitCode, stdout: stripVTControlCharacters(printed).replaceAll("\r\n", "\n"), stderr: "" };
    });
    return { pid: terminal.pid, exited };
  };
}

function windowSize(): typeof USUAL_SIZE {
  return { cols: process.stdout.columns || USUAL_SIZE.cols, rows: process.stdout.rows || USUAL_SIZE.rows };
}

/** Lends the command the keyboard and the screen, until the returned function is called. */
function attach(terminal: IPty, runtime: Runtime): () => void {
  const keyboard = runtime.service(Keyboard);
  const { stdin, stdout } = process;
  const { isRaw, readableFlowing } = stdin;
  const readers = stdin.rawListeners("data") as ((keys: Buffer) => void)[];
  const type = (keys: Buffer | string): void => terminal.write(keys);
  const resize = (): void => {
    const { cols, rows } = windowSize();
    try {
      terminal.resize(cols, rows);
    } catch {
      // The command has just ended.
    }
  };
  keyboard.isLent = true;
  runtime.output.flush();
  terminal.onData((data) => void stdout.write(data));
  stdin.removeAllListeners("data").setRawMode(true).on("data", type).resume();
  stdout.on("resize", resize);
  return () => {
    keyboard.isLent = false;
    stdout.off("resize", resize);
    stdin.off("data", type).setRawMode(isRaw);
    for (const reader of readers) stdin.on("data", reader);
    if (!readableFlowing) stdin.pause();
  };
}
