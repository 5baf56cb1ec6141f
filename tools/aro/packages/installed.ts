/** The plugins of an application's directory: finding, installing and removing them. None of this runs their code. */
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { join, resolve } from "node:path";
import { type Command, Option } from "commander";
import { listFiles } from "../../../src/compiler/project/files.ts";
import { discover, isBuildOutput } from "../../../src/stdlib/plugins/compile/discover.ts";
import { MANIFEST, type Manifest, readManifest } from "../../../src/stdlib/plugins/compile/manifest.ts";
import type { PluginSource } from "../../../src/stdlib/plugins/compile/source.ts";
import { decodeText, type Place, reasonOf } from "../../../src/vm/index.ts";
import { cannot, worded } from "../system-errors.ts";
import { fetchFiles, withoutCredentials } from "./git.ts";
import { type Lock, type Pin, readLock, writeLock } from "./lock.ts";

export function withDirectoryOption(command: Command): Command {
  return command.addOption(
    new Option("-d, --directory <path>", "the application's directory").default(".", "this one"),
  );
}

export function withForceOption(command: Command): Command {
  return command.option("-f, --force", "go on even where that loses changes to a plugin's files");
}

export interface Request {
  readonly git: string;
  readonly ref?: string;
  /** The commit to take in place of the newest of `ref`. */
  readonly commit?: string;
  /** The name that the plugin must have. */
  readonly name?: string;
}

export class Installed {
  readonly directory: string;
  readonly lock: Lock;
  readonly #force: boolean;

  constructor({ directory, force = false }: { directory: string; force?: boolean }) {
    if (!statSync(directory, { throwIfNoEntry: false })?.isDirectory())
      throw new Error(`there is no directory ${directory}`);
    this.directory = resolve(directory);
    this.lock = readLock(directory);
    this.#force = force;
  }

  /** The plugins that are there, and what is wrong with those that cannot be read. */
  async find(): Promise<{ sources: PluginSource[]; problems: string[] }> {
    const problems: string[] = [];
    const found = await discover({
      files: listFiles(this.directory, (folder) => /^plugins$/i.test(folder)),
      readText: (file) => decodeText(readFileSync(join(this.directory, file))),
      error: (message: string, { file }: Place) => void problems.push(`${file}: ${message}`),
      warn() {},
    });
    return { sources: found.filter((source) => typeof source !== "string"), problems };
  }

  /** Where a plugin's folder is, or would be, relative to the application. */
  folderOf(name: string): string {
    const parents = readdirSync(this.directory).filter((folder) => /^plugins$/i.test(folder));
    const parent =
      parents.find((folder) => existsSync(join(this.directory, folder, name))) ?? parents[0] ?? "Plugins";
    return `${parent}/${name}`;
  }

  isPresent(name: string): boolean {
    return existsSync(join(this.directory, this.folderOf(name)));
  }

  /** Whether its files are as they were installed. */
  isUnchanged(name: string): boolean {
    return this.lock.get(name)?.digest === digestOf(join(this.directory, this.folderOf(name)));
  }

  /** What was there stays until the new files have been fetched and their manifest read. */
  async install({ git, ref, commit: wanted, name }: Request): Promise<{ manifest: Manifest; pin: Pin }> {
    let stage: string | undefined;
    try {
      stage = mkdtempSync(join(this.directory, ".aro-add-"));
      const fetched = join(stage, "new");
      const commit = fetchFiles(this.directory, git, wanted ?? ref, fetched);
      const manifest = manifestIn(fetched, withoutCredentials(git));
      if (name !== undefined && manifest.name !== name)
        throw new Error(`the plugin at ${withoutCredentials(git)} is named ${manifest.name}, not ${name}`);
      const folder = this.folderOf(manifest.name);
      const twin = (await this.find()).sources.find(
        (source) => source.name === manifest.name && source.folder !== folder,
      );
      if (twin) throw new Error(`there is a plugin ${manifest.name} already, at ${twin.file}`);
      const target = join(this.directory, folder);
      const pin = { git: withoutCredentials(git), ref, commit, digest: digestOf(fetched) };
      if (existsSync(target)) {
        this.#protect(manifest.name, folder);
        renameSync(target, join(stage, "old"));
      }
      mkdirSync(join(target, ".."), { recursive: true });
      renameSync(fetched, target);
      writeLock(this.directory, this.lock.set(manifest.name, pin));
      return { manifest, pin };
    } catch (error) {
      throw worded(error, `install a plugin in ${this.directory}`);
    } finally {
      if (stage) rmSync(stage, { recursive: true, force: true });
    }
  }

  /** `path` is the plugin's folder or its only file. */
  remove(name: string, path: string): void {
    if (existsSync(join(this.directory, path))) this.#protect(name, path);
    try {
      for (const removed of [path, `.aro-cache/plugins/${name}`])
        rmSync(join(this.directory, removed), { recursive: true, force: true });
    } catch (error) {
      throw cannot(`remove ${path}`, error);
    }
    if (this.lock.delete(name)) writeLock(this.directory, this.lock);
  }

  #protect(name: string, path: string): void {
    if (this.#force || (this.lock.has(name) && this.isUnchanged(name))) return;
    const reason = this.lock.has(name)
      ? "has been changed since it was added"
      : "was not installed by `aro add`";
    throw new Error(`${path} ${reason}, and its files would be lost; --force goes on anyway`);
  }
}

function manifestIn(folder: string, url: string): Manifest {
  if (!existsSync(join(folder, MANIFEST))) throw new Error(`${url} is not a plugin: it has no ${MANIFEST}`);
  try {
    return readManifest(decodeText(readFileSync(join(folder, MANIFEST))));
  } catch (error) {
    throw new Error(`the plugin at ${url} ${reasonOf(error)}`, { cause: error });
  }
}

function digestOf(folder: string): string {
  const hash = createHash("sha256");
  for (const file of existsSync(folder) ? listFiles(folder) : []) {
    if (isBuildOutput(file) || file === "package-lock.json") continue;
    const bytes = readFileSync(join(folder, file));
    hash.update(`${file}\0${bytes.length}\0`).update(bytes);
  }
  return `sha256-${hash.digest("base64")}`;
}

export function describePin(name: string, version: string, { commit }: Pin): string {
  return `${[name, version].filter(Boolean).join(" ")} at ${commit.slice(0, 7)}`;
}
