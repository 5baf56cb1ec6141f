import { brotliCompressSync, constants, crc32 } from "node:zlib";

/** An image file with a right header and checksum, whatever its body is. */
export function imageFileOf(packed: Buffer) {
  const compressed = brotliCompressSync(packed, { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } });
  const header = Buffer.from("AROC\0\x01\0\0\0\0\0\0\0\0", "latin1");
  header.writeUInt32BE(compressed.length, 6);
  header.writeUInt32BE(crc32(compressed), 10);
  return Buffer.concat([header, compressed]);
}
