/** One build of a plugin, and the running of its toolchain. */
import { execFile } from "node:child_process";
import { PluginProblem } from "./problem.ts";
import type { CodeSource } from "./source.ts";

export interface Job {
  /** Absolute, like the two folders below. The toolchain runs in it. */
  readonly folder: string;
  readonly scratch: string;
  /** Lasts between builds. */
  readonly kept: string;
  /** The plugin's files, relative to `folder`. */
  readonly files: readonly string[];
  readonly code: CodeSource;
}

export interface Built {
  readonly bytes: Uint8Array;
  /** The absolute paths of the files that went into it. */
  readonly inputs: readonly string[];
}

export class MissingToolchain extends PluginProblem {}

const SHOWN_LINES = 30;
const MAX_OUTPUT_MIB = 256;

export function buildFailed(output: string): PluginProblem {
  const lines = output.trim().split("\n");
  const first = Math.max(
    0,
    lines.findIndex((line) => /\berror\b/.test(line)),
  );
  return new PluginProblem("does not build", lines.slice(first, first + SHOWN_LINES).join("\n"));
}

/** Gives the tool's output. `command` may come from a variable such as CC="ccache gcc". */
export function runTool(job: Job, command: string, args: readonly string[]): Promise<string> {
  const [program, ...leading] = command.trim().split(/\s+/);
  return new Promise((resolve, reject) => {
    execFile(
      program,
      [...leading, ...args],
      { cwd: job.folder, maxBuffer: MAX_OUTPUT_MIB * 2 ** 20 },
      (error, stdout, stderr) => {
        if (!error) resolve(stdout);
        else if (error.code === "ENOENT")
          reject(new MissingToolchain(`needs ${program} to build, which is not installed`));
        else if (error.code === "ERR_CHILD_PROCESS_STDIO_MAXBUFFER")
          reject(buildFailed(`${program} printed more than ${MAX_OUTPUT_MIB} MiB`));
        else reject(buildFailed(stderr || stdout || error.message));
      },
    );
  });
}
