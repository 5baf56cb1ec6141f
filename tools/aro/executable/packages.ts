/** The packages with native code that an executable needs, as files of this machine's installation. */
import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

/** The domains that may load each. `--data` can ask for SQLite wherever there is a repository or a schedule. */
const USERS: Readonly<Record<string, readonly string[]>> = {
  libsql: ["repositories", "events", "services"],
  koffi: ["plugins"],
  "node-pty": ["process"],
};

export function nativePackagesOf(domains: readonly string[]): string[] {
  return Object.keys(USERS).filter((name) => USERS[name].some((domain) => domains.includes(domain)));
}

const NEEDED_FILE = /\.(?:c?js|json|node)$|^spawn-helper$|^licen[sc]e/i;
const SOURCE_FOLDER = /^(?:node_modules|deps|doc|third_party|vendor|obj\.target)$/;

function isForAnotherSystem(path: string): boolean {
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  const prebuilt = /prebuilds\/([^/]+)/.exec(path)?.[1];
  if (prebuilt !== undefined) return prebuilt !== `${process.platform}-${process.arch}`;
  return header.glibcVersionRuntime === undefined ? path.includes("-gnu") : path.includes("musl");
}

/** Each file of a package and of its dependencies, by its path under node_modules. Empty if it is not installed. */
export function filesOfPackage(
  name: string,
  from: string,
  files = new Map<string, string>(),
): Map<string, string> {
  const found = (createRequire(join(from, "main.js")).resolve.paths(name) ?? [])
    .map((folder) => join(folder, name))
    .find((folder) => existsSync(join(folder, "package.json")));
  const target = `node_modules/${name}`;
  if (found === undefined || files.has(`${target}/package.json`)) return files;
  const root = realpathSync(found);
  addFolder(root, target, files);
  const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8")) as Record<
    string,
    object | undefined
  >;
  for (const dependency of Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }))
    filesOfPackage(dependency, root, files);
  return files;
}

function addFolder(folder: string, target: string, files: Map<string, string>): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const [source, path] = [join(folder, entry.name), `${target}/${entry.name}`];
    if (entry.isDirectory()) {
      if (!SOURCE_FOLDER.test(entry.name)) addFolder(source, path, files);
    } else if (NEEDED_FILE.test(entry.name) && !(entry.name.endsWith(".node") && isForAnotherSystem(path))) {
      files.set(path, source);
    }
  }
}
