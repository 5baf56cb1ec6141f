import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import type { Application } from "../../src/compiler/project/application.ts";
import { isSourceFile } from "../../src/compiler/project/files.ts";
import { cannot } from "./system-errors.ts";

/** Throws if writing there would destroy a part of the application, or cannot work. */
export function checkOutput(path: string, { directory, filesRead }: Application): void {
  const refuse = (reason: string): never => {
    throw new Error(`${path} ${reason}; name another file with -o`);
  };
  if (isSourceFile(path)) refuse("is the name of a source file");
  if (!existsSync(path)) return;
  if (statSync(path).isDirectory()) refuse("is a directory");
  if ([...filesRead].some((file) => resolve(directory, file) === resolve(path)))
    refuse("is a part of the application");
}

/** `write` makes a draft. Whoever reads the file meanwhile sees the old one or the new one, whole. */
export function replaceFile(path: string, write: (draft: string) => void): void {
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    if (found && !found.isFile()) writeInto(path, write);
    else renameOnto(found ? realpathSync(path) : path, write);
  } catch (error) {
    throw cannot(`write ${path}`, error);
  }
}

function renameOnto(path: string, write: (draft: string) => void): void {
  const draft = `${path}.${process.pid}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    write(draft);
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** A device or a pipe, such as /dev/null, must stay what it is. */
function writeInto(path: string, write: (draft: string) => void): void {
  const scratch = mkdtempSync(join(tmpdir(), "aro-"));
  try {
    write(join(scratch, "draft"));
    writeFileSync(path, readFileSync(join(scratch, "draft")));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
