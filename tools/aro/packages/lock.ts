/** aro.lock: where each installed plugin came from, and the commit that it is pinned to. */
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PLUGIN_NAME } from "../../../src/stdlib/plugins/compile/manifest.ts";
import { replaceFile } from "../replace-file.ts";
import { cannot } from "../system-errors.ts";

export const LOCK_FILE = "aro.lock";
const VERSION = 1;

export interface Pin {
  /** A URL, or a path relative to the application. */
  readonly git: string;
  /** The branch or tag that `aro plugins update` follows; without one, the repository's default branch. */
  readonly ref?: string;
  readonly commit: string;
  /** Of its files as they were installed, to notice changes that replacing them would lose. */
  readonly digest: string;
}

export type Lock = Map<string, Pin>;

export function readLock(directory: string): Lock {
  const path = join(directory, LOCK_FILE);
  if (!existsSync(path)) return new Map();
  try {
    const { version, plugins } = JSON.parse(readFileSync(path, "utf8")) as {
      version: unknown;
      plugins: Record<string, Pin>;
    };
    if (version !== VERSION) throw new Error(`its version is not ${VERSION}`);
    for (const [name, { git, commit }] of Object.entries(plugins))
      if (!PLUGIN_NAME.test(name) || typeof git !== "string" || !/^[\da-f]{40,64}$/.test(commit))
        throw new Error(`the entry "${name}" needs a plain name, a "git" and a "commit"`);
    return new Map(Object.entries(plugins));
  } catch (error) {
    throw cannot(`read ${path}`, error);
  }
}

export function writeLock(directory: string, lock: Lock): void {
  const path = join(directory, LOCK_FILE);
  if (lock.size === 0) return rmSync(path, { force: true });
  const plugins = Object.fromEntries([...lock].sort(([left], [right]) => (left < right ? -1 : 1)));
  replaceFile(path, (draft) =>
    writeFileSync(draft, `${JSON.stringify({ version: VERSION, plugins }, null, 2)}\n`),
  );
}
