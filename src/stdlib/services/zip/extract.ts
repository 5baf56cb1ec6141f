/** Unpacks an archive beside its destination's files, and moves them into place only when all of it was sound. */
import { createWriteStream, lstatSync } from "node:fs";
import { mkdir, mkdtemp, rename, rm, utimes } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { crc32 } from "node:zlib";
import type { Entry, ZipFile } from "yauzl";
import {
  expectCount,
  expectRecord,
  expectText,
  Fault,
  fieldOf,
  recordOf,
  type Task,
  type Value,
} from "../../../vm/index.ts";
import { isFolder, problemWith, withArchive } from "./archive.ts";

const MAX_BYTES = 1024 ** 3;
const FILE_TYPE = 0o170000;
const SYMBOLIC_LINK = 0o120000;

export function extract(task: Task, given: Value): Promise<Value> {
  const fields = expectRecord(given, "the arguments");
  const path = expectText(fieldOf(fields, "archive"), '"archive"');
  const destination = expectText(fieldOf(fields, "destination") ?? ".", '"destination"');
  const maxBytes = expectCount(fieldOf(fields, "maxBytes") ?? MAX_BYTES, '"maxBytes"');
  return withArchive(path, async (entries, archive) => {
    // The reader fails an entry that grows beyond its stated size, so the sum bounds what is written.
    const bytes = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
    if (bytes > maxBytes)
      throw new Fault(
        `${path} unpacks to ${bytes} bytes, more than ${maxBytes}; "maxBytes" raises the limit`,
      );
    checkEntries(entries, destination);
    await mkdir(destination, { recursive: true }).catch((error: unknown) => {
      throw problemWith(destination, error);
    });
    await unpack(task, archive, entries, destination);
    const files = entries.filter((entry) => !isFolder(entry)).map(({ fileName }) => fileName);
    return recordOf({ success: true, destination, files });
  });
}

function modeOf(entry: Entry): number {
  return entry.externalFileAttributes >>> 16;
}

/** A link, in the archive or already in the destination, could lead an entry out of the folder. */
function checkEntries(entries: readonly Entry[], destination: string): void {
  const wanted = new Map<string, "file" | "folder">();
  for (const entry of entries) {
    const { fileName } = entry;
    if (entry.isEncrypted()) throw new Fault(`the entry "${fileName}" is encrypted`);
    if ((modeOf(entry) & FILE_TYPE) === SYMBOLIC_LINK)
      throw new Fault(`the entry "${fileName}" is a symbolic link`);
    const steps = fileName.split("/").filter((step) => step !== "" && step !== ".");
    if (steps.length === 0 && !isFolder(entry)) throw new Fault("an entry has no name");
    let path = destination;
    for (const [at, step] of steps.entries()) {
      path = join(path, step);
      const kind = at < steps.length - 1 || isFolder(entry) ? "folder" : "file";
      if (!wanted.has(path)) checkPlace(path, kind, fileName);
      else if (wanted.get(path) !== kind) throw new Fault(`the archive has both a file and a folder ${step}`);
      wanted.set(path, kind);
    }
  }
}

function checkPlace(path: string, kind: "file" | "folder", entry: string): void {
  const present = lstatSync(path, { throwIfNoEntry: false });
  if (present?.isSymbolicLink())
    throw new Fault(`the entry "${entry}" would go through the symbolic link ${path}`);
  if (present && present.isDirectory() !== (kind === "folder"))
    throw new Fault(`the entry "${entry}" needs ${path} to be a ${kind}`);
}

async function unpack(
  task: Task,
  archive: ZipFile,
  entries: readonly Entry[],
  destination: string,
): Promise<void> {
  const stage = await mkdtemp(join(destination, ".unzip-"));
  try {
    for (const [at, entry] of entries.entries()) {
      task.throwIfCancelled();
      if (!isFolder(entry)) await writeEntry(archive, entry, join(stage, String(at)));
    }
    for (const [at, entry] of entries.entries()) {
      const target = join(destination, entry.fileName);
      await mkdir(isFolder(entry) ? target : dirname(target), { recursive: true });
      if (!isFolder(entry)) await rename(join(stage, String(at)), target);
    }
  } finally {
    await rm(stage, { recursive: true, force: true });
  }
}

async function writeEntry(archive: ZipFile, entry: Entry, path: string): Promise<void> {
  let checksum = 0;
  await pipeline(
    await archive.openReadStreamPromise(entry),
    async function* (chunks: AsyncIterable<Buffer>) {
      for await (const chunk of chunks) {
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    },
    createWriteStream(path, { mode: (modeOf(entry) & 0o777 || 0o666) | 0o600 }),
  );
  if (checksum !== entry.crc32)
    throw new Fault(`the entry "${entry.fileName}" is damaged: its checksum is wrong`);
  await utimes(path, entry.getLastModDate(), entry.getLastModDate());
}
