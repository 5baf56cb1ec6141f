/** Loads the bundle's chunks with V8's code cache, which spares parsing and compiling them at each start. */
import { Script } from "node:vm";

interface ChunkSource {
  /** Where the chunks are, or seem to be. */
  readonly folder: string;
  /** A function expression, with the parameters of a CommonJS module. */
  text(file: string): string;
  cache(file: string): Uint8Array | undefined;
  /** For what is not a chunk: Node's own modules, and packages with native code. */
  require(name: string): unknown;
  /** Told of each chunk, and whether its cache served. */
  loaded?(file: string, script: Script, wasCached: boolean): void;
}

/** The `require` that chunks get. */
export function chunkLoader(source: ChunkSource): (name: string) => unknown {
  const modules = new Map<string, { exports: unknown }>();
  return function load(name) {
    if (!name.startsWith("./")) return source.require(name);
    const known = modules.get(name);
    if (known) return known.exports;
    const file = name.slice(2);
    const filename = `${source.folder}/${file}`;
    const cachedData = source.cache(file);
    const script = new Script(source.text(file), { filename, cachedData });
    source.loaded?.(file, script, cachedData !== undefined && !script.cachedDataRejected);
    const module = { exports: {} };
    modules.set(name, module);
    (script.runInThisContext() as (...parts: unknown[]) => void)(
      module.exports,
      load,
      module,
      filename,
      source.folder,
    );
    return module.exports;
  };
}
