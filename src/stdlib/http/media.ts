/** Media types, and how a rendered template or a file that was read brings its own to a response. */
import { START_TRIGGER, type Task, type Value } from "../../vm/index.ts";

export const JSON_TYPE = "application/json";

const EXTENSIONS: Record<string, string> = {
  "application/gzip": "gz",
  "application/json": "json map",
  "application/manifest+json": "webmanifest",
  "application/pdf": "pdf",
  "application/rss+xml": "rss",
  "application/atom+xml": "atom",
  "application/toml": "toml",
  "application/wasm": "wasm",
  "application/x-ndjson": "jsonl ndjson",
  "application/xml": "xml",
  "application/yaml": "yaml yml",
  "application/zip": "zip",
  "audio/mpeg": "mp3",
  "audio/ogg": "ogg",
  "audio/wav": "wav",
  "font/otf": "otf",
  "font/ttf": "ttf",
  "font/woff": "woff",
  "font/woff2": "woff2",
  "image/avif": "avif",
  "image/gif": "gif",
  "image/jpeg": "jpg jpeg",
  "image/png": "png",
  "image/svg+xml": "svg",
  "image/webp": "webp",
  "image/x-icon": "ico",
  "text/calendar": "ics",
  "text/css": "css",
  "text/csv": "csv",
  "text/html": "html htm",
  "text/javascript": "js mjs",
  "text/markdown": "md",
  "text/plain": "txt log screen",
  "text/tab-separated-values": "tsv",
  "video/mp4": "mp4",
  "video/webm": "webm",
};

let types: Map<string, string> | undefined;

/** `page.html.tpl` is a page too. */
export function typeOfFile(path: string): string | undefined {
  types ??= new Map(
    Object.entries(EXTENSIONS).flatMap(([type, list]) =>
      list.split(" ").map((extension) => [extension, type]),
    ),
  );
  return types.get(/\.(\w+?)(?:\.tpl)?$/.exec(path)?.[1].toLowerCase() ?? "");
}

export function isJsonType(type: string): boolean {
  return type === JSON_TYPE || type.endsWith("+json");
}

/** Whether a type falls in a range such as `image/*`, or is that very type. */
export function inRange(type: string, range: string): boolean {
  return range === type || range === "*/*" || (range.endsWith("/*") && type.startsWith(range.slice(0, -1)));
}

interface Note {
  readonly content: string | Uint8Array;
  readonly path: string;
}

const NOTES_KEPT = 64;

/**
 * The files that texts and bytes came from, so that they stay ordinary values. A request knows what it read or
 * rendered itself, and what Application-Start did. Reached through `runtime.service(Origins)`.
 */
export class Origins {
  /** Nothing is noted in an application that serves nothing. */
  isWanted = false;
  readonly #atStart: Note[] = [];
  readonly #byRequest = new WeakMap<Task, Note[]>();

  /** Gives the content back. */
  note<Content extends Value>({ root }: Task, content: Content, path: string): Content {
    if (!this.isWanted || !(typeof content === "string" || content instanceof Uint8Array)) return content;
    const notes =
      root.featureSet.trigger === START_TRIGGER ? this.#atStart : (this.#byRequest.get(root) ?? []);
    this.#byRequest.set(root, notes);
    if (notes.push({ content, path }) > NOTES_KEPT) notes.shift();
    return content;
  }

  pathOf({ root }: Task, content: Value): string | undefined {
    const isIt = (note: Note): boolean => note.content === content;
    return (this.#byRequest.get(root)?.findLast(isIt) ?? this.#atStart.findLast(isIt))?.path;
  }

  typeOf(task: Task, content: string | Uint8Array): string | undefined {
    const path = this.pathOf(task, content);
    return path === undefined ? undefined : typeOfFile(path);
  }
}
