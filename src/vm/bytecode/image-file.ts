/**
 * An image on disk:
 *
 *   offset  0  "AROC"
 *           4  format version, 16 bits, big-endian like the rest
 *           6  length of the body, 32 bits
 *          10  CRC-32 of the body
 *          14  the body: msgpack (see codec.ts), compressed with Brotli
 *
 * A signed image goes on with "SIGN", an Ed25519 public key of 32 bytes, and its signature, of 64, on all before.
 */
import { brotliDecompressSync, crc32 } from "node:zlib";
import { Unpackr } from "msgpackr/unpack-no-eval";
import { reasonOf } from "../values/fault.ts";
import { body } from "./codec.ts";
import { type Image, ImageError } from "./image.ts";
import { countParts, MAX_PARTS } from "./parts.ts";
import { verify } from "./verifier.ts";

export const FORMAT_VERSION = 1;
export const MAGIC = "AROC";
export const HEADER_BYTES = 14;
const SEAL_MAGIC = "SIGN";
const SEAL_BYTES = 4 + 32 + 64;
export const MAX_UNPACKED_BYTES = 512 * 1024 * 1024;
export const PLAIN_MSGPACK = { useRecords: false, variableMapSize: true, structuredClone: false };

interface Seal {
  readonly key: Buffer;
  readonly signature: Buffer;
}

export function appendSignature(content: Buffer, { key, signature }: Seal): Buffer {
  return Buffer.concat([content, Buffer.from(SEAL_MAGIC, "latin1"), key, signature]);
}

/** The bytes that were signed, and what claims to have signed them. */
export function splitSignature(bytes: Buffer): { content: Buffer; seal?: Seal } {
  const end = bytes.length - SEAL_BYTES;
  const isSigned =
    end >= HEADER_BYTES &&
    end === HEADER_BYTES + bytes.readUInt32BE(6) &&
    bytes.toString("latin1", end, end + 4) === SEAL_MAGIC;
  if (!isSigned) return { content: bytes };
  return {
    content: bytes.subarray(0, end),
    seal: { key: bytes.subarray(end + 4, end + 36), signature: bytes.subarray(end + 36) },
  };
}

/** Trusts nothing: what it returns is well formed and has passed the verifier. */
export function readImage(bytes: Buffer): Image {
  const compressed = checkedBody(splitSignature(bytes).content);
  try {
    const image = body.read(unpack(compressed), "body");
    verify(image);
    return image;
  } catch (error) {
    throw new ImageError(`the image is damaged: ${reasonOf(error).split("\n")[0]}`);
  }
}

function checkedBody(bytes: Buffer): Buffer {
  if (bytes.length === 0) throw new ImageError("the file is empty");
  if (!MAGIC.startsWith(bytes.toString("latin1", 0, 4)))
    throw new ImageError("this is not an ARO image; make one with `aro compile`");
  if (bytes.length < HEADER_BYTES) throw new ImageError("the image is cut off inside its header");
  const version = bytes.readUInt16BE(4);
  if (version < 1) throw new ImageError("the image is damaged: its format version is 0");
  if (version > FORMAT_VERSION) {
    throw new ImageError(
      `the image has format version ${version}, and this aro reads up to ${FORMAT_VERSION}; upgrade aro`,
    );
  }
  const expected = HEADER_BYTES + bytes.readUInt32BE(6);
  if (bytes.length < expected)
    throw new ImageError(`the image is cut off: it has ${bytes.length} of its ${expected} bytes`);
  if (bytes.length > expected)
    throw new ImageError(`the image is damaged: ${bytes.length - expected} bytes follow its end`);
  const compressed = bytes.subarray(HEADER_BYTES);
  if (crc32(compressed) !== bytes.readUInt32BE(10))
    throw new ImageError("the image is damaged: its checksum does not match");
  return compressed;
}

function unpack(compressed: Buffer): unknown {
  let packed;
  try {
    packed = brotliDecompressSync(compressed, { maxOutputLength: MAX_UNPACKED_BYTES });
  } catch {
    throw new Error("its body does not unpack within 512 MiB");
  }
  const parts = countParts(packed);
  if (parts === undefined) throw new Error("its body is malformed");
  if (parts > MAX_PARTS) throw new Error("its body has more than 10,000,000 values");
  try {
    return new Unpackr(PLAIN_MSGPACK).unpack(packed);
  } catch {
    throw new Error("its body is malformed");
  }
}
