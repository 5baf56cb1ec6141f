/** Child processes. Each leads a process group, so that whatever it starts can be ended with it. */
import { spawn } from "node:child_process";
import { accessSync, constants as modes, statSync } from "node:fs";
import type { Socket } from "node:net";
import { constants } from "node:os";
import { Fault, reasonOf, type Runtime, type Task } from "../../vm/index.ts";
import { ProcessGroups, signalGroup } from "./groups.ts";

export const MAX_OUTPUT_BYTES = 16 * 1024 * 1024;
/** Between asking a command to end and killing it. */
const KILL_AFTER_MS = 1000;
/** How long output may go on after a command has ended; a process left in the background holds its pipes open. */
const LAST_OUTPUT_MS = 100;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface Launch {
  readonly file: string;
  readonly args: readonly string[];
  readonly directory: string;
  /** Added to the application's. */
  readonly environment: Readonly<Record<string, string | undefined>>;
  /** 0 for none. */
  readonly timeoutMs: number;
}

export interface Completion {
  /** -1 where there is `trouble`, and 128 plus the signal's number after a signal. */
  readonly exitCode: number;
  readonly stdout: string;
  readonly stderr: string;
  /** Why it did not run to its end, as in "timed out after 500 ms". */
  readonly trouble: string | undefined;
}

interface Child {
  readonly pid: number | undefined;
  readonly exited: Promise<Omit<Completion, "trouble">>;
}

/** Starts a child. It calls `overflow` if that prints more than can be kept. */
export type Starter = (runtime: Runtime, launch: Launch, overflow: () => void) => Child;

const startOnPipes: Starter = ({ env }, { file, args, directory, environment }, overflow) => {
  const child = spawn(file, args, {
    cwd: directory,
    env: { ...env, ...environment },
    stdio: ["ignore", "pipe", "pipe"],
    detached: true,
  });
  let room = MAX_OUTPUT_BYTES;
  // The pipes are missing where the system has no descriptors left.
  const pipes = [child.stdout, child.stderr] as (Socket | undefined)[];
  const printed = pipes.map((pipe) => {
    const chunks: Buffer[] = [];
    pipe?.on("data", (chunk: Buffer) => {
      chunks.push(chunk.subarray(0, room));
      if (chunk.length > room) overflow();
      room = Math.max(0, room - chunk.length);
      if (room === 0 && chunks.at(-1)!.length === 0) chunks.pop();
    });
    return chunks;
  });
  const exited = new Promise<number>((resolve, reject) => {
    child.on("error", reject);
    child.on("exit", (code, signal) => {
      const finish = (): void => resolve(code ?? 128 + constants.signals[signal!]);
      const timer = setTimeout(() => setImmediate(finish), LAST_OUTPUT_MS);
      child.on("close", () => {
        clearTimeout(timer);
        finish();
      });
    });
  }).then((exitCode) => {
    for (const pipe of pipes) if (!pipe?.destroyed) pipe?.removeAllListeners("data").resume().unref();
    const [stdout, stderr] = printed.map((chunks) => Buffer.concat(chunks).toString());
    return { exitCode, stdout, stderr };
  });
  return { pid: child.pid, exited };
};

export class Children {
  readonly #runtime: Runtime;
  readonly #groups = new ProcessGroups();

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    runtime.lifecycle.onClose(() => this.#groups.close(KILL_AFTER_MS));
  }

  /** Whatever becomes of the child is in the completion. */
  async run(task: Task, launch: Launch, start = startOnPipes): Promise<Completion> {
    let pid: number | undefined;
    let trouble: string | undefined;
    let timer: NodeJS.Timeout | undefined;
    const end = (reason: string): void => {
      if (trouble !== undefined || pid === undefined) return;
      const group = pid;
      trouble = reason;
      signalGroup(group, "SIGTERM");
      clearTimeout(timer);
      timer = setTimeout(() => signalGroup(group, "SIGKILL"), KILL_AFTER_MS);
    };
    const release = task.onEnd(() => end("was cancelled"));
    try {
      checkLaunch(launch);
      const child = start(this.#runtime, launch, () =>
        end(`printed more than ${MAX_OUTPUT_BYTES / 2 ** 20} MiB`),
      );
      pid = child.pid;
      if (pid !== undefined) this.#groups.add(pid);
      if (launch.timeoutMs > 0)
        timer = setTimeout(
          end,
          Math.min(launch.timeoutMs, LONGEST_TIMER_MS),
          `timed out after ${launch.timeoutMs} ms`,
        );
      const completion = await child.exited;
      if (trouble === undefined) return { ...completion, trouble };
      signalGroup(pid!, "SIGKILL");
      return { ...completion, exitCode: -1, trouble };
    } catch (error) {
      if (error instanceof Fault) throw error;
      return {
        exitCode: -1,
        stdout: "",
        stderr: "",
        trouble: `could not start: ${startCause(error, launch)}`,
      };
    } finally {
      clearTimeout(timer);
      pid = undefined;
      release();
      this.#groups.prune();
    }
  }
}

/** Starting it would blame the program for a bad directory, and word a bad name in Node's terms. */
function checkLaunch({ file, directory }: Launch): void {
  if (file === "") throw new Error("the shell's name is empty");
  if (file.includes("\0")) throw new Error(`there is no program ${JSON.stringify(file)}`);
  if (directory === "") throw new Error('the directory\'s name is empty; "." is the current one');
  const named = JSON.stringify(directory);
  let isDirectory: boolean;
  try {
    isDirectory = statSync(directory).isDirectory();
    if (isDirectory) accessSync(directory, modes.X_OK);
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === "ENAMETOOLONG") throw new Error("the directory's name is too long", { cause });
    throw new Error(
      code === "EACCES" ? `there is no permission to enter ${named}` : `there is no directory ${named}`,
      { cause },
    );
  }
  if (!isDirectory) throw new Error(`${named} is a file, and no directory`);
}

function startCause(error: unknown, { file }: Launch): string {
  const { code } = error as NodeJS.ErrnoException;
  if (code === "ENOENT" || code === "ENOTDIR") return `there is no program ${JSON.stringify(file)}`;
  if (code === "EACCES") return `${JSON.stringify(file)} is no program that may be run`;
  if (code === "ENAMETOOLONG") return "the program's name is too long";
  return code === "E2BIG" ? "it is longer than the system allows" : reasonOf(error);
}
