/** What Make, Copy, Move and Delete do. */
import * as fs from "node:fs";
import { copyFile, rm } from "node:fs/promises";
import { basename, dirname, join, resolve, sep } from "node:path";
import { type Awaitable, Fault, type Task } from "../../vm/index.ts";
import { find, type Kind } from "./entries.ts";
import { about, codeOf } from "./paths.ts";
import { linkTarget, makeFolders, makeParent, temporaryBeside } from "./replacement.ts";

export function makeFolder(path: string): void {
  about(path, () => makeFolders(path));
}

export function touch(path: string): void {
  about(path, () => {
    makeParent(path);
    if (find(path)) fs.utimesSync(path, new Date(), new Date());
    else fs.closeSync(fs.openSync(path, "a"));
  });
}

/** The absolute path with the links among its folders resolved. It need not exist. */
function located(path: string): string {
  const folder = dirname(resolve(path));
  return join(find(folder) ? fs.realpathSync(folder) : located(folder), basename(resolve(path)));
}

function isWithin(path: string, folder: string): boolean {
  return (path + sep).startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** A file that is sent to a folder goes into it. */
function destinationOf(source: string, stats: fs.Stats, destination: string): string {
  const isFolder = destination.endsWith("/") || find(destination)?.isDirectory() === true;
  if (!stats.isDirectory()) return isFolder ? join(destination, basename(source)) : destination;
  const real = find(destination) ? fs.realpathSync(destination) : located(destination);
  if (isWithin(real, fs.realpathSync(source))) throw new Fault("a folder cannot be put inside itself");
  return destination;
}

/** A device or a pipe is never replaced, and no file by a link to itself. */
function checkReplaceable(source: string, stats: fs.Stats, destination: string): void {
  if (stats.isDirectory()) return;
  const isLink = stats.isSymbolicLink();
  const old = (isLink ? fs.lstatSync : fs.statSync)(destination, { throwIfNoEntry: false });
  if (!old || old.isSymbolicLink()) return;
  if (!old.isFile()) throw new Fault("something that is no file stands there");
  if (isLink && find(source) && fs.realpathSync(source) === fs.realpathSync(destination))
    throw new Fault("it would be replaced by a link to itself");
}

/** Each file appears whole or not at all. Folders are merged, and the links in them stay links. */
async function copyEntry(task: Task, source: string, stats: fs.Stats, destination: string): Promise<void> {
  task.throwIfCancelled();
  if (stats.isDirectory()) {
    const names = about(source, () => fs.readdirSync(source));
    about(destination, () => makeFolders(destination, (stats.mode & 0o777) | 0o700));
    for (const name of names) {
      const inner = join(source, name);
      await copyEntry(
        task,
        inner,
        about(inner, () => fs.lstatSync(inner)),
        join(destination, name),
      );
    }
    return;
  }
  about(source, () => {
    if (stats.isFile()) fs.accessSync(source, fs.constants.R_OK);
    else if (!stats.isSymbolicLink())
      throw new Fault("it is a pipe, a socket or a device, and cannot be copied");
  });
  await about(destination, async () => {
    checkReplaceable(source, stats, destination);
    const target = stats.isFile() ? linkTarget(destination) : destination;
    const temporary = temporaryBeside(target);
    try {
      if (stats.isFile()) await copyFile(source, temporary, fs.constants.COPYFILE_FICLONE);
      else fs.symlinkSync(fs.readlinkSync(source), temporary);
      fs.renameSync(temporary, target);
    } catch (error) {
      fs.rmSync(temporary, { force: true });
      throw error;
    }
  });
}

/** Gives the path of the copy. */
export async function copy(task: Task, source: string, destination: string): Promise<string> {
  const stats = about(source, () => fs.statSync(source));
  const target = about(destination, () => destinationOf(source, stats, destination));
  about(target, () => makeParent(target));
  await copyEntry(task, source, stats, target);
  return target;
}

/** Gives the new path. Across file systems the source is removed only when all of it has been copied. */
export function move(task: Task, source: string, destination: string): Awaitable<string> {
  const stats = about(source, () => fs.lstatSync(source));
  const target = about(destination, () => destinationOf(source, stats, destination));
  about(source, () => fs.accessSync(dirname(resolve(source)), fs.constants.W_OK));
  return about(target, () => {
    checkReplaceable(source, stats, target);
    makeParent(target);
    try {
      fs.renameSync(source, target);
      return target;
    } catch (error) {
      if (codeOf(error) !== "EXDEV") throw error;
    }
    return copyEntry(task, source, stats, target)
      .then(() => about(source, () => rm(source, { recursive: true })))
      .then(() => target);
  });
}

export function remove(path: string, kind: Kind): Awaitable<void> {
  return about(path, () => {
    // Without its closing slash, a link to a folder is removed, and not what the folder holds.
    const absolute = located(path);
    const stats = find(dirname(absolute))?.isDirectory() && fs.lstatSync(absolute, { throwIfNoEntry: false });
    if (!stats) return undefined;
    if (!stats.isDirectory()) return fs.unlinkSync(absolute);
    if (kind !== "directory")
      throw new Fault("it is a folder; to delete it with all that it holds, write <directory: …>");
    if (isWithin(process.cwd(), absolute)) throw new Fault("it is the working directory, or holds it");
    return rm(absolute, { recursive: true });
  });
}
