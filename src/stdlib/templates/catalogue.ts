/** The files under templates/: those with tags go to the compiler, and the others into the image as they are. */
import { isUtf8 } from "node:buffer";
import { Fault, type Project, reasonOf, type Runtime, type Value } from "../../vm/index.ts";

const FOLDER = "templates/";
export const MARKUP = /\.(?:html?|xhtml|xml|svg|rss|atom)(?:\.tpl)?$/i;
/** Scripts, styles and data have double braces of their own, so it takes an unmistakable tag to make one a template. */
const CODE = /\.(?:[cm]?js|css|json|map)$/i;
const UNMISTAKABLE_TAG = /\{\{\s*(?:<\p{L}|(?:for|when|match) [^\n(){}]*[{ ]*\}\}|\p{Lu}\w+ (?:the )?["<])/u;

/** Every file, by its path under templates/. A template has no bytes here, since it is code. */
export type Catalogue = readonly { readonly name: string; readonly bytes: Uint8Array | null }[];

export function gatherTemplates(project: Project): Catalogue | undefined {
  const catalogue = project.files
    .filter((path) => path.startsWith(FOLDER))
    .map((path) => {
      const name = path.slice(FOLDER.length);
      const bytes = bytesOf(project, path);
      const screen = /\.screen$/i.test(name);
      if (!screen && !hasTags(name, bytes)) return { name, bytes };
      const lineEnd = !screen && bytes.includes("\r\n") ? "\r\n" : "\n";
      project.addTemplate({ name, path, markup: MARKUP.test(name), screen, lineEnd });
      return { name, bytes: null };
    });
  return catalogue.length > 0 ? catalogue : undefined;
}

function bytesOf(project: Project, file: string): Buffer {
  try {
    const bytes = project.readBytes(file);
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  } catch (error) {
    project.error(`cannot read this file: ${reasonOf(error)}`, { file });
    return Buffer.alloc(0);
  }
}

function hasTags(name: string, bytes: Buffer): boolean {
  if (!bytes.includes("{{") || bytes.includes(0) || !isUtf8(bytes)) return false;
  return !CODE.test(name) || UNMISTAKABLE_TAG.test(bytes.toString());
}

/** `templates/x` and `x` name the same file. A path is only ever looked up in the catalogue, so none can lead out. */
export function nameOf(path: string): string {
  return path.replace(/^(?:\.\/)?(?:templates\/)?/, "");
}

/** The catalogue of a running application. */
export class Shelf {
  readonly catalogue: Catalogue;
  readonly #positions: ReadonlyMap<string, number>;
  readonly #assets: (Value | undefined)[] = [];

  constructor({ image }: Runtime) {
    this.catalogue = (image.resources.templates ?? []) as Catalogue;
    this.#positions = new Map(this.catalogue.map(({ name }, position) => [name, position]));
  }

  find(path: string): number {
    const position = this.#positions.get(nameOf(path));
    if (position === undefined) throw missing(path);
    return position;
  }

  /** A file without tags: its text if it is UTF-8, with its byte-order mark and line ends, and otherwise its bytes. */
  asset(position: number): Value {
    const { name, bytes } = this.catalogue[position];
    if (!bytes) throw missing(name);
    return (this.#assets[position] ??= isUtf8(bytes) ? Buffer.from(bytes).toString() : new Uint8Array(bytes));
  }
}

function missing(path: string): Fault {
  return new Fault(`there is no template ${JSON.stringify(path.slice(0, 200))}`, "NotFound");
}
