/** The operating system's refusals, in words. */
import { getSystemErrorMap } from "node:util";
import { reasonOf } from "../../src/vm/index.ts";

function refusalOf(error: unknown): string | undefined {
  const { code, errno = 0 } = (error ?? {}) as NodeJS.ErrnoException;
  return code === "ENOSPC" ? "the disk is full" : getSystemErrorMap().get(errno)?.[1];
}

/** As in "cannot write app.aroc: the disk is full". */
export function cannot(task: string, error: unknown): Error {
  return new Error(`cannot ${task}: ${refusalOf(error) ?? reasonOf(error)}`, { cause: error });
}

/** Words a refusal of the system. Any other error has its words already. */
export function worded(error: unknown, task?: string): unknown {
  if (refusalOf(error) === undefined) return error;
  const { path, syscall } = error as NodeJS.ErrnoException;
  return cannot(task ?? (path === undefined ? String(syscall) : `use ${path}`), error);
}
