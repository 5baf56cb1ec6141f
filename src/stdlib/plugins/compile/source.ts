/** A plugin as it lies in an application, before anything is built. */
import type { ActionNames } from "../image.ts";

/** "c" takes in C++, and a "library" is one that is built already. */
export type Language = "javascript" | "c" | "rust" | "swift" | "python" | "library";

/** The seconds that a call to a Python plugin may take, unless its manifest says otherwise. */
export const PYTHON_TIMEOUT = 30;

export interface CodeSource {
  readonly language: Language;
  /** Relative to `folder`: the file, or the folder that holds the sources. */
  readonly path: string;
  readonly flags: readonly string[];
  /** What the manifest says that it has. */
  readonly actions: readonly ActionNames[];
}

export interface PluginSource {
  readonly name: string;
  readonly version: string;
  /** The file that a problem is reported at: the manifest, or the plugin's only file. Relative to the application. */
  readonly file: string;
  /** Relative to the application. For a single file, the plugins folder itself. */
  readonly folder: string;
  /** Its own files, relative to `folder`. */
  readonly files: readonly string[];
  readonly handles: readonly string[];
  readonly timeout: number;
  readonly code: CodeSource | undefined;
  /** Relative to the application. */
  readonly aroFiles: readonly string[];
  readonly dependencies: readonly { readonly name: string; readonly source: string }[];
}

/** The files at a path, which may be one file or a folder. */
export function filesAt(files: readonly string[], path: string): string[] {
  return files.filter((file) => path === "" || file === path || file.startsWith(`${path}/`));
}
