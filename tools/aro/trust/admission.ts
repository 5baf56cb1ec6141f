/** Whether `aro vm` may run an image: who signed it, and what it can do. */
import { library } from "../../../src/stdlib/index.ts";
import { type Capability, type Image, resolveImports } from "../../../src/vm/index.ts";
import { type ImageFile, loadImage } from "../image-files.ts";

export interface Policy {
  /** The files of public keys. Without any, no signature is asked for. */
  readonly trust?: readonly string[];
  /** Without it, everything is allowed. */
  readonly allow?: readonly Capability[];
}

/** The signature is checked before the body is decoded, and the capabilities before anything is linked. */
export async function admit(path: string, { trust, allow }: Policy): Promise<ImageFile> {
  const file = loadImage(path, trust && (await signatureCheck(trust)));
  if (allow) await checkCapabilities(path, file.image, allow);
  return file;
}

async function signatureCheck(keyFiles: readonly string[]): Promise<(bytes: Buffer) => void> {
  const { checkSignature, readKey } = await import("./signature.ts");
  const keys = keyFiles.map((file) => readKey(file, "public"));
  return (bytes) => checkSignature(bytes, keys);
}

async function checkCapabilities(path: string, image: Image, allowed: readonly Capability[]): Promise<void> {
  const { capabilities, operations, domains } = await resolveImports(image, library);
  const needs = [...capabilities]
    .filter((capability) => !allowed.includes(capability))
    .map((capability) => {
      const users = [
        ...operations.filter((operation) => operation.capabilities?.includes(capability)),
        ...domains.filter((domain) => domain.capabilities?.(image).includes(capability)),
      ];
      return `${capability} (for ${[...new Set(users.map(({ name }) => name))].join(", ")})`;
    });
  if (needs.length > 0)
    throw new Error(`${path}: the image needs more than --allow gives it: ${needs.join("; ")}`);
}
