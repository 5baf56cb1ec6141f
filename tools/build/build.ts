/**
 * Builds dist/: the `aro` command as CommonJS chunks that load on demand, the loaders that run them, and V8's code
 * caches for them; and the public API. Run it from the project's root.
 */
import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { build, type InputOptions, type OutputOptions } from "rolldown";
import { buildApi } from "./api.ts";
import { generateParsers } from "./grammar.ts";
import { directImports, quickerAntlr, lazyChildProcess, withoutOctals } from "./plugins.ts";

/** Packages with native code or executables of their own. Everything else is bundled. */
const EXTERNAL = ["esbuild", "koffi", "libsql", "node-pty", "postject", "pg-native"];

await generateParsers();
rmSync("dist", { recursive: true, force: true });
const { version } = JSON.parse(readFileSync("package.json", "utf8")) as { version: string };

const bundling: InputOptions = {
  platform: "node",
  external: EXTERNAL,
  // Its main file hides what it requires from a bundler.
  resolve: { alias: { "jsonc-parser": "jsonc-parser/lib/esm/main.js" } },
  plugins: [lazyChildProcess, quickerAntlr, withoutOctals, directImports],
  transform: { target: "node20", define: { ARO_VERSION: JSON.stringify(version) } },
};

// A code cache is valid only for the very text that it was made from, so each chunk is named by its content.
const chunks: OutputOptions = {
  format: "cjs",
  entryFileNames: "[name]-[hash].cjs",
  chunkFileNames: "[name]-[hash].cjs",
  dynamicImportInCjs: false,
  // The names of functions and classes stay, for stack traces.
  minify: { mangle: { keepNames: true }, compress: false, codegen: { asciiOnly: true } },
  comments: { legal: true, annotation: false, jsdoc: false },
};

// Each chunk costs two reads and a script, so what every application needs is one.
const codeSplitting = {
  groups: [
    {
      name: "common",
      test: /src[\\/]stdlib[\\/](?:index\.ts|core[\\/])|src[\\/]vm[\\/]index\.ts|aro[\\/]launch\.ts/,
    },
    { name: "images", test: /aro[\\/]launch-image\.ts/ },
  ],
};

// Wrapping a chunk at run time would copy its text, and the copies would cost a start its first garbage collection.
const wrapper: OutputOptions = {
  postBanner: "(function (exports, require, module, __filename, __dirname) {",
  postFooter: "})",
};

const [{ output }] = await Promise.all([
  build({
    ...bundling,
    input: "tools/aro/main.ts",
    output: { ...chunks, ...wrapper, dir: "dist/chunks", codeSplitting },
  }),
  buildApi(bundling, chunks),
]);

const LOADERS = {
  "tools/aro/loader.ts": { file: "dist/aro.cjs", banner: "#!/usr/bin/env node" },
  "tools/aro/executable/loader.ts": { file: "dist/executable.cjs" },
};
for (const [input, target] of Object.entries(LOADERS)) {
  await build({
    input,
    platform: "node",
    transform: { define: { ENTRY_CHUNK: JSON.stringify(output[0].fileName) } },
    output: { ...target, format: "cjs" },
  });
}
chmodSync("dist/aro.cjs", 0o755);

// The first run to load a chunk saves its cache, with the functions that it compiled. `aro vm` must be that run.
const aro = (...args: string[]): unknown => execFileSync(process.execPath, ["dist/aro.cjs", ...args]);
aro("compile", "examples/hello", "-o", "dist/warm-up.aroc");
for (const name of readdirSync("dist/chunks")) if (name.endsWith(".cache")) rmSync(`dist/chunks/${name}`);
aro("vm", "dist/warm-up.aroc");
aro("run", "examples/hello");
aro("compile", "examples/hello", "-o", "dist/warm-up.aroc");
rmSync("dist/warm-up.aroc");
