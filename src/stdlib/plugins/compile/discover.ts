/** Finds the plugins among an application's files. It builds and runs nothing. */
import { posix } from "node:path";
import { type Project, reasonOf } from "../../../vm/index.ts";
import { PluginProblem } from "./problem.ts";
import { filesAt, type Language, type PluginSource, PYTHON_TIMEOUT } from "./source.ts";

export type Files = Pick<Project, "files" | "readText" | "error" | "warn">;

const LANGUAGES: readonly (readonly [RegExp, Language | "aro"])[] = [
  [/(?<!\.d|\.test|\.spec)\.[cm]?[jt]s$/, "javascript"],
  [/\.(?:c|cc|cpp|cxx)$/, "c"],
  [/\.rs$/, "rust"],
  [/\.swift$/, "swift"],
  [/\.py$/, "python"],
  [/\.(?:so|dylib|dll)$/, "library"],
  [/\.aro$/, "aro"],
];

/** What toolchains leave in a plugin's folder. */
export function isBuildOutput(file: string): boolean {
  return /^(?:target|venv)\/|(?:^|\/)__pycache__\/|^(?:Cargo\.lock|Package\.resolved)$/.test(file);
}

const DEFAULTS = { version: "", handles: [], timeout: PYTHON_TIMEOUT, aroFiles: [], dependencies: [] };

/** A plugin that cannot be read is reported, and stands in the list as its name. */
export async function discover(project: Files): Promise<(PluginSource | string)[]> {
  const entries = new Set(project.files.flatMap((file) => /^plugins\/[^/]+/i.exec(file) ?? []));
  const found: (PluginSource | string)[] = [];
  for (const entry of entries) {
    const name = posix.basename(entry);
    // Plugins may share code in a file or a folder whose name starts with "_".
    if (name.startsWith("_")) continue;
    try {
      const source = project.files.includes(entry)
        ? singleFile(project, entry)
        : await folder(project, entry);
      if (source) found.push(source);
    } catch (error) {
      report(project, name, `${entry}/plugin.yaml`, error);
      found.push(name);
    }
  }
  return found;
}

export function report(project: Files, name: string, file: string, error: unknown): void {
  if (error instanceof PluginProblem)
    project.error(`the plugin ${name} ${error.message}`, { file, line: error.line }, error.hint);
  else project.error(`cannot load the plugin ${name}: ${reasonOf(error)}`, { file });
}

function filesIn({ files }: Files, path: string): string[] {
  return filesAt(files, path).map((file) => file.slice(path.length + 1));
}

function singleFile(project: Files, file: string): PluginSource | undefined {
  const { dir, base, name } = posix.parse(file);
  const language = LANGUAGES.find(([pattern]) => pattern.test(base))?.[1];
  if (!language) return undefined;
  const own = { ...DEFAULTS, name, file, folder: dir, files: [base] };
  if (language === "aro") return { ...own, code: undefined, aroFiles: [file] };
  const shared =
    language === "python" ? filesIn(project, dir).filter((other) => /^_.*\.py$/.test(other)) : [];
  return { ...own, files: [base, ...shared], code: { language, path: base, flags: [], actions: [] } };
}

async function folder(project: Files, path: string): Promise<PluginSource | undefined> {
  const all = filesIn(project, path);
  const files = all.filter(
    (file) => !isBuildOutput(file) || /^target\/release\/[^/]+\.(?:so|dylib|dll)$/.test(file),
  );
  const own = { ...DEFAULTS, name: posix.basename(path), folder: path, files };
  if (!files.includes("plugin.yaml")) {
    if (files.includes("Package.swift"))
      return {
        ...own,
        file: `${path}/Package.swift`,
        code: { language: "swift", path: "", flags: [], actions: [] },
      };
    project.warn("this folder has no plugin.yaml, so it is not loaded as a plugin", { file: path });
    return undefined;
  }
  const file = `${path}/plugin.yaml`;
  const { provides, ...manifest } = (await import("./manifest.ts")).readManifest(project.readText(file));
  const aroFiles: string[] = [];
  let code: PluginSource["code"];
  for (const provision of provides) {
    const { language } = provision;
    if (language === "templates")
      project.warn("a plugin's templates are not loaded; copy them to templates/", { file });
    else if (language === "aro") {
      const sources = filesAt(files, provision.path).filter((source) => source.endsWith(".aro"));
      if (sources.length === 0) throw new PluginProblem(`has no .aro file at ${provision.path || "."}`);
      aroFiles.push(...sources.map((source) => `${path}/${source}`));
    } else if (code) throw new PluginProblem("provides code twice", "make a plugin of each part");
    else code = { ...provision, language };
  }
  return { ...own, ...manifest, file, code, aroFiles };
}
