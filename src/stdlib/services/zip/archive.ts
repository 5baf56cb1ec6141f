/** Reading an archive's directory. */
import { closeSync, createReadStream, fstatSync, openSync, readSync } from "node:fs";
import type { Readable } from "node:stream";
import { type Entry, fromRandomAccessReaderPromise, RandomAccessReader, type ZipFile } from "yauzl";
import {
  expectRecord,
  expectText,
  Fault,
  fieldOf,
  reasonOf,
  recordOf,
  type Task,
  type Value,
} from "../../../vm/index.ts";
import { Moment } from "../../dates/moment.ts";

const MAX_ENTRIES = 100_000;

/** The directory takes two tiny reads for each entry, which cost far less here than through Node's thread pool. */
class ArchiveFile extends RandomAccessReader {
  readonly #path: string;
  readonly #descriptor: number;

  constructor(path: string, descriptor: number) {
    super();
    this.#path = path;
    this.#descriptor = descriptor;
  }

  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null) => void,
  ): void {
    try {
      const count = readSync(this.#descriptor, buffer, offset, length, position);
      setImmediate(done, count < length ? new Error("it is cut off") : null);
    } catch (error) {
      setImmediate(done, error as Error);
    }
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return createReadStream(this.#path, { start, end: end - 1 });
  }
}

export function isFolder({ fileName }: Entry): boolean {
  return fileName.endsWith("/");
}

/** Why a file or an archive could not be used, without Node's error code. */
export function problemWith(path: string, error: unknown): Fault {
  if (error instanceof Fault) return error;
  const reason = reasonOf(error);
  if (reason.startsWith("End of central directory record signature not found"))
    return new Fault(`${path} is not a zip archive, or is cut off`);
  const escaping = /^(?:absolute path|invalid relative path): (.*)/s.exec(reason);
  if (escaping) return new Fault(`${path}: the entry "${escaping[1]}" points outside the archive's folder`);
  return new Fault(`${path}: ${/^[A-Z]+: ([^,]+)/.exec(reason)?.[1] ?? reason}`);
}

/** Opens an archive for as long as `use` runs. The reader refuses names that are absolute or climb with "..". */
export async function withArchive<T>(
  path: string,
  use: (entries: Entry[], archive: ZipFile) => T | Promise<T>,
): Promise<T> {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    const file = new ArchiveFile(path, descriptor);
    const archive = await fromRandomAccessReaderPromise(file, fstatSync(descriptor).size, {
      autoClose: false,
    });
    if (archive.entryCount > MAX_ENTRIES)
      throw new Fault(`${path} has more than ${MAX_ENTRIES.toLocaleString("en-US")} entries`);
    const entries: Entry[] = [];
    for await (const entry of archive.eachEntry()) entries.push(entry);
    return await use(entries, archive);
  } catch (error) {
    throw problemWith(path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function list(_task: Task, given: Value): Promise<Value> {
  const archive = expectText(fieldOf(expectRecord(given, "the arguments"), "archive"), '"archive"');
  return withArchive(archive, (entries) =>
    recordOf({
      archive,
      files: entries.filter((entry) => !isFolder(entry)).map(({ fileName }) => fileName),
      entries: entries.map((entry) =>
        recordOf({
          name: entry.fileName,
          size: entry.uncompressedSize,
          compressedSize: entry.compressedSize,
          modified: new Moment(entry.getLastModDate().getTime()),
          isDirectory: isFolder(entry),
        }),
      ),
    }),
  );
}
