/** Packs files and folders, each under its own name, into an archive that appears whole or not at all. */
import { createWriteStream, type Stats } from "node:fs";
import { mkdir, mkdtemp, readdir, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { ZipFile } from "yazl";
import {
  expectList,
  expectRecord,
  expectText,
  Fault,
  fieldOf,
  recordOf,
  type Task,
  type Value,
} from "../../../vm/index.ts";
import { problemWith } from "./archive.ts";

/** Files and folders by their names in the archive. */
type Members = Map<string, { readonly path: string; readonly stats: Stats }>;

export async function compress(_task: Task, given: Value): Promise<Value> {
  const fields = expectRecord(given, "the arguments");
  const files = fieldOf(fields, "files");
  const paths = typeof files === "string" ? [files] : expectList(files, '"files"');
  const output = expectText(fieldOf(fields, "output"), '"output"');
  const members: Members = new Map();
  for (const item of paths) {
    const path = expectText(item, 'each of "files"');
    await collect(members, path, basename(resolve(path)), resolve(output));
  }
  await write(members, output).catch((error: unknown) => {
    throw problemWith(output, error);
  });
  const filesCompressed = [...members.values()].filter(({ stats }) => stats.isFile()).length;
  return recordOf({ success: true, output, filesCompressed });
}

/** Links inside a folder are left out, since they may lead anywhere; so is the archive itself. */
async function collect(members: Members, path: string, name: string, output: string): Promise<void> {
  if (resolve(path) === output) return;
  const other = members.get(name);
  if (other) throw new Fault(`${other.path} and ${path} would both be "${name}" in the archive`);
  try {
    const stats = await stat(path);
    members.set(name, { path, stats });
    if (stats.isFile()) return;
    if (!stats.isDirectory()) throw new Fault(`${path} is neither a file nor a folder`);
    const children = await readdir(path, { withFileTypes: true });
    for (const child of children.sort((left, right) => (left.name < right.name ? -1 : 1)))
      if (child.isFile() || child.isDirectory())
        await collect(members, join(path, child.name), `${name}/${child.name}`, output);
  } catch (error) {
    throw problemWith(path, error);
  }
}

async function write(members: Members, output: string): Promise<void> {
  await mkdir(dirname(output), { recursive: true });
  const stage = await mkdtemp(join(dirname(output), ".zip-"));
  try {
    const archive = new ZipFile();
    const failed = new AbortController();
    archive.on("error", (error: NodeJS.ErrnoException) =>
      failed.abort(problemWith(error.path ?? output, error)),
    );
    for (const [name, { path, stats }] of members) {
      if (stats.isFile()) archive.addFile(path, name);
      else archive.addEmptyDirectory(name, { mtime: stats.mtime, mode: stats.mode });
    }
    archive.end();
    const draft = join(stage, "draft");
    await pipeline(archive.outputStream, createWriteStream(draft), { signal: failed.signal }).catch(
      (error: unknown) => {
        throw failed.signal.reason ?? error;
      },
    );
    await rename(draft, output);
  } finally {
    await rm(stage, { recursive: true, force: true });
  }
}
