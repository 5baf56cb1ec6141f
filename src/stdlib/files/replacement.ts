/** Changing a file so that a failure, even a full disk, leaves what was there. */
import * as fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { type Awaitable, Fault, type Task } from "../../vm/index.ts";
import { codeOf } from "./paths.ts";

export const TEMPORARY_NAME = /^\..*\.aro-\w+$/s;

/** A hidden name beside a file, for what is to replace it. */
export function temporaryBeside(path: string): string {
  const unique = process.pid.toString(36) + Math.random().toString(36).slice(2);
  return join(dirname(path), `.${basename(path).slice(0, 40)}.aro-${unique}`);
}

/** Makes a folder and those above it. Node's own way reports a full or read-only disk as a missing file. */
export function makeFolders(path: string, mode?: number): void {
  if (fs.statSync(path, { throwIfNoEntry: false })?.isDirectory()) return;
  if (dirname(path) !== path) makeFolders(dirname(path));
  try {
    fs.mkdirSync(path, mode);
  } catch (error) {
    // Another process may have been quicker.
    if (!fs.statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw error;
  }
}

/** Makes the folders that a new file needs. */
export function makeParent(path: string): void {
  makeFolders(dirname(path));
}

/** Where a chain of symbolic links ends, even if nothing is there yet. Call it only after `stat` found no circle. */
export function linkTarget(path: string): string {
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return linkTarget(resolve(fs.realpathSync(dirname(path)), fs.readlinkSync(path)));
}

function writeAt(descriptor: number, content: string | Uint8Array, position: number | null): number {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  for (let done = 0; done < bytes.length;)
    done += fs.writeSync(
      descriptor,
      bytes,
      done,
      bytes.length - done,
      position === null ? null : position + done,
    );
  return bytes.length;
}

function isWritable(folder: string): boolean {
  try {
    fs.accessSync(folder, fs.constants.W_OK);
    return true;
  } catch (error) {
    if (codeOf(error) === "EACCES") return false;
    throw error;
  }
}

/** Only a privileged user may give a file away. */
function takeOver(descriptor: number, { mode, uid, gid }: fs.Stats): void {
  try {
    fs.fchownSync(descriptor, uid, gid);
  } catch (error) {
    if (codeOf(error) !== "EPERM" && codeOf(error) !== "EINVAL") throw error;
  }
  fs.fchmodSync(descriptor, mode & 0o777);
}

/** A new content for a file, which takes the old one's place in one step. It is dropped if its task ends first. */
export class Replacement {
  readonly discard: () => void;
  readonly #path: string;
  readonly #temporary: string;
  readonly #old: fs.Stats | undefined;
  #descriptor: number | undefined;
  #size = 0;

  constructor(task: Task, path: string, old: fs.Stats | undefined) {
    if (old) fs.accessSync(path, fs.constants.W_OK);
    this.#path = linkTarget(path);
    this.#old = old;
    if (!old) makeParent(this.#path);
    else if (!isWritable(dirname(this.#path)))
      throw new Fault(
        "permission is denied for its folder, where the new content is made before it replaces the old",
      );
    this.#temporary = temporaryBeside(this.#path);
    const descriptor = (this.#descriptor = fs.openSync(this.#temporary, "wx", old ? 0o600 : 0o666));
    this.discard = task.onEnd(() => {
      this.#descriptor = undefined;
      fs.closeSync(descriptor);
      fs.rmSync(this.#temporary, { force: true });
    });
  }

  write(content: string | Uint8Array): void {
    this.#size += writeAt(this.#open, content, this.#size);
  }

  empty(): void {
    fs.ftruncateSync(this.#open, (this.#size = 0));
  }

  /** An old content is given up only once the new one is on the disk. */
  commit(): Awaitable<void> {
    if (!this.#old) return fs.renameSync(this.#temporary, this.#path);
    takeOver(this.#open, this.#old);
    const synced = new Promise<void>((done, fail) =>
      fs.fsync(this.#open, (error) => (error ? fail(error) : done())),
    );
    return synced.then(() => fs.renameSync(this.#temporary, this.#path));
  }

  get #open(): number {
    if (this.#descriptor === undefined) throw new Fault("the writing was cancelled");
    return this.#descriptor;
  }
}

/** Adds to the end of a file, a pipe or a device. `content` is told what a file holds: its size and a way to read it. */
export function append(
  path: string,
  content: (size: number, read: (from: number, length: number) => Buffer) => string | Uint8Array,
): void {
  const old = fs.statSync(path, { throwIfNoEntry: false });
  const size = old?.isFile() ? old.size : 0;
  const addition = content(size, (from, length) => readPart(path, from, Math.min(length, size - from)));
  if (!old) makeParent(path);
  const descriptor = fs.openSync(path, "a");
  const before = fs.fstatSync(descriptor);
  try {
    writeAt(descriptor, addition, null);
  } catch (error) {
    // Half a row would spoil the file.
    if (before.isFile()) fs.ftruncateSync(descriptor, before.size);
    throw error;
  } finally {
    fs.closeSync(descriptor);
  }
}

function readPart(path: string, from: number, length: number): Buffer {
  const buffer = Buffer.alloc(length);
  const descriptor = fs.openSync(path, "r");
  try {
    return buffer.subarray(0, fs.readSync(descriptor, buffer, 0, length, from));
  } finally {
    fs.closeSync(descriptor);
  }
}
