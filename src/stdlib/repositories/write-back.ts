/** Keeps a writable store file up to date. The file is replaced whole, so a crash leaves the old one or the new. */
import {
  closeSync,
  fchmodSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { Fault, reasonOf, type Runtime } from "../../vm/index.ts";
import { checkSize, loadFormat } from "../files/formats/index.ts";
import type { MemoryTable } from "./memory.ts";
import { isWritable } from "./store-files.ts";

/** Counted from the first change that is not saved, so that steady changes cannot put the write off. */
const DELAY_MS = 1000;

export async function writeBack(runtime: Runtime, table: MemoryTable, file: string): Promise<void> {
  const given = join(runtime.sourceDirectory!, file);
  if (!isWritable(given)) return;
  const path = realpathSync(given);
  const { mode } = statSync(path);
  const yaml = await loadFormat("yaml");
  let timer: NodeJS.Timeout | undefined;
  let unsaved = false;
  const save = (): void => {
    clearTimeout(timer);
    timer = undefined;
    if (!unsaved) return;
    try {
      const content = yaml.serialise(table.values, {});
      checkSize(yaml, Buffer.byteLength(content));
      replaceFile(path, content, mode);
      unsaved = false;
    } catch (error) {
      throw new Fault(`cannot write ${file}, which is left as it was: ${reasonOf(error)}`);
    }
  };
  const saveOrReport = (): void => {
    try {
      save();
    } catch (error) {
      runtime.report(error);
    }
  };
  table.onChange = () => {
    unsaved = true;
    timer ??= setTimeout(saveOrReport, DELAY_MS).unref();
  };
  runtime.lifecycle.onClose(save);
}

function replaceFile(path: string, content: string | Uint8Array, mode: number): void {
  const draft = join(dirname(path), `.${basename(path)}.${process.pid}`);
  const descriptor = openSync(draft, "w");
  try {
    writeFileSync(descriptor, content);
    fchmodSync(descriptor, mode);
    fsyncSync(descriptor);
    renameSync(draft, path);
  } finally {
    closeSync(descriptor);
    rmSync(draft, { force: true });
  }
}
