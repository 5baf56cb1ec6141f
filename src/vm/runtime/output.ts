import { fstatSync, writeSync } from "node:fs";

/** Where an application's text goes. */
export interface Output {
  write(text: string): void;
  writeError(text: string): void;
  /** Only where the output is a structured log: writes an entry with fields beside its message. */
  writeEntry?(fields: Readonly<Record<string, string | number | undefined>>): void;
  /** Call before anything else may write to the same place, such as a child process. */
  flush(): void;
  readonly isTerminal: boolean;
}

const BUFFERED_CHARACTERS = 32 * 1024;
const EXIT_CLOSED_PIPE = 141;

/**
 * The process's stdout and stderr. It writes to the descriptors itself, since Node's streams take milliseconds to
 * set up, and holds stdout back until the current turn of the event loop ends.
 */
class StandardOutput implements Output {
  #pending = "";
  #isTerminal: boolean | undefined;

  get isTerminal(): boolean {
    return (this.#isTerminal ??= fstatSync(1).isCharacterDevice() && process.stdout.isTTY === true);
  }

  write(text: string): void {
    if (this.#pending === "") queueMicrotask(this.flush);
    this.#pending += text;
    if (this.#pending.length >= BUFFERED_CHARACTERS) this.flush();
  }

  writeError(text: string): void {
    this.flush();
    writeAll(2, text);
  }

  readonly flush = (): void => {
    const text = this.#pending;
    this.#pending = "";
    if (text !== "") writeAll(1, text);
  };
}

function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EAGAIN") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      else if (descriptor === 2) return;
      else if (code === "EPIPE") process.exit(EXIT_CLOSED_PIPE);
      else {
        writeAll(2, `error: cannot write the output: ${code === "ENOSPC" ? "the disk is full" : code}\n`);
        process.exit(1);
      }
    }
  }
}

export const standardOutput: Output = new StandardOutput();
