/** The formats that leave a file's content as it is. */
import { isList, isRecord, type Value } from "../../../vm/index.ts";
import { decode, detached, linesOf } from "./decoder.ts";
import { type Format, writeAll, type Writer } from "./format.ts";
import { cellText } from "./scalars.ts";

const lineWriter: Writer = {
  write: (batch) => batch.map((item) => `${cellText(item)}\n`).join(""),
  end: () => "",
};

/** A list is written as a line for each element, and a record as JSON. */
function serialise(value: Value): string | Uint8Array {
  if (value instanceof Uint8Array) return value;
  return isList(value) || isRecord(value)
    ? writeAll(lineWriter, isList(value) ? value : [value])
    : cellText(value);
}

export const raw: Format = {
  parse: decode,
  serialise,
  reader: () => ({ read: (text) => linesOf(text).map(detached) }),
  writer: () => lineWriter,
  addition: (value) => serialise(value) as string,
};

export const binary: Format = { parse: (bytes) => bytes, serialise };

export const unknown: Format = {
  ...raw,
  parse(bytes, options) {
    if (options.encoding !== undefined) return decode(bytes, options);
    try {
      return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
    } catch {
      return bytes;
    }
  },
};
