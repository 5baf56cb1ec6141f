/** Writes what image-file.ts describes and reads. It stands apart so that `aro vm` does not load it. */
import { brotliCompressSync, constants, crc32 } from "node:zlib";
import { Packr } from "msgpackr/index-no-eval";
import { body } from "./codec.ts";
import { FORMAT_VERSION, HEADER_BYTES, MAGIC, MAX_UNPACKED_BYTES, PLAIN_MSGPACK } from "./image-file.ts";
import { type Image, ImageError } from "./image.ts";
import { countParts, MAX_PARTS } from "./parts.ts";

/** Brotli's best setting takes about two seconds a megabyte, so larger bodies get a faster one. */
const BEST_COMPRESSION_BYTES = 64 * 1024;

export function writeImage(image: Image): Buffer {
  const packed = new Packr(PLAIN_MSGPACK).pack(body.write(image));
  if (packed.length > MAX_UNPACKED_BYTES) throw new ImageError("the image would be larger than 512 MiB");
  if (packed.length > MAX_PARTS && countParts(packed)! > MAX_PARTS)
    throw new ImageError("the image would have more than 10,000,000 values");
  const quality = packed.length <= BEST_COMPRESSION_BYTES ? 11 : 5;
  const compressed = brotliCompressSync(packed, { params: { [constants.BROTLI_PARAM_QUALITY]: quality } });
  const header = Buffer.alloc(HEADER_BYTES);
  header.write(MAGIC, "latin1");
  header.writeUInt16BE(FORMAT_VERSION, 4);
  header.writeUInt32BE(compressed.length, 6);
  header.writeUInt32BE(crc32(compressed), 10);
  return Buffer.concat([header, compressed]);
}
