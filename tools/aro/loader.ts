/**
 * The `aro` executable. A chunk's code cache that is missing, or that this Node rejects, is made again on exit if the
 * folder is writable.
 */
import { accessSync, constants, readFileSync, renameSync, writeFileSync } from "node:fs";
import type { Script } from "node:vm";
import { chunkLoader } from "./chunks.ts";

declare const ENTRY_CHUNK: string;

const folder = `${__dirname}/chunks`;
const stale = new Map<string, Script>();

function readCache(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

process.on("exit", () => {
  try {
    if (stale.size > 0) accessSync(folder, constants.W_OK);
    for (const [path, script] of stale) {
      writeFileSync(`${path}.${process.pid}`, script.createCachedData());
      renameSync(`${path}.${process.pid}`, path);
    }
  } catch {
    // Without a cache the next start is only slower.
  }
});

chunkLoader({
  folder,
  text: (file) => readFileSync(`${folder}/${file}`, "utf8"),
  cache: (file) => readCache(`${folder}/${file}.cache`),
  require,
  loaded(file, script, wasCached) {
    if (!wasCached) stale.set(`${folder}/${file}.cache`, script);
  },
})(`./${ENTRY_CHUNK}`);
