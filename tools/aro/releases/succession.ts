/** The runtimes of one `aro vm` process: the one that serves, one that is starting, and those that are finishing. */
import { existsSync, fstatSync, writeSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { type Ending, type Image, reasonOf, type Runtime, standardOutput } from "../../../src/vm/index.ts";
import type { ImageFile } from "../image-files.ts";
import { CURRENT, SERVERS } from "./layout.ts";

/** Where an application's next image comes from. */
export interface ReleaseSource {
  readonly path: string;
  /** Throws if what is there now may not run. */
  read(): Promise<ImageFile>;
}

interface Launcher {
  link(image: Image, predecessor?: Runtime): Promise<Runtime>;
  run(runtime: Runtime): Promise<Ending>;
}

export interface Release {
  readonly runtime: Runtime;
  readonly ended: Promise<Ending>;
  /** Settles once Application-Start has reached Keepalive or its end, or has failed. */
  readonly started: Promise<unknown>;
}

/** Whether SIGHUP means what it first meant: the terminal is gone. */
function hasHungUp(): boolean {
  try {
    if (fstatSync(1).isCharacterDevice()) writeSync(1, "");
    return false;
  } catch {
    return true;
  }
}

export class Succession {
  current: Release | undefined;
  stopReason: string | undefined;
  readonly launcher: Launcher;
  readonly #running = new Set<Release>();
  /** Reloads take turns, and the first waits for the first image to start. */
  #turn: Promise<unknown> = Promise.resolve();

  constructor(launcher: Launcher) {
    this.launcher = launcher;
  }

  /** Runs the image and its successors, and gives the last of them once all have ended. */
  async run(image: Image, source?: ReleaseSource): Promise<Release> {
    let begin!: (started: Promise<unknown>) => void;
    this.#turn = new Promise((resolve) => (begin = resolve));
    if (source) await this.#listenForReloads(source);
    this.current = this.start(await this.launcher.link(image));
    begin(this.current.started);
    for (let last; last !== this.current;) await (last = this.current).ended;
    this.stop("the application ended");
    for (const { ended } of this.#running) await ended;
    return this.current;
  }

  start(runtime: Runtime): Release {
    const { lifecycle } = runtime;
    // The inner hook goes behind those that Application-Start adds.
    const ready = new Promise<void>((resolve) => lifecycle.onReady(() => lifecycle.onReady(resolve)));
    const ended = this.launcher.run(runtime);
    const release = { runtime, ended, started: Promise.race([ready, ended.catch(() => undefined)]) };
    const forget = (): boolean => this.#running.delete(release);
    this.#running.add(release);
    ended.then(forget, forget);
    if (this.stopReason !== undefined) lifecycle.stop(this.stopReason);
    return release;
  }

  stop(reason: string): void {
    this.stopReason ??= reason;
    for (const { runtime } of this.#running) runtime.lifecycle.stop(reason);
  }

  async #listenForReloads(source: ReleaseSource): Promise<void> {
    const reload = (): Promise<ImageFile> => {
      const swapped = this.#turn.then(async () => (await import("./swap.ts")).swap(this, source));
      this.#turn = swapped.catch(() => undefined);
      return swapped;
    };
    process.on("SIGHUP", () => (hasHungUp() ? this.stop("SIGHUP") : void reload()));
    const directory = dirname(source.path);
    if (basename(source.path) !== CURRENT || !existsSync(join(directory, SERVERS))) return;
    try {
      await (await import("./control.ts")).acceptReloads(directory, reload);
    } catch (error) {
      standardOutput.writeError(`warning: aro ship will not find this process: ${reasonOf(error)}\n`);
    }
  }
}
