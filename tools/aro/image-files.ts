import { readFileSync } from "node:fs";
import { readImage } from "../../src/vm/bytecode/image-file.ts";
import { type Image, ImageError } from "../../src/vm/index.ts";

const PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EISDIR: "this is a directory, not an image; run sources with `aro run`",
  EACCES: "permission denied",
};

export interface ImageFile {
  readonly image: Image;
  readonly bytes: Buffer;
}

/** Reads and verifies an image; `check` sees its bytes first. Any problem is one line that names the file. */
export function loadImage(path: string, check?: (bytes: Buffer) => void): ImageFile {
  try {
    const bytes = readFileSync(path);
    check?.(bytes);
    return { image: readImage(bytes), bytes };
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new ImageError(`${path}: ${PROBLEMS[code] ?? message}`);
  }
}
