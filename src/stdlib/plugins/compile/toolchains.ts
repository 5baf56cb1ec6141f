/** Builds C, C++, Rust and Swift into a shared library. Sources go by relative paths, so that none gets into it. */
import { readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, posix, resolve } from "node:path";
import { libraryExtension } from "../image.ts";
import { type Built, type Job, runTool } from "./job.ts";
import { PluginProblem } from "./problem.ts";
import { filesAt } from "./source.ts";

const CPP = /\.(?:cc|cpp|cxx)$/;
const C_OR_CPP = /\.(?:c|cc|cpp|cxx)$/;

/** The plugin's sources that match, apart from its own tests and examples. */
function sourcesOf({ files, code }: Job, pattern: RegExp): string[] {
  return filesAt(files, code.path)
    .filter(
      (file) => pattern.test(file) && !/(?:^|\/)(?:tests?|examples)\//i.test(file.slice(code.path.length)),
    )
    .map((file) => `./${file}`);
}

/** The files named in a compiler's list of dependencies, which is written as rules for make. */
function prerequisites(rules: string, folder: string): string[] {
  return rules
    .replaceAll("\\\n", " ")
    .split("\n")
    .flatMap((rule) => /^[^#].*?:\s(.*)/.exec(rule)?.[1].match(/(?:\\ |\S)+/g) ?? [])
    .map((path) => resolve(folder, path.replaceAll("\\ ", " ")));
}

/** Each of these gives undefined for a plugin without sources. */
export async function buildC(job: Job): Promise<Built | undefined> {
  const { folder, files, scratch, code } = job;
  const sources = sourcesOf(job, C_OR_CPP);
  if (sources.length === 0) return undefined;
  const compiler = sources.some((file) => CPP.test(file)) ? process.env.CXX || "c++" : process.env.CC || "cc";
  const headers = ["include", posix.join(code.path, "include")].filter(
    (path) => filesAt(files, path).length > 0,
  );
  const includes = [...headers, "."].map((path) => `-I${path}`);
  const output = join(scratch, `plugin${libraryExtension()}`);
  // A C++ driver would read a .c file as C++.
  const inputs = sources.flatMap((file) => ["-x", CPP.test(file) ? "c++" : "c", file, "-x", "none"]);
  const ownName = process.platform === "darwin" ? ["-install_name", "plugin.dylib"] : [];
  const options = ["-shared", "-fPIC", "-O2", `-ffile-prefix-map=${folder}=.`, ...ownName, ...includes];
  await runTool(job, compiler, [...options, "-o", output, ...inputs, ...code.flags, "-lm"]);
  const rules = await runTool(job, compiler, ["-MM", ...includes, ...inputs, ...code.flags]);
  return { bytes: readFileSync(output), inputs: prerequisites(rules, folder) };
}

export async function buildRust(job: Job): Promise<Built | undefined> {
  const { folder, files, scratch, code } = job;
  const manifest = [posix.join(code.path, "Cargo.toml"), "Cargo.toml"].find((file) => files.includes(file));
  if (manifest) return buildCrate(job, manifest);
  const root = sourcesOf(job, /\.rs$/).find((file) => file === `./${code.path}` || file.endsWith("/lib.rs"));
  if (!root) return undefined;
  const output = join(scratch, `libplugin${libraryExtension()}`);
  const options =
    "--crate-type=cdylib --crate-name=plugin --edition=2021 -O -Cstrip=symbols --emit=link,dep-info";
  await runTool(job, "rustc", [...options.split(" "), "--out-dir", scratch, root]);
  return {
    bytes: readFileSync(output),
    inputs: prerequisites(readFileSync(join(scratch, "plugin.d"), "utf8"), folder),
  };
}

async function buildCrate(job: Job, manifest: string): Promise<Built> {
  const { folder, kept } = job;
  const cargoHome = process.env.CARGO_HOME ?? join(homedir(), ".cargo");
  const messages = await runTool(job, "cargo", [
    ..."build --release --lib --quiet --message-format=json-render-diagnostics".split(" "),
    `--manifest-path=${manifest}`,
    `--target-dir=${join(kept, "target")}`,
    `--config=profile.release.strip="symbols"`,
    `--config=build.rustflags=${JSON.stringify([`--remap-path-prefix=${cargoHome}=cargo`, `--remap-path-prefix=${folder}=.`])}`,
  ]);
  const library = messages
    .split("\n")
    .filter((line) => line.startsWith("{"))
    .map((line) => JSON.parse(line) as { target?: { crate_types: string[] }; filenames?: string[] })
    .findLast(({ target, filenames }) => filenames && target?.crate_types.includes("cdylib"))
    ?.filenames?.find((file) => file.endsWith(libraryExtension()));
  if (!library)
    throw new PluginProblem(
      "builds no shared library",
      'add crate-type = ["cdylib"] under [lib] in Cargo.toml',
    );
  const rules = readFileSync(library.replace(/\.\w+$/, ".d"), "utf8");
  const lock = resolve(folder, manifest, "../Cargo.lock");
  return { bytes: readFileSync(library), inputs: [lock, ...prerequisites(rules, folder)] };
}

export async function buildSwift(job: Job): Promise<Built | undefined> {
  const { folder, files, scratch, kept, code } = job;
  const manifest = [posix.join(code.path, "Package.swift"), "Package.swift"].find((file) =>
    files.includes(file),
  );
  if (manifest) {
    const root = resolve(folder, manifest, "..");
    const products = join(kept, "swift", "release");
    await runTool(job, "swift", [
      "build",
      "-c",
      "release",
      "--package-path",
      root,
      "--scratch-path",
      join(kept, "swift"),
    ]);
    const library = readdirSync(products).find((file) => file.endsWith(libraryExtension()));
    if (!library)
      throw new PluginProblem("builds no shared library", "give its product type: .dynamic in Package.swift");
    return { bytes: readFileSync(join(products, library)), inputs: [join(root, "Package.resolved")] };
  }
  const sources = sourcesOf(job, /\.swift$/);
  if (sources.length === 0) return undefined;
  const output = join(scratch, `libplugin${libraryExtension()}`);
  await runTool(job, process.env.SWIFTC || "swiftc", [
    "-emit-library",
    "-O",
    "-module-name",
    "Plugin",
    "-o",
    output,
    ...sources,
  ]);
  return { bytes: readFileSync(output), inputs: [] };
}
