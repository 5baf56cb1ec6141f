/** Ctrl-C reaches the watcher and the application at once; this long, the application waits to see its own signal. */
const SIGNAL_MS = 50;

/** In an application that a watcher started: shuts down when the watcher closes the channel, or dies. */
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
