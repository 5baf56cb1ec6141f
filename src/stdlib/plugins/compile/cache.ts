/** .aro-cache/plugins: for each plugin, what was built from it and the names that it gave. */
import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative, resolve } from "node:path";
import { type Names, thisPlatform } from "../image.ts";
import type { PluginSource } from "./source.ts";

/** Changes when an entry written by an earlier release could be wrong. */
const VERSION = 2;
const TOOLCHAIN_VARIABLES = ["CC", "CXX", "RUSTFLAGS", "SWIFTC"];

interface Entry {
  readonly sources: string;
  /** The other files that the build read, such as npm packages, relative to the application. */
  readonly inputs: readonly string[];
  readonly inputsDigest: string;
  readonly names: Names;
  /** In base64. */
  readonly built: string;
}

export class PluginCache {
  readonly #directory: string;
  readonly #folder: string;
  readonly #sources: string;

  constructor(directory: string, { name, folder, files }: PluginSource) {
    this.#directory = directory;
    this.#folder = join(directory, ".aro-cache", "plugins", name);
    const setting = [
      VERSION,
      thisPlatform(),
      ...TOOLCHAIN_VARIABLES.map((variable) => process.env[variable]),
    ];
    this.#sources = JSON.stringify(setting) + this.#digest(files.map((file) => `${folder}/${file}`));
  }

  /** The names, if the plugin's own files are as they were. It reads no file that the cache itself points to. */
  names(): Names | undefined {
    return this.#read()?.names;
  }

  /** The build, if nothing that went into it has changed. */
  build(): { names: Names; built: Uint8Array } | undefined {
    const entry = this.#read();
    if (!entry || entry.inputsDigest !== this.#digest(entry.inputs)) return undefined;
    return { names: entry.names, built: Buffer.from(entry.built, "base64") };
  }

  /** Runs a build in a new folder. `kept` lasts between builds, where the application's folder can be written. */
  async inWorkspace<T>(build: (scratch: string, kept: string) => Promise<T>): Promise<T> {
    const isWritable = this.#create();
    const scratch = mkdtempSync(join(isWritable ? this.#folder : tmpdir(), "build-"));
    try {
      return await build(scratch, isWritable ? this.#folder : scratch);
    } finally {
      rmSync(scratch, { recursive: true, force: true });
    }
  }

  save(names: Names, built: Uint8Array, absoluteInputs: readonly string[]): void {
    const inputs = absoluteInputs.map((path) => relative(this.#directory, path));
    const entry: Entry = {
      sources: this.#sources,
      inputs,
      inputsDigest: this.#digest(inputs),
      names,
      built: Buffer.from(built).toString("base64"),
    };
    const draft = join(this.#folder, `${process.pid}.tmp`);
    try {
      writeFileSync(draft, JSON.stringify(entry));
      renameSync(draft, join(this.#folder, "build.json"));
    } catch {
      // Without a cache the next start is only slower.
    }
  }

  #create(): boolean {
    try {
      mkdirSync(this.#folder, { recursive: true });
      writeFileSync(join(this.#directory, ".aro-cache", ".gitignore"), "*\n");
      return true;
    } catch {
      return false;
    }
  }

  #read(): Entry | undefined {
    try {
      const entry = JSON.parse(readFileSync(join(this.#folder, "build.json"), "utf8")) as Entry;
      return entry.sources === this.#sources ? entry : undefined;
    } catch {
      return undefined;
    }
  }

  #digest(files: readonly string[]): string {
    const hash = createHash("sha256");
    for (const file of files) {
      try {
        const bytes = readFileSync(resolve(this.#directory, file));
        hash.update(`${file}\0${bytes.length}\0`).update(bytes);
      } catch {
        hash.update(`${file}\0missing\0`);
      }
    }
    return hash.digest("hex");
  }
}
