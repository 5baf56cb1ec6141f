/** Makes a Node single-executable application: a copy of this Node, with the VM and an image injected into it. */
import { spawnSync } from "node:child_process";
import {
  chmodSync,
  copyFileSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { worded } from "../system-errors.ts";
import { IMAGE_ASSET, packageAsset } from "./assets.ts";
import { filesOfPackage } from "./packages.ts";

/** In two parts, so that it occurs only once in an executable, which holds this chunk too. */
const FUSE = ["NODE_SEA_FUSE", "fce680ab2cc467b6e072b8b5df1996b2"].join("_");
/** In the bundle, dist/chunks. */
const CHUNKS = __dirname;

interface Parts {
  readonly image: Uint8Array;
  readonly packages: readonly string[];
  /** Whether to remove Node's debugging symbols. */
  readonly strip: boolean;
}

function runTool(program: string, ...args: string[]): void {
  const { error, status, stdout, stderr } = spawnSync(program, args, { encoding: "utf8" });
  if (error) throw new Error(`${program} is needed, and cannot be run`, { cause: error });
  if (status !== 0) throw new Error(`${program} failed: ${(stdout + stderr).trim()}`);
}

export function isInstalled(name: string): boolean {
  return filesOfPackage(name, CHUNKS).size > 0;
}

/** Gives the path of the resource to inject. */
function makeBlob({ image, packages }: Parts, scratch: string): string {
  let count = 0;
  const written = (content: string | Uint8Array): string => {
    const path = join(scratch, String(count++));
    writeFileSync(path, content);
    return path;
  };
  const assets = new Map([[IMAGE_ASSET, written(image)]]);
  for (const file of readdirSync(CHUNKS))
    if (/\.(?:cjs|cache)$/.test(file)) assets.set(file, join(CHUNKS, file));
  for (const name of packages) {
    const files = filesOfPackage(name, CHUNKS);
    for (const [path, source] of files) assets.set(path, source);
    assets.set(packageAsset(name), written(JSON.stringify([...files.keys()])));
  }
  const output = join(scratch, "blob");
  const main = join(CHUNKS, "../executable.cjs");
  const config = { main, output, disableExperimentalSEAWarning: true, assets: Object.fromEntries(assets) };
  runTool(process.execPath, "--experimental-sea-config", written(JSON.stringify(config)));
  return output;
}

/** In a process of its own, since postject prints warnings about Node's sections that mean nothing to a user. */
function inject(path: string, blob: string): void {
  const postject = createRequire(__filename).resolve("postject/dist/cli.js");
  const options = ["--sentinel-fuse", FUSE, "--macho-segment-name", "NODE_SEA"];
  runTool(process.execPath, postject, ...options, "--", path, "NODE_SEA_BLOB", blob);
}

export function assemble(path: string, parts: Parts): void {
  if (!readFileSync(process.execPath).includes(FUSE))
    throw new Error(`${process.execPath} cannot hold an application; build with a Node from nodejs.org`);
  const isMac = process.platform === "darwin";
  copyFileSync(process.execPath, path);
  chmodSync(path, 0o755);
  if (isMac) runTool("codesign", "--remove-signature", path);
  // Native parts link against Node's global symbols, which macOS keeps only with -x.
  if (parts.strip) runTool("strip", ...(isMac ? ["-x"] : []), path);
  let scratch: string | undefined;
  try {
    scratch = mkdtempSync(join(tmpdir(), "aro-build-"));
    inject(path, makeBlob(parts, scratch));
  } catch (error) {
    throw worded(error, `use the temporary folder ${tmpdir()}`);
  } finally {
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
  if (isMac) runTool("codesign", "--sign", "-", path);
}
