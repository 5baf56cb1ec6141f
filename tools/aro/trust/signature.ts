/** Ed25519 keys in PEM files, and images signed with them. */
import { createHash, createPrivateKey, createPublicKey, type KeyObject, sign, verify } from "node:crypto";
import { readFileSync } from "node:fs";
import { appendSignature, splitSignature } from "../../../src/vm/bytecode/image-file.ts";
import { ImageError } from "../../../src/vm/index.ts";
import { cannot } from "../system-errors.ts";

export function readKey(path: string, kind: "private" | "public"): KeyObject {
  let pem: string;
  try {
    pem = readFileSync(path, "utf8");
  } catch (error) {
    throw cannot(`read the key ${path}`, error);
  }
  // Node would derive the public key, and the secret would stay on the server unnoticed.
  if (kind === "public" && pem.includes("PRIVATE KEY"))
    throw new Error(`${path} is a private key; give the .pub file, and keep this one off the server`);
  try {
    const key = kind === "public" ? createPublicKey(pem) : createPrivateKey(pem);
    if (key.asymmetricKeyType === "ed25519") return key;
  } catch {
    // OpenSSL's reasons mean nothing to a user.
  }
  throw new Error(`${path} is not an Ed25519 ${kind} key; \`aro keygen\` makes a pair`);
}

export function rawPublicKey(key: KeyObject): Buffer {
  const { x } = (key.type === "private" ? createPublicKey(key) : key).export({ format: "jwk" });
  return Buffer.from(x!, "base64url");
}

/** A short name for a key, for people to compare. */
export function fingerprint(rawKey: Buffer): string {
  return createHash("sha256").update(rawKey).digest("hex").slice(0, 16);
}

export function signImage(bytes: Buffer, key: KeyObject): Buffer {
  return appendSignature(bytes, { key: rawPublicKey(key), signature: sign(null, bytes, key) });
}

/** Throws unless one of these keys signed exactly these bytes. It decodes nothing. */
export function checkSignature(bytes: Buffer, trusted: readonly KeyObject[]): void {
  const { content, seal } = splitSignature(bytes);
  if (!seal) throw new ImageError("the image is not signed; sign it with `aro compile --sign`");
  const key = trusted.find((candidate) => rawPublicKey(candidate).equals(seal.key));
  if (!key)
    throw new ImageError(`the image is signed by the key ${fingerprint(seal.key)}, which is not trusted`);
  if (!verify(null, content, key, seal.signature))
    throw new ImageError("the image was altered after it was signed");
}

/** What `aro inspect` says. That a signature holds does not make its key trusted. */
export function describeSignature(bytes: Buffer): string {
  const { seal } = splitSignature(bytes);
  if (!seal) return "none";
  try {
    const jwk = { kty: "OKP", crv: "Ed25519", x: seal.key.toString("base64url") };
    checkSignature(bytes, [createPublicKey({ key: jwk, format: "jwk" })]);
    return `by the key ${fingerprint(seal.key)}`;
  } catch {
    return "broken: the image was altered after it was signed";
  }
}
