/** The main script of an executable. Like ../loader.ts, but everything comes from the executable's own assets. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { getRawAsset } from "node:sea";
import { chunkLoader } from "../chunks.ts";
import { IMAGE_ASSET, packageAsset } from "./assets.ts";

declare const ENTRY_CHUNK: string;

function asset(name: string): Buffer | undefined {
  try {
    return Buffer.from(getRawAsset(name) as ArrayBuffer);
  } catch {
    return undefined;
  }
}

const packages = new Map<string, unknown>();

/** Native code can only be loaded from a file, so it goes to a private folder for as long as that takes. */
function loadPackage(name: string, files: readonly string[]): unknown {
  const { createRequire } = require("node:module") as typeof import("node:module");
  const temporary = (require("node:os") as typeof import("node:os")).tmpdir();
  let folder: string | undefined;
  const remove = (): void => void (folder && rmSync(folder, { recursive: true, force: true }));
  try {
    folder = mkdtempSync(join(temporary, "aro-"));
    for (const file of files) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      writeFileSync(join(folder, file), asset(file)!, { mode: 0o700 });
    }
    return createRequire(join(folder, "main.js"))(name);
  } catch (error) {
    const hint = "TMPDIR must name a folder where programs can be written and run";
    throw new Error(
      `cannot load ${name} through ${temporary} (${(error as Error).message.split("\n")[0]}); ${hint}`,
      {
        cause: error,
      },
    );
  } finally {
    // Elsewhere the files stay in use: node-pty runs a program of its own on macOS.
    if (process.platform === "linux") remove();
    else process.on("exit", remove);
  }
}

function requireOutside(name: string): unknown {
  const files = asset(packageAsset(name));
  if (!files) return require(name);
  if (!packages.has(name)) packages.set(name, loadPackage(name, JSON.parse(files.toString()) as string[]));
  return packages.get(name);
}

// node:cluster starts a worker as `<executable> <script> <arguments>`, and here the executable is the script.
process.argv[1] = process.execPath;
if (process.connected && process.argv[2] === process.execPath) process.argv.splice(2, 1);

globalThis.embeddedAroImage = asset(IMAGE_ASSET);
chunkLoader({
  folder: process.execPath,
  text: (file) => asset(file)!.toString(),
  cache: (file) => asset(`${file}.cache`),
  require: requireOutside,
})(`./${ENTRY_CHUNK}`);
