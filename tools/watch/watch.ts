/**
 * `aro run --watch`. This process only compiles and watches; the application runs in a child, so that each version
 * starts clean, plugins included. The child shuts down when its channel to this process closes.
 */
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { statSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { watch as watchFiles } from "chokidar";
import type { Compilation } from "../../src/compiler/index.ts";
import { isBuildOutput } from "../../src/stdlib/plugins/compile/discover.ts";
import { isWritable } from "../../src/stdlib/repositories/store-files.ts";
import { errorReport, standardOutput } from "../../src/vm/index.ts";
import { compileSources, isError, report } from "../aro/sources.ts";
import { stopWatched } from "./watched.ts";

/** How long the files must have been quiet, since an editor saves in several steps. */
const SETTLE_MS = 100;
const EXIT_CLOSED_PIPE = 141;

function say(text: string): void {
  standardOutput.writeError(`[watch] ${text}\n`);
}

class Watcher {
  readonly #path: string;
  readonly #args: readonly string[];
  readonly #directory: string;
  readonly #files;
  /** The files that the compiler has read, by absolute path. What the application itself writes is not among them. */
  readonly #inputs = new Set<string>();
  readonly #changed = new Set<string>();
  #child: ChildProcess | undefined;
  #timer: NodeJS.Timeout | undefined;
  #work: Promise<void> = Promise.resolve();
  #isClosing = false;

  constructor(path: string, args: readonly string[], isFolder: boolean) {
    this.#path = path;
    this.#args = args;
    this.#directory = isFolder ? resolve(path) : dirname(resolve(path));
    this.#files = watchFiles(this.#directory, {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      ignored: (file, stats) => {
        const parts = relative(this.#directory, file).split(sep);
        if (parts.some((part) => /^(?:\.[^.].*|node_modules)$/.test(part))) return true;
        const isOtherFolder =
          stats?.isDirectory() && parts.length === 1 && !/^(?:templates|plugins|)$/i.test(parts[0]);
        return (
          !isFolder &&
          isOtherFolder === true &&
          ![...this.#inputs].some((input) => input.startsWith(file + sep))
        );
      },
    });
    this.#files.on("all", (event, file) => this.#notice(event, file));
    this.#files.on("error", (error) => say(errorReport(error)));
  }

  async start(): Promise<void> {
    await once(this.#files, "ready");
    this.#work = this.#restart(await this.#compile());
  }

  #notice(event: string, file: string): void {
    if (event.endsWith("Dir") || (event !== "add" && !this.#inputs.has(file))) return;
    this.#changed.add(file);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#work = this.#work.then(() => this.#reload()).catch((error: unknown) => say(errorReport(error)));
    }, SETTLE_MS);
  }

  async #compile(): Promise<Compilation> {
    const compilation = await compileSources(this.#path);
    const { files, filesRead, directory } = compilation.application;
    // A plugin's toolchain reads its sources by itself.
    const ofPlugins = files.filter(
      (file) => /^plugins\//i.test(file) && !isBuildOutput(file.split("/").slice(2).join("/")),
    );
    for (const file of [...filesRead, ...ofPlugins]) {
      const path = resolve(directory, file);
      // An application may write its own .store files back.
      if (this.#inputs.has(path) || (path.endsWith(".store") && isWritable(path))) continue;
      this.#inputs.add(path);
      if (relative(directory, path).includes(sep)) this.#files.add(dirname(path));
    }
    return compilation;
  }

  async #reload(): Promise<void> {
    const changed = [...this.#changed];
    this.#changed.clear();
    if (changed.length === 0 || this.#isClosing) return;
    const compilation = await this.#compile();
    const names = changed
      .filter((file) => this.#inputs.has(file))
      .map((file) => relative(this.#directory, file));
    if (names.length === 0) return;
    say(`${names[0]}${names.length > 1 ? ` and ${names.length - 1} more` : ""} changed`);
    await this.#restart(compilation);
  }

  async #restart({ image, diagnostics }: Compilation): Promise<void> {
    if (!image) {
      report(diagnostics.filter(isError));
      return say(this.#child ? "the old version keeps running" : "waiting for a change");
    }
    await this.#stopChild();
    if (this.#isClosing) return;
    const child = (this.#child = spawn(
      process.execPath,
      [...process.execArgv, process.argv[1], ...this.#args],
      {
        stdio: ["inherit", "inherit", "inherit", "ipc"],
        env: { ...process.env, ARO_WATCHED: "1" },
      },
    ));
    child.on("exit", (code, signal) => {
      if (this.#child !== child) return;
      this.#child = undefined;
      // No later version could print anything either.
      if (code === EXIT_CLOSED_PIPE) process.exit(code);
      if (!this.#isClosing)
        say(`${code === 0 ? "ended" : `ended with ${signal ?? `exit code ${code}`}`}; waiting for a change`);
    });
  }

  async #stopChild(): Promise<void> {
    const child = this.#child;
    this.#child = undefined;
    if (child) await stopWatched(child);
  }

  async close(): Promise<void> {
    this.#isClosing = true;
    await this.#work;
    await this.#stopChild();
  }
}

/** Runs until a signal. `args` is this command's own command line. */
export async function watch(path: string, args: readonly string[]): Promise<void> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new Error(`there is no file or directory ${path}`);
  const signalled = Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
  const watcher = new Watcher(path, args.toSpliced(args.indexOf("--watch"), 1), stats.isDirectory());
  await watcher.start();
  await signalled;
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(130));
  await watcher.close();
  process.exitCode = 0;
}
