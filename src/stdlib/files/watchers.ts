/** The paths that an application watches. */
import { statSync } from "node:fs";
import { basename, relative, resolve, sep } from "node:path";
import { watch } from "chokidar";
import { Fault, recordOf, runHandlers, type Runtime } from "../../vm/index.ts";
import { type Change, fileEvent } from "./monitor.ts";
import { about, codeOf, faultAbout } from "./paths.ts";
import { TEMPORARY_NAME } from "./replacement.ts";
import { Turns } from "./turns.ts";

/** A file counts as written when its size has stood still for this long. */
const SETTLE_MS = 100;
const UNWATCHED_FOLDERS = new Set([".git", "node_modules"]);

export class Watchers {
  readonly #runtime: Runtime;
  readonly #watched = new Map<string, { ready: Promise<void>; close(): Promise<void> }>();
  /** The handlers of one file's changes run in the order of those changes. */
  readonly #turns = new Turns();

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    runtime.lifecycle.onStop(() => this.stop());
    runtime.lifecycle.onClose(() => this.stop());
  }

  /** Settles once no later change can be missed. */
  start(path: string): Promise<void> {
    const root = resolve(path);
    const known = this.#watched.get(root);
    if (known) return known.ready;
    about(path, () => statSync(root));
    const watcher = watch(root, {
      ignoreInitial: true,
      followSymlinks: false,
      ignorePermissionErrors: true,
      awaitWriteFinish: { stabilityThreshold: SETTLE_MS, pollInterval: SETTLE_MS / 4 },
      ignored: (file) =>
        relative(root, file)
          .split(sep)
          .some((name) => UNWATCHED_FOLDERS.has(name) || TEMPORARY_NAME.test(name)),
    });
    watcher.on("add", (file) => this.#raise("created", file));
    watcher.on("change", (file) => this.#raise("modified", file));
    watcher.on("unlink", (file) => this.#raise("deleted", file));
    const ready = new Promise<void>((done, fail) => {
      let report: (fault: unknown) => void = fail;
      watcher.on("error", (error) =>
        report(
          faultAbout(
            path,
            codeOf(error) === "ENOSPC" ? new Fault("the system allows no more watched files") : error,
          ),
        ),
      );
      watcher.once("ready", () => {
        report = (fault) => this.#runtime.report(fault);
        done();
      });
    });
    const release = this.#runtime.lifecycle.addSource();
    this.#watched.set(root, { ready, close: () => watcher.close().finally(release) });
    return ready;
  }

  async stop(): Promise<void> {
    const watched = [...this.#watched.values()];
    this.#watched.clear();
    await Promise.all(watched.map((watcher) => watcher.close()));
  }

  #raise(change: Change, path: string): void {
    const name = basename(path);
    // Editors keep rewriting their hidden files.
    if (change === "modified" && name.startsWith(".") && !this.#watched.has(path)) return;
    const handlers = this.#runtime.triggeredBy(fileEvent).filter(({ settings }) => settings.includes(change));
    const event = recordOf({ path, name, change, type: change });
    const work = this.#turns.take(path, () => runHandlers(handlers, { event }));
    if (work) void this.#runtime.lifecycle.track(work);
  }
}
