import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { fileProblem } from "../../src/compiler/project/files.ts";
import type { Awaitable } from "../../src/vm/index.ts";

/** `write` makes a draft beside the file. Whoever reads the file meanwhile sees the old one or the new one, whole. */
export async function replaceFile(path: string, write: (draft: string) => Awaitable<void>): Promise<void> {
  if (/\.(?:aro|fdd)$/i.test(path))
    throw new Error(`${path} is the name of a source file; choose another with -o`);
  const draft = `${path}.${process.pid}.tmp`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    await write(draft);
    renameSync(draft, path);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw new Error(`cannot write ${path}: ${fileProblem(error)}`, { cause: error });
  }
}
