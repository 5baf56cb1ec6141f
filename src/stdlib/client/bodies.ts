/** Values to and from the bodies of requests and responses. */
import { isUtf8 } from "node:buffer";
import {
  entriesOf,
  Fault,
  isList,
  isRecord,
  Native,
  parseEmbeddedJson,
  text,
  toJson,
  type Value,
} from "../../vm/index.ts";
import {
  type FormatName,
  formatOfContentType,
  formatOfPath,
  parse,
  serialise,
} from "../files/formats/index.ts";
import type { Options } from "./options.ts";

const DATA_FORMATS = new Set<FormatName | undefined>(["json", "jsonl", "yaml", "toml", "xml", "csv", "tsv"]);
const TEXTUAL = /^text\/|json|xml|javascript|yaml|urlencoded/i;
const BINARY = /^(?:image|audio|video|font)\/|pdf|zip/i;
const UNSPECIFIC = /^(?:$|text\/plain|application\/octet-stream)/i;
const DECLARED_CHARSET = /<(?:meta[^<>]+charset\s*=\s*["']?|\?xml[^<>]+encoding\s*=\s*["'])([\w-]+)/i;

export interface Content {
  readonly bytes: Buffer;
  /** The Content-Type header, or "". */
  readonly type: string;
  /** The program's choice, which comes before the server's. */
  readonly encoding: string | undefined;
}

/** A record or a list goes as JSON, unless the request's content type names another format. */
export async function encodeBody(
  value: Value,
  { headers, encoding = "utf-8" }: Options,
): Promise<{ bytes: Uint8Array; type: string }> {
  const data = value instanceof Native ? value.toData() : value;
  if (data instanceof Uint8Array) return { bytes: data, type: "application/octet-stream" };
  if (!isRecord(data) && !isList(data))
    return { bytes: encodeText(text(data), encoding), type: `text/plain; charset=${encoding}` };
  const wanted = String(headers.get("content-type")?.[1] ?? "");
  const format = formatOfContentType(wanted);
  let written: string | Uint8Array;
  if (/^application\/x-www-form-urlencoded/i.test(wanted) && isRecord(data)) {
    const pairs = entriesOf(data).flatMap(([key, item]) =>
      (isList(item) ? item : [item]).map((each): [string, string] => [key, text(each ?? "")]),
    );
    written = new URLSearchParams(pairs).toString();
  } else
    written =
      format && format !== "json" && DATA_FORMATS.has(format) ? await serialise(format, data) : toJson(data);
  return {
    bytes: typeof written === "string" ? encodeText(written, encoding) : written,
    type: "application/json",
  };
}

function encodeText(written: string, encoding: string): Uint8Array {
  if (/^utf-?8$/i.test(encoding)) return Buffer.from(written);
  if (/^utf-?16le$/i.test(encoding)) return Buffer.from(written, "utf16le");
  if (!/^(?:iso-8859-1|latin-?1)$/i.test(encoding))
    throw new Fault(`a body can be sent in utf-8, utf-16le or iso-8859-1, and not in ${encoding}`);
  const stray = /[\u0100-\u{10ffff}]/u.exec(written);
  if (stray) throw new Fault(`${encoding} has no "${stray[0]}"`);
  return Buffer.from(written, "latin1");
}

function charsetOf({ bytes, type }: Content): string | undefined {
  const mark = bytes.toString("hex", 0, 3);
  if (mark === "efbbbf") return "utf-8";
  if (/^(?:fffe|feff)/.test(mark)) return mark.startsWith("fffe") ? "utf-16le" : "utf-16be";
  const named = /;\s*charset\s*=\s*"?([\w:.-]+)/i.exec(type)?.[1];
  return (
    named ??
    (/html|xml/i.test(type) ? DECLARED_CHARSET.exec(bytes.toString("latin1", 0, 1024))?.[1] : undefined)
  );
}

function decodeAs(bytes: Buffer, charset: string): string | undefined {
  try {
    const decoder = new TextDecoder(charset);
    // In one call, some releases of Node read Windows-1252 as Latin-1.
    return charset === "utf-8"
      ? decoder.decode(bytes)
      : decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

/** Text, or bytes where the body is none. */
function decode(content: Content): string | Uint8Array {
  const { bytes, type, encoding } = content;
  if (encoding !== undefined) {
    const decoded = decodeAs(bytes, encoding);
    if (decoded === undefined) throw new Fault(`there is no encoding ${JSON.stringify(encoding)}`);
    return decoded;
  }
  const isTextual = TEXTUAL.test(type) && !/openxml/.test(type);
  if (!isTextual && bytes.length > 0 && (BINARY.test(type) || !isUtf8(bytes))) return bytes;
  const charset = charsetOf(content);
  return (
    (charset && decodeAs(bytes, charset.toLowerCase())) ??
    decodeAs(bytes, isUtf8(bytes) ? "utf-8" : "windows-1252")!
  );
}

/** A JSON record or list is parsed, whatever the content type says. */
export function looseBody(content: Content, isRaw = false): Value {
  const decoded = decode(content);
  return typeof decoded === "string" && !isRaw ? (parseEmbeddedJson(decoded) ?? decoded) : decoded;
}

/** Parsed by the content type; where that says little, by the path's extension, or else if it is JSON. */
export async function typedBody(content: Content, path: string): Promise<Value> {
  const isUnspecific = UNSPECIFIC.test(content.type);
  const format = isUnspecific ? formatOfPath(path) : formatOfContentType(content.type);
  if (!format || !DATA_FORMATS.has(format) || /xhtml|svg/i.test(content.type) || content.bytes.length === 0)
    return looseBody(content, !isUnspecific);
  return parse(format, decode(content));
}
