/** The built `aro` command, as a real process. */
import { spawn, type SpawnOptions, spawnSync, type SpawnSyncOptions } from "node:child_process";
import { resolve } from "node:path";
import { expect, onTestFinished, vi } from "vitest";

export const ARO = resolve(import.meta.dirname, "../../dist/aro.cjs");

function environment(extra: NodeJS.ProcessEnv | undefined) {
  // Extra certificates make every Node start slower, and vitest asks for colour.
  return {
    ...process.env,
    NODE_EXTRA_CA_CERTS: undefined,
    FORCE_COLOR: undefined,
    NO_COLOR: undefined,
    ...extra,
  };
}

/** Runs `aro` to its end. `options.env` adds to the environment. */
export function aro(args: string[], options: SpawnSyncOptions = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [ARO, ...args], {
    timeout: 50_000,
    ...options,
    env: environment(options.env),
    encoding: "utf8",
  });
  return { status, stdout, stderr };
}

/** Starts `aro`, and kills it when the test ends if it is still running. */
export function spawnAro(args: string[], options: SpawnOptions = {}) {
  const child = spawn(process.execPath, [ARO, ...args], { ...options, env: environment(options.env) });
  const printed = { stdout: "", stderr: "" };
  child.stdout?.on("data", (chunk) => (printed.stdout += chunk));
  child.stderr?.on("data", (chunk) => (printed.stderr += chunk));
  const exited = new Promise<number | null>((done) => child.on("close", done));
  onTestFinished(() => void child.kill("SIGKILL"));
  const waitFor = (text: string) =>
    vi.waitFor(() => expect(printed.stdout + printed.stderr).toContain(text), {
      timeout: 30_000,
      interval: 20,
    });
  return { child, printed, exited, waitFor };
}
