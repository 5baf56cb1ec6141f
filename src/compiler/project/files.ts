/** Finding an application's files. */
import { readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";

const NOT_SEARCHED = new Set(["node_modules"]);

export function isSourceFile(path: string): boolean {
  return /\.(?:aro|fdd)$/i.test(path);
}

/** Plugins bring their own sources, if they have any. */
export function isApplicationSource(path: string): boolean {
  return isSourceFile(path) && !/(?:^|\/)plugins\//i.test(path);
}

/**
 * The files under a directory that are not hidden, relative to it and sorted. `enters` says which of its own
 * folders to search.
 */
export function listFiles(directory: string, enters: (folder: string) => boolean = () => true): string[] {
  const files: string[] = [];
  const visited = new Set<string>();
  const visit = (folder: string): void => {
    const path = realpathSync(join(directory, folder));
    if (visited.has(path)) return;
    visited.add(path);
    for (const entry of readdirSync(path, { withFileTypes: true }).sort((a, b) =>
      a.name < b.name ? -1 : 1,
    )) {
      if (entry.name.startsWith(".") || NOT_SEARCHED.has(entry.name)) continue;
      const target = entry.isSymbolicLink()
        ? statSync(join(path, entry.name), { throwIfNoEntry: false })
        : entry;
      if (target?.isFile()) files.push(folder + entry.name);
      else if (target?.isDirectory() && (folder !== "" || enters(entry.name)))
        visit(`${folder}${entry.name}/`);
    }
  };
  visit("");
  return files;
}

/** Why a file could not be used, without Node's error code and the path. */
export function fileProblem(error: unknown): string {
  const { message } = error as Error;
  return /^[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}
