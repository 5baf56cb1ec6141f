import { Readable, Writable } from "node:stream";
import type { Output } from "../../src/vm/index.ts";

/**
 * Takes standard input and output for a protocol. From then on the application finds its input empty, and what a
 * plugin prints goes to `output`.
 */
export function takeStandardStreams(output: Output): { input: Readable; output: Writable } {
  const taken = { input: process.stdin, output: process.stdout };
  const diverted = new Writable({
    write(chunk: Buffer, _encoding, done) {
      output.write(chunk.toString());
      done();
    },
  });
  Object.defineProperty(process, "stdin", { value: Readable.from([]) });
  Object.defineProperty(process, "stdout", { value: diverted });
  return taken;
}
