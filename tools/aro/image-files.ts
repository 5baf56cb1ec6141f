import { readFileSync } from "node:fs";
import { readImage } from "../../src/vm/bytecode/image-file.ts";
import { type Image, ImageError } from "../../src/vm/index.ts";

const PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EISDIR: "this is a directory, not an image; run sources with `aro run`",
  EACCES: "permission denied",
};

/** Reads and verifies an image. Any problem is one line that names the file. */
export function loadImage(path: string): { image: Image; bytes: Buffer } {
  try {
    const bytes = readFileSync(path);
    return { image: readImage(bytes), bytes };
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new ImageError(`${path}: ${PROBLEMS[code] ?? message}`);
  }
}
