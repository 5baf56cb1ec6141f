/** `--workers`: this process keeps that many copies of itself running, and hands them the connections to its ports. */
import cluster, { type Worker } from "node:cluster";
import { type Image, type RuntimeOptions, standardOutput } from "../../src/vm/index.ts";
import { splitState } from "./split-state.ts";

const RESTART_MS = 1000;

export function refuseSplitState(image: Image, options: RuntimeOptions, count: number): void {
  const reasons = splitState(image, options);
  if (reasons.length > 0)
    throw new Error(`cannot run ${count} workers:${reasons.map((reason) => `\n  ${reason}`).join("")}`);
}

/** Gives the exit code once the workers have ended; in a worker itself, undefined. */
export function superviseWorkers(
  image: Image,
  options: RuntimeOptions,
  count: number,
): Promise<number> | undefined {
  if (cluster.isWorker) return undefined;
  refuseSplitState(image, options, count);
  const output = options.output ?? standardOutput;
  output.flush();

  return new Promise((resolve) => {
    const workers = new Set<Worker>();
    let stopping = false;
    let exitCode = 0;
    const signalAll = (signal: NodeJS.Signals): void => {
      for (const worker of workers) worker.process.kill(signal);
    };
    const stop = (signal: NodeJS.Signals): void => {
      stopping = true;
      signalAll(signal);
      if (workers.size === 0) resolve(exitCode);
    };
    const start = (isReplacement: boolean): Worker | undefined => {
      if (stopping) return undefined;
      const worker = cluster.fork();
      let hasServed = false;
      workers.add(worker);
      // Its end is seen as an exit, also where a message to it fails first.
      worker.on("error", () => undefined).once("listening", () => (hasServed = true));
      return worker.once("exit", (code: number | null, signal: string | null) => {
        workers.delete(worker);
        if (!stopping && code !== 0 && (hasServed || isReplacement)) {
          output.writeError(
            `worker ${worker.process.pid} ended with ${signal ?? `code ${code}`}; starting another\n`,
          );
          setTimeout(start, hasServed && !isReplacement ? 0 : RESTART_MS, true);
          return;
        }
        exitCode ||= code ?? 1;
        if (!stopping || workers.size === 0) stop("SIGTERM");
      });
    };

    for (const signal of ["SIGINT", "SIGTERM"] as const)
      process.on(signal, () => stop(stopping ? "SIGKILL" : signal));
    process.on("SIGHUP", () => signalAll("SIGHUP"));
    // The first goes alone, so that an application that cannot start says so once.
    start(false)?.once("listening", () => {
      for (let started = 1; started < count; started++) start(false);
    });
  });
}
