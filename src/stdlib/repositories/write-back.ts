/** Keeps a writable store file up to date. The file is replaced whole, so a crash leaves the old one or the new. */
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { Fault, reasonOf, type Runtime } from "../../vm/index.ts";
import { checkSize, loadFormat } from "../files/formats/index.ts";
import { about } from "../files/paths.ts";
import { temporaryBeside } from "../files/replacement.ts";
import type { MemoryTable } from "./memory.ts";
import { isWritable } from "./store-files.ts";

/** Counted from the first change that is not saved, so that steady changes cannot put the write off. */
const DELAY_MS = 1000;

export async function writeBack(runtime: Runtime, table: MemoryTable, file: string): Promise<void> {
  const given = join(runtime.sourceDirectory!, file);
  if (!isWritable(given)) return;
  const path = fs.realpathSync(given);
  const { mode } = fs.statSync(path);
  const yaml = await loadFormat("yaml");
  let timer: NodeJS.Timeout | undefined;
  let hasChanged = false;
  /** What the file should hold, for as long as it does not. */
  let unsaved: string | Uint8Array | undefined;
  let isFailing = false;

  const save = (): void => {
    clearTimeout(timer);
    timer = undefined;
    if (hasChanged) unsaved = yaml.serialise(table.values, {});
    hasChanged = false;
    if (unsaved === undefined) return;
    checkSize(yaml, Buffer.byteLength(unsaved));
    replaceFile(path, unsaved, mode);
    [unsaved, isFailing] = [undefined, false];
  };
  const saveOrRetry = (): void => {
    try {
      about(file, save);
    } catch (error) {
      if (!isFailing) runtime.report(new Fault(`cannot write ${reasonOf(error)}; trying again`));
      isFailing = true;
      timer = setTimeout(saveOrRetry, DELAY_MS).unref();
    }
  };
  table.onChange = () => {
    hasChanged = true;
    timer ??= setTimeout(saveOrRetry, DELAY_MS).unref();
  };
  runtime.service(LastWrites).add(() => {
    try {
      about(file, save);
    } catch (error) {
      throw new Fault(`cannot write ${reasonOf(error)}; it is left as it was, and ${rescue(file, unsaved)}`);
    }
  });
}

/** Each runs once: at the shutdown, or when a closed pipe or a second signal ends the process without one. */
class LastWrites {
  readonly #runtime: Runtime;
  readonly #pending = new Set<() => void>();

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    process.on("exit", this.#atExit);
    runtime.lifecycle.onClose(() => process.off("exit", this.#atExit));
  }

  add(write: () => void): void {
    this.#pending.add(write);
    this.#runtime.lifecycle.onClose(() => this.#pending.delete(write) && write());
  }

  readonly #atExit = (): void => {
    for (const write of this.#pending) {
      try {
        write();
      } catch (error) {
        this.#runtime.report(error);
      }
    }
  };
}

/** Keeps the content somewhere else, and says what became of it. */
function rescue(file: string, content: string | Uint8Array | undefined): string {
  try {
    if (content === undefined) return "the changes are lost";
    const copy = join(fs.mkdtempSync(join(tmpdir(), "aro-")), basename(file));
    replaceFile(copy, content, 0o600);
    return `what it should hold is in ${copy}`;
  } catch {
    return `the changes are lost, since ${tmpdir()} cannot take them either`;
  }
}

function replaceFile(path: string, content: string | Uint8Array, mode: number): void {
  const draft = temporaryBeside(path);
  const descriptor = fs.openSync(draft, "wx");
  try {
    fs.writeFileSync(descriptor, content);
    fs.fchmodSync(descriptor, mode);
    fs.fsyncSync(descriptor);
    fs.renameSync(draft, path);
  } finally {
    fs.closeSync(descriptor);
    fs.rmSync(draft, { force: true });
  }
}
