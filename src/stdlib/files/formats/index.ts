/** The file formats by name. This module is light: a format and its library load when they are first used. */
import { checkMemory, Fault, type Value } from "../../../vm/index.ts";
import { type Format, type FormatOptions, MIB } from "./format.ts";

export type { Format, FormatOptions } from "./format.ts";

interface Entry {
  readonly extensions: readonly string[];
  /** Qualifiers that name it, beside its extensions. */
  readonly words?: readonly string[];
  /** The first is the one to send. */
  readonly contentTypes: readonly string[];
  load(): Promise<Format>;
}

const FORMATS = {
  json: {
    extensions: ["json"],
    contentTypes: ["application/json"],
    load: async () => (await import("./json.ts")).json,
  },
  jsonl: {
    extensions: ["jsonl", "ndjson"],
    words: ["json-lines"],
    contentTypes: ["application/x-ndjson", "application/jsonl"],
    load: async () => (await import("./json.ts")).jsonLines,
  },
  yaml: {
    extensions: ["yaml", "yml"],
    contentTypes: ["application/yaml", "application/x-yaml", "text/yaml"],
    load: async () => (await import("./yaml.ts")).yaml,
  },
  toml: {
    extensions: ["toml"],
    contentTypes: ["application/toml", "text/toml"],
    load: async () => (await import("./toml.ts")).toml,
  },
  xml: {
    extensions: ["xml"],
    contentTypes: ["application/xml", "text/xml"],
    load: async () => (await import("./xml.ts")).xml,
  },
  csv: {
    extensions: ["csv"],
    contentTypes: ["text/csv", "application/csv"],
    load: async () => (await import("./table/index.ts")).csv,
  },
  tsv: {
    extensions: ["tsv"],
    contentTypes: ["text/tab-separated-values"],
    load: async () => (await import("./table/index.ts")).tsv,
  },
  markdown: {
    extensions: ["md", "markdown"],
    contentTypes: ["text/markdown"],
    load: async () => (await import("./reports.ts")).markdown,
  },
  html: {
    extensions: ["html", "htm"],
    contentTypes: ["text/html"],
    load: async () => (await import("./reports.ts")).html,
  },
  sql: {
    extensions: ["sql"],
    contentTypes: ["application/sql"],
    load: async () => (await import("./sql.ts")).sql,
  },
  txt: {
    extensions: ["txt"],
    words: ["text"],
    contentTypes: ["text/plain"],
    load: async () => (await import("./pairs.ts")).pairs,
  },
  env: {
    extensions: ["env"],
    contentTypes: ["text/plain"],
    load: async () => (await import("./env.ts")).env,
  },
  log: {
    extensions: ["log"],
    contentTypes: ["text/plain"],
    load: async () => (await import("./log.ts")).log,
  },
  raw: {
    extensions: [],
    words: ["raw", "string", "as string"],
    contentTypes: ["text/plain"],
    load: async () => (await import("./verbatim.ts")).raw,
  },
  binary: {
    extensions: [],
    words: ["binary", "bin", "bytes"],
    contentTypes: ["application/octet-stream"],
    load: async () => (await import("./verbatim.ts")).binary,
  },
  /** Text where it is valid UTF-8, otherwise bytes. */
  unknown: {
    extensions: [],
    contentTypes: ["application/octet-stream"],
    load: async () => (await import("./verbatim.ts")).unknown,
  },
} satisfies Record<string, Entry>;

export type FormatName = keyof typeof FORMATS;

/** The most that is read into memory at once. */
const MAX_BYTES = 256 * MIB;
/** What any heap has room for. */
const SURELY_FITS = 32 * MIB;

function find(test: (entry: Entry) => boolean): FormatName | undefined {
  return (Object.keys(FORMATS) as FormatName[]).find((name) => test(FORMATS[name]));
}

/** The format that a qualifier such as `json` or `raw` names, in any letter case. */
export function formatNamed(qualifier: string): FormatName | undefined {
  const word = qualifier.toLowerCase();
  return find(({ extensions, words }) => extensions.includes(word) || words?.includes(word) === true);
}

export function formatOfPath(path: string): FormatName {
  const extension = /\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? "";
  const known = find(({ extensions }) => extensions.includes(extension));
  return known ?? (/(?:^|[\\/])\.env\.[^\\/]+$/i.test(path) ? "env" : "unknown");
}

/** The format of a Content-Type header, which may have parameters or a suffix such as `+json`. */
export function formatOfContentType(header: string): FormatName | undefined {
  const type = header.split(";", 1)[0].trim().toLowerCase();
  const suffix = /\+(json|xml|yaml)$/.exec(type)?.[1] as FormatName | undefined;
  return suffix ?? find(({ contentTypes }) => contentTypes.includes(type));
}

export function loadFormat(name: FormatName): Promise<Format> {
  return FORMATS[name].load();
}

export function checkSize(format: Format, size: number): void {
  const limit = format.maxBytes ?? MAX_BYTES;
  if (size <= limit) return;
  const way = format.reader ? "; go through it with Stream" : "";
  throw new Fault(`it is larger than ${limit / MIB} MiB, the most that is read at once${way}`);
}

/** A parser that runs out of memory takes the process with it, so its needs are estimated first. */
export function parseWhole(format: Format, bytes: Uint8Array, options: FormatOptions): Value {
  const weights = Object.entries(format.weights ?? {});
  if (weights.some(([, weight]) => weight * bytes.length > SURELY_FITS)) {
    const byByte = new Uint16Array(256);
    for (const [sign, weight] of weights) byByte[sign.charCodeAt(0)] = weight;
    let needed = bytes.length;
    for (let at = 0; at < bytes.length; at++) needed += byByte[bytes[at]];
    checkMemory("a file of CSV or JSONL can be gone through with Stream", needed);
  }
  return format.parse(bytes, options);
}

/** The value of a document. Its encoding is detected, unless the options name it. */
export async function parse(
  name: FormatName,
  content: Uint8Array | string,
  options: FormatOptions = {},
): Promise<Value> {
  const format = await loadFormat(name);
  checkSize(format, content.length);
  if (typeof content !== "string") return parseWhole(format, content, options);
  return parseWhole(format, Buffer.from(content), { ...options, encoding: "utf-8" });
}

export async function serialise(
  name: FormatName,
  value: Value,
  options: FormatOptions = {},
): Promise<string | Uint8Array> {
  return (await loadFormat(name)).serialise(value, options);
}
