/** Turns a plugin's sources into what an image holds, and loads that once to learn its names. */
import { join, posix } from "node:path";
import type { Output, Project } from "../../../vm/index.ts";
import type { Plugin } from "../definition.ts";
import { openHost, type Surroundings } from "../hosts/host.ts";
import { libraryExtension, type Names, type PluginCode, type PluginFile, thisPlatform } from "../image.ts";
import { PluginCache } from "./cache.ts";
import type { Built, Job } from "./job.ts";
import { PluginProblem } from "./problem.ts";
import type { CodeSource, PluginSource } from "./source.ts";

export interface Prepared {
  readonly code: PluginCode;
  /** Undefined if they cannot be known without running the plugin, and that is not allowed. */
  readonly names: Names | undefined;
}

const SILENT: Output = { write() {}, writeError() {}, flush() {}, isTerminal: false };
const NO_BYTES = new Uint8Array();

export async function namesOf(code: PluginCode, embedded?: Plugin): Promise<Names> {
  const nowhere: Surroundings = {
    env: process.env,
    output: () => SILENT,
    raise() {},
    hold: () => () => undefined,
  };
  const host = await openHost(code, nowhere, embedded);
  try {
    return await host.describe();
  } finally {
    await host.close();
  }
}

/** The plugin without its files. */
export function outline({ name, timeout }: PluginSource, { language }: CodeSource): PluginCode {
  const kind = language === "javascript" || language === "python" ? language : "native";
  return { name, kind, platform: kind === "native" ? thisPlatform() : null, files: [], timeout };
}

export async function prepare(project: Project, source: PluginSource, code: CodeSource): Promise<Prepared> {
  const cache = new PluginCache(project.directory, source);
  const empty = outline(source, code);
  if (!project.trusted) return { code: empty, names: cache.names() };
  const packed = (bytes: Uint8Array): PluginCode => ({
    ...empty,
    files:
      empty.kind === "python"
        ? pythonFiles(project, source, code)
        : [{ path: empty.kind === "native" ? `plugin${libraryExtension()}` : "plugin.js", bytes }],
  });
  const cached = cache.build();
  if (cached) return { code: packed(cached.built), names: cached.names };
  const { bytes, inputs } = await cache.inWorkspace((scratch, kept) =>
    build(project, source, {
      folder: join(project.directory, source.folder),
      scratch,
      kept,
      files: source.files,
      code,
    }),
  );
  const fresh = packed(bytes);
  const names = await namesOf(fresh);
  cache.save(names, bytes, inputs);
  return { code: fresh, names };
}

async function build(project: Project, source: PluginSource, job: Job): Promise<Built> {
  const { language, path } = job.code;
  if (language === "python") return { bytes: NO_BYTES, inputs: [] };
  if (language === "javascript") return (await import("./bundle.ts")).bundle(job);
  const { buildC, buildRust, buildSwift } = await import("./toolchains.ts");
  const library = source.files.find((file) => file.endsWith(libraryExtension()));
  try {
    const built =
      language === "library"
        ? undefined
        : await { c: buildC, rust: buildRust, swift: buildSwift }[language](job);
    if (built) return built;
  } catch (error) {
    if (library === undefined || !(error instanceof (await import("./job.ts")).MissingToolchain)) throw error;
    project.warn(`the plugin ${source.name} ${error.message}; ${library} is used as it is`, {
      file: source.file,
    });
  }
  if (library === undefined)
    throw new PluginProblem(`has neither sources nor a ${libraryExtension()} library at ${path || "."}`);
  return { bytes: project.readBytes(`${source.folder}/${library}`), inputs: [] };
}

/** Every file of the plugin, since its modules may read data beside them. */
function pythonFiles(
  project: Project,
  { name, folder, files }: PluginSource,
  { path }: CodeSource,
): PluginFile[] {
  const modules = ["plugin", name.replaceAll("-", "_"), "__init__", "main"];
  const entry = [path, ...modules.map((module) => posix.join(path, `${module}.py`))].find((file) =>
    files.includes(file),
  );
  if (!entry) throw new PluginProblem(`has no plugin.py at ${path || "."}`);
  return [...new Set([entry, ...files])].map((file) => ({
    path: file,
    bytes: project.readBytes(`${folder}/${file}`),
  }));
}
