/** `tty: true`: a command on a pseudo-terminal, joined to the user's own where there is one. */
import { readSync } from "node:fs";
import { stripVTControlCharacters } from "node:util";
import type { IPty } from "node-pty";
import { Fault, reasonOf, type Runtime } from "../../vm/index.ts";
import { Custody } from "../terminal/custody.ts";
import { MAX_OUTPUT_BYTES, type Starter } from "./children.ts";

const USUAL_SIZE = { cols: 80, rows: 24 };
/** More than the system holds for a pseudo-terminal. */
const BACKLOG_BYTES = 128 * 1024;

/** Whether a command would get the user's terminal, which one at a time has. */
export function isAttended(runtime: Runtime): boolean {
  return runtime.output.isTerminal && process.stdin.isTTY === true && !runtime.service(Custody).isLent;
}

/** It is native code that may have failed to build, so nothing else depends on it. */
export async function terminalStarter(): Promise<Starter> {
  const { spawn } = await import("node-pty").catch((error: unknown) => {
    const cause = reasonOf(error).split("\n")[0];
    throw new Fault(
      `tty: true needs the package node-pty, which did not load (${cause}); install aro with a C++ compiler at hand`,
    );
  });
  return (runtime, { file, args, directory, environment }, overflow) => {
    const attended = isAttended(runtime);
    const terminal = spawn(file, [...args], {
      ...(attended ? windowSize() : USUAL_SIZE),
      name: environment.TERM ?? runtime.env.TERM ?? "xterm",
      cwd: directory,
      env: { ...runtime.env, ...environment },
    });
    const custody = attended ? runtime.service(Custody) : undefined;
    const takeBack = custody?.lend(() => attach(terminal));
    runtime.output.flush();
    // A character for each byte.
    let printed = "";
    onOutput(terminal, (bytes) => {
      if (custody?.isLent) process.stdout.write(bytes);
      if (printed.length + bytes.length <= MAX_OUTPUT_BYTES) printed += bytes.toString("latin1");
      // The user has seen it all, so a long session only forgets its start.
      else if (attended) printed = printed.slice(-MAX_OUTPUT_BYTES / 2) + bytes.toString("latin1");
      else overflow();
    });
    const exited = new Promise<number>((resolve) => {
      terminal.onExit(({ exitCode, signal }) => resolve(signal ? 128 + signal : exitCode));
    }).then((exitCode) => {
      takeBack?.();
      const text = stripVTControlCharacters(Buffer.from(printed, "latin1").toString());
      return { exitCode, stdout: text.replaceAll("\r\n", "\n"), stderr: "" };
    });
    return { pid: terminal.pid, exited };
  };
}

/**
 * Hears all that the command prints. Once it has ended, Node takes the next short read for the last, and a
 * pseudo-terminal gives only short ones. So each time, the rest is read here.
 */
export function onOutput(terminal: IPty, listener: (bytes: Buffer) => void): void {
  const unix = terminal as IPty & { readonly fd: number; setEncoding(encoding: string): void };
  const rest = Buffer.alloc(BACKLOG_BYTES);
  unix.setEncoding("latin1");
  terminal.onData((first) => {
    let length = 0;
    try {
      for (let count; (count = readSync(unix.fd, rest, length, rest.length - length, null));) length += count;
    } catch {
      // There is no more, for now or for good.
    }
    listener(Buffer.concat([Buffer.from(first, "latin1"), rest.subarray(0, length)]));
  });
}

function windowSize(): typeof USUAL_SIZE {
  return { cols: process.stdout.columns || USUAL_SIZE.cols, rows: process.stdout.rows || USUAL_SIZE.rows };
}

/** Gives the command the keyboard and the size of the window, until the returned function is called. */
function attach(terminal: IPty): () => void {
  const { stdin, stdout } = process;
  // The REPL and the debugger read the keyboard too.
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
  stdin.removeAllListeners("data").setRawMode(true).on("data", type).resume();
  stdout.on("resize", resize);
  return () => {
    stdout.off("resize", resize);
    stdin.off("data", type).setRawMode(isRaw);
    for (const reader of readers) stdin.on("data", reader);
    if (!readableFlowing) stdin.pause();
  };
}
