/**
 * A field is an element, and a list's elements are <item>s. Where that alone would read back as something else, two
 * attributes say what was meant:
 *
 *   aro-type  text, json (a text with characters that XML forbids), list, record or null
 *   aro-key   in JSON, a key that is no XML name
 */
import { entriesOf, isList, isRecord, type Value } from "../../../vm/index.ts";
import { decode } from "./decoder.ts";
import { type Format, MIB, writeAll, type Writer } from "./format.ts";
import { escapeMarkup } from "./reports.ts";
import { cellText, dataOf, scalarIn } from "./scalars.ts";
import { isCode, parseXml } from "./xml-reader.ts";

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
const NOT_IN_NAMES = /[^\w.\-À-ÖØ-öø-˿Ͱ-ͽͿ-ῼ、-\ud7ff]|^(?=[\d.-]|$)/gu;
// oxlint-disable-next-line no-control-regex
const FORBIDDEN = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff\p{Cs}]/u;

function escapedJson(text: string): string {
  return escapeMarkup(
    JSON.stringify(text).replace(/[\ufffe\uffff]/g, (last) => `\\u${last.charCodeAt(0).toString(16)}`),
  );
}

function element(key: string, value: Value, margin: string): string {
  const name = key.replace(NOT_IN_NAMES, "_");
  const start = `${margin}<${name}${name === key ? "" : ` aro-key="${escapedJson(key)}"`}`;
  const tagged = (type: string | undefined, content: string): string =>
    `${start}${type ? ` aro-type="${type}"` : ""}${content ? `>${content}</${name}>` : "/>"}\n`;
  const data = dataOf(value);
  if (data === null) return tagged("null", "");
  if (isList(data) || isRecord(data)) {
    const children = isList(data) ? data.map((item): [string, Value] => ["item", item]) : entriesOf(data);
    const inner = children.map(([child, field]) => element(child, field, `${margin}  `)).join("");
    if (isList(data)) return inner ? tagged(undefined, `\n${inner}${margin}`) : tagged("list", "");
    return tagged(
      children.every(([child]) => child === "item") ? "record" : undefined,
      inner && `\n${inner}${margin}`,
    );
  }
  const text = cellText(data);
  if (FORBIDDEN.test(text)) return tagged("json", escapedJson(text));
  const misleads =
    typeof data === "string" && (scalarIn(text) !== text || text.trim() !== text || isCode(text));
  return tagged(misleads ? "text" : undefined, escapeMarkup(text).replaceAll("\r", "&#13;"));
}

function listWriter(key: string): Writer {
  const name = key.replace(NOT_IN_NAMES, "_");
  let count = 0;
  return {
    write: (batch) =>
      batch
        .map((item) => (count++ === 0 ? `${DECLARATION}<${name}>\n` : "") + element("item", item, "  "))
        .join(""),
    end: () => (count === 0 ? DECLARATION + element(name, [], "") : `</${name}>\n`),
  };
}

function declaredEncoding(bytes: Uint8Array): string | undefined {
  const head = Buffer.from(bytes.subarray(0, 200)).toString("latin1");
  // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
  return /^\s*<\?xml[^>]*\sencoding\s*=\s*["'](?!utf-?(?:8|16))([\w.-]+)/i.exec(head)?.[1];
}

export const xml: Format = {
  maxBytes: 64 * MIB,
  weights: { "<": 180 },
  parse: (bytes, { encoding = declaredEncoding(bytes) }) => parseXml(decode(bytes, { encoding })),
  serialise: (value, { name = "data" }) =>
    isList(value) ? writeAll(listWriter(name), value) : DECLARATION + element(name, value, ""),
  writer: ({ name = "data" }) => listWriter(name),
};
