/** The lines of an input that is no terminal. */
import { createInterface } from "node:readline";
import { Fault, type Runtime } from "../../vm/index.ts";

export const MAX_LINE_BYTES = 16 * 1024 * 1024;

export class PipedLines {
  readonly #lines: AsyncIterator<string>;
  #wasCut = false;

  constructor({ lifecycle }: Runtime) {
    const { stdin } = process;
    const reader = createInterface({ input: stdin, crlfDelay: Infinity });
    this.#lines = reader[Symbol.asyncIterator]();
    // The reader would gather a line without end. Once closed, it still gives the lines before that one.
    let unended = 0;
    const measure = (chunk: Buffer): void => {
      const end = Math.max(chunk.lastIndexOf("\n"), chunk.lastIndexOf("\r"));
      unended = end < 0 ? unended + chunk.length : chunk.length - end - 1;
      this.#wasCut = unended > MAX_LINE_BYTES;
      if (this.#wasCut) reader.close();
    };
    stdin.on("data", measure);
    reader.on("close", () => stdin.off("data", measure));
    lifecycle.onClose(() => reader.close());
  }

  /** Undefined at the end of the input. */
  async next(signal: AbortSignal): Promise<string | undefined> {
    signal.throwIfAborted();
    const aborted = new Promise<never>((_, fail) =>
      signal.addEventListener("abort", () => fail(signal.reason)),
    );
    const { done, value } = await Promise.race([this.#lines.next(), aborted]);
    if (done ? this.#wasCut : Buffer.byteLength(value) > MAX_LINE_BYTES)
      throw new Fault(`a line of the input is longer than ${MAX_LINE_BYTES / 2 ** 20} MiB`);
    return value;
  }
}
