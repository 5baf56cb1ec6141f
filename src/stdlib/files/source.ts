/** A file's bytes as they were when a statement opened it, however often they are gone through. */
import { closeSync, createReadStream, fstatSync, openSync, read, readFileSync, statSync } from "node:fs";
import { Fault, type Task } from "../../vm/index.ts";

const PIECE = 64 * 1024;
/** A file up to this size is read at once, without waiting. */
const SMALL = 256 * 1024;

export interface Source {
  /** Undefined for a pipe or a device. */
  readonly size: number | undefined;
  /** All of a small file. */
  readonly content?: Uint8Array;
  pieces(): Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
  close(): void;
}

/** Closes the files of streams that a long task has no more use for. */
const forgotten = new FinalizationRegistry<() => void>((close) => close());

function readPiece(descriptor: number, length: number, position: number): Promise<Uint8Array> {
  const buffer = Buffer.allocUnsafe(length);
  return new Promise((resolve, reject) => {
    read(descriptor, buffer, 0, length, position, (error, count) =>
      error ? reject(error) : resolve(buffer.subarray(0, count)),
    );
  });
}

/** The descriptor stays open, so that replacing, moving or deleting the file changes nothing here. */
class LargeFile implements Source {
  readonly size: number;
  readonly close: () => void;
  readonly #handle: { descriptor: number | undefined };

  constructor(task: Task, descriptor: number, size: number) {
    this.size = size;
    this.#handle = { descriptor };
    this.close = task.onEnd(closer(this.#handle));
    forgotten.register(this, this.close);
  }

  async *pieces(): AsyncIterable<Uint8Array> {
    for (let position = 0; position < this.size;) {
      const { descriptor } = this.#handle;
      if (descriptor === undefined) throw new Fault("the feature set that opened it has ended");
      const piece = await readPiece(descriptor, Math.min(PIECE, this.size - position), position);
      if (piece.length === 0) throw new Fault("it was cut short while it was being read");
      position += piece.length;
      yield piece;
    }
  }
}

function closer(handle: { descriptor: number | undefined }): () => void {
  return () => {
    closeSync(handle.descriptor!);
    handle.descriptor = undefined;
  };
}

/** Standard input, a named pipe or a device. */
function pipe(open: () => AsyncIterable<Uint8Array>): Source {
  let isUsed = false;
  return {
    size: undefined,
    async *pieces() {
      if (isUsed)
        throw new Fault("it is a pipe, and can be gone through only once; use Read to keep what it gives");
      isUsed = true;
      yield* open();
    },
    close() {},
  };
}

export function standardInput(): Source {
  return pipe(() => process.stdin);
}

export function openSource(task: Task, path: string): Source {
  const found = statSync(path);
  if (!found.isFile() && !found.isDirectory()) return pipe(() => createReadStream(path));
  const descriptor = openSync(path, "r");
  const stats = fstatSync(descriptor);
  if (stats.isFile() && stats.size > SMALL) return new LargeFile(task, descriptor, stats.size);
  try {
    const content = readFileSync(descriptor);
    return { size: content.length, content, pieces: () => [content], close() {} };
  } finally {
    closeSync(descriptor);
  }
}
