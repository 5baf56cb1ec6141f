/**
 * The `aro` executable. It loads the bundle's chunks with V8's code cache, which spares parsing and compiling them
 * at each start. A cache that is missing, or that this Node rejects, is made again on exit if the folder is writable.
 */
import { accessSync, constants, readFileSync, renameSync, writeFileSync } from "node:fs";
import { Script } from "node:vm";

declare const ENTRY_CHUNK: string;

const folder = `${__dirname}/chunks`;
const loaded = new Map<string, { exports: unknown }>();
const stale = new Map<string, Script>();

function readCache(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

function load(name: string): unknown {
  if (!name.startsWith("./")) return require(name);
  const known = loaded.get(name);
  if (known) return known.exports;
  const filename = folder + name.slice(1);
  const cachedData = readCache(`${filename}.cache`);
  const source = `(function (exports, require, module, __filename, __dirname) {${readFileSync(filename, "utf8")}\n})`;
  const script = new Script(source, { filename, cachedData });
  if (!cachedData || script.cachedDataRejected || process.env.ARO_CODE_CACHE === "refresh")
    stale.set(`${filename}.cache`, script);
  const module = { exports: {} };
  loaded.set(name, module);
  (script.runInThisContext() as (...parts: unknown[]) => void)(
    module.exports,
    load,
    module,
    filename,
    folder,
  );
  return module.exports;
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

load.resolve = require.resolve;
load(`./${ENTRY_CHUNK}`);
