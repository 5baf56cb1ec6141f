/** Bundles a TypeScript or JavaScript plugin and its npm packages into one CommonJS text. */
import { posix, resolve } from "node:path";
import { build, type BuildFailure } from "esbuild";
import { MODULE_URL, PACKAGE_NAME } from "../hosts/javascript.ts";
import { buildFailed, type Built, type Job } from "./job.ts";
import { PluginProblem } from "./problem.ts";

const ENTRIES = ["index", "plugin"].flatMap((name) =>
  ["ts", "mts", "js", "mjs", "cjs"].map((end) => `${name}.${end}`),
);

export async function bundle({ folder, files, code }: Job): Promise<Built> {
  const entry = [code.path, ...ENTRIES.map((name) => posix.join(code.path, name))].find((path) =>
    files.includes(path),
  );
  if (!entry) throw new PluginProblem(`has no index.ts or index.js at ${code.path || "."}`);
  const { outputFiles, metafile } = await build({
    absWorkingDir: folder,
    entryPoints: [`./${entry}`],
    bundle: true,
    platform: "node",
    target: "node20",
    format: "cjs",
    external: [PACKAGE_NAME],
    define: { "import.meta.url": MODULE_URL },
    // Code that is compiled from a text cannot use import().
    supported: { "dynamic-import": false },
    // Minifying also drops the paths of the sources, so the text is the same in any folder.
    minify: true,
    keepNames: true,
    write: false,
    metafile: true,
    logLevel: "silent",
  }).catch((failure: BuildFailure) => {
    if (!failure.errors) throw failure;
    const lines = failure.errors.map(({ location, text }) =>
      location
        ? `${location.file}:${location.line}:${location.column + 1}: error: ${text}`
        : `error: ${text}`,
    );
    throw buildFailed(lines.join("\n"));
  });
  return {
    bytes: outputFiles[0].contents,
    inputs: Object.keys(metafile.inputs).map((input) => resolve(folder, input)),
  };
}
