/** The package's public API: declaring plugins, and compiling and running an application inside a Node program. */
import type { Fields, Plugin } from "../../src/stdlib/plugins/definition.ts";

export {
  definePlugin,
  type Fields,
  type Plugin,
  type PluginContext,
  PluginError,
} from "../../src/stdlib/plugins/definition.ts";

export interface CompileOptions {
  /** Plugins beside those in the application's plugins/ folder. The image keeps only their names. */
  readonly plugins?: readonly Plugin[];
}

export interface RunOptions {
  /** The plugins that `compile` was given, and any that stand in for one of the image's own with the same name. */
  readonly plugins?: readonly Plugin[];
  /** What `<parameter>` holds. */
  readonly parameters?: Fields;
  /** The default is `process.env`. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Where `Log` writes. The default is `process.stdout`. */
  readonly stdout?: { write(text: string): unknown };
  /** Where failures are reported. The default is `process.stderr`. */
  readonly stderr?: { write(text: string): unknown };
  /** Aborting it shuts the application down gracefully, as SIGTERM does the `aro` command. */
  readonly signal?: AbortSignal;
}

export interface RunResult {
  /** False if Application-Start, Application-End or the shutdown failed. The failure has gone to `stderr`. */
  readonly ok: boolean;
  /** The status that Application-Start returned, such as "OK". */
  readonly status?: string;
  /** The value that it returned. */
  readonly value?: unknown;
}

/** Compiles a directory or an .aro file to the bytes of an image. It rejects with every compile error in the message. */
export async function compile(path: string, options: CompileOptions = {}): Promise<Uint8Array> {
  return (await import("./compile.ts")).compileImage(path, options);
}

/** Runs an image, given as bytes or as a file's path, until it ends. It rejects if the image cannot be started. */
export async function run(image: Uint8Array | string, options: RunOptions = {}): Promise<RunResult> {
  return (await import("./run.ts")).runImage(image, options);
}
