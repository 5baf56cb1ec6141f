/** The names of what an executable carries. A chunk and its code cache go by their file names. */
export const IMAGE_ASSET = "image";

/** A JSON list of the files of a package with native code and of its dependencies, each an asset by its path. */
export function packageAsset(name: string): string {
  return `package:${name}`;
}

declare global {
  /** In an executable, the image that it runs in place of the `aro` command. */
  var embeddedAroImage: Buffer | undefined;
}
