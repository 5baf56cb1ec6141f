/** What is debugged: an application's sources, or an image without them. */
import type { Image } from "../../src/vm/index.ts";
import { loadImage } from "../aro/image-files.ts";
import { compileSources } from "../aro/sources.ts";
import { Rejection } from "../prompt/input.ts";
import { listingOf } from "./breakpoints.ts";

export interface Target {
  readonly image: Image;
  /** Absent for an image. */
  readonly directory: string | undefined;
  /** A file as it was compiled, or as much of it as the image holds. */
  textOf(file: string): string;
}

/** Sources are compiled without the optimiser, so that every statement and variable is there. */
export async function loadTarget(path: string): Promise<Target> {
  if (path.endsWith(".aroc")) {
    const { image } = loadImage(path);
    return { image, directory: undefined, textOf: (file) => listingOf(image, file) };
  }
  const { image, diagnostics, application } = await compileSources(path, { optimise: false });
  if (!image) throw new Rejection(diagnostics);
  return { image, directory: application.directory, textOf: (file) => application.readText(file) };
}
