/** Which application a file belongs to: the path that `aro check` would be given. */
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { isSourceFile } from "../../src/compiler/project/files.ts";

export const CONTRACT_FILE = /^openapi\.(?:ya?ml|json)$/;
const START_HEADER = /^\s*\(\s*Application-Start\s*:/m;
const SOURCE_FOLDER = /^(?:sources|src)$/i;

/** A folder's own files, with the unsaved ones. */
function filesIn(folder: string, overlay: ReadonlyMap<string, string>): string[] {
  const unsaved = [...overlay.keys()].filter((path) => dirname(path) === folder);
  try {
    return [...new Set([...readdirSync(folder).map((name) => join(folder, name)), ...unsaved])];
  } catch {
    return unsaved;
  }
}

function startsIn(folder: string, overlay: ReadonlyMap<string, string>): string[] {
  return filesIn(folder, overlay).filter((path) => {
    try {
      return isSourceFile(path) && START_HEADER.test(overlay.get(path) ?? readFileSync(path, "utf8"));
    } catch {
      return false;
    }
  });
}

/**
 * The nearest folder above the file that has an Application-Start, a main.aro or a contract. Where several programs
 * share a folder, each file is one. Undefined for a file of another kind that belongs to no application.
 */
export function rootOf(
  path: string,
  overlay: ReadonlyMap<string, string>,
  workspaces: readonly string[],
): string | undefined {
  const workspace = workspaces.find((folder) => path.startsWith(join(folder, sep)));
  const alone = isSourceFile(path) ? path : undefined;
  for (let folder = dirname(path); ; folder = dirname(folder)) {
    const starts = startsIn(folder, overlay);
    const names = filesIn(folder, overlay).map((file) => basename(file));
    const isMarked = names.some((name) => name === "main.aro" || CONTRACT_FILE.test(name));
    if (starts.length > 1 && !isMarked) return alone;
    // A stray program far above, such as in the home folder, does not own everything below it.
    if (isMarked || (starts.length === 1 && (workspace !== undefined || folder === dirname(path))))
      return SOURCE_FOLDER.test(basename(folder)) && !names.some((name) => CONTRACT_FILE.test(name))
        ? dirname(folder)
        : folder;
    if (startsIn(join(folder, "sources"), overlay).length === 1) return folder;
    if (folder === workspace || folder === dirname(folder))
      return alone && (workspace ? dirname(path) : path);
  }
}
