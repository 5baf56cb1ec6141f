/** The two ends of shutting down an application that a watcher started. */
import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import { GRACE_MS } from "../../src/vm/index.ts";

/** Work under way has its grace before Application-End and again after it. */
const KILL_AFTER_MS = 2 * GRACE_MS + 1000;
/** Ctrl-C reaches the watcher and the application at once; this long, the application waits to see its own signal. */
const SIGNAL_MS = 50;

/** In the watcher: asks the application to shut down, and kills it if it takes too long. */
export async function stopWatched(child: ChildProcess): Promise<void> {
  const kill = (): boolean => child.kill("SIGKILL");
  const timer = setTimeout(kill, KILL_AFTER_MS);
  process.on("exit", kill);
  if (child.connected) child.disconnect();
  await once(child, "exit");
  clearTimeout(timer);
  process.off("exit", kill);
}

/** In the application: shuts down when the watcher closes the channel, or dies. */
export function followWatcher(): void {
  delete process.env.ARO_WATCHED;
  let isInterrupted = false;
  process.prependOnceListener("SIGINT", () => {
    isInterrupted = true;
    // Until the application runs, nothing else listens.
    if (process.listenerCount("SIGINT") === 0) process.kill(process.pid, "SIGINT");
  });
  const stop = (): void =>
    void setTimeout(() => isInterrupted || process.kill(process.pid, "SIGTERM"), SIGNAL_MS);
  if (process.connected) process.once("disconnect", stop);
  else stop();
}
