/** Dated entries, one on each line. */
import { isList, type Value } from "../../../vm/index.ts";
import { decodeLines } from "./decoder.ts";
import { type Format, writeAll, type Writer } from "./format.ts";
import { cellText } from "./scalars.ts";

/** What could forge an entry, or steer the terminal of whoever reads the log. */
const UNSAFE = /[^\P{Cc}\t]|[\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

function escaped(character: string): string {
  if (character === "\n") return "\\n";
  return character === "\r" ? "\\r" : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

const writer: Writer = {
  write(batch) {
    const now = `${new Date().toISOString().slice(0, 19)}Z`;
    return batch.map((entry) => `${now}: ${cellText(entry).replace(UNSAFE, escaped)}\n`).join("");
  },
  end: () => "",
};

const serialise = (value: Value): string => writeAll(writer, isList(value) ? value : [value]);

export const log: Format = { parse: decodeLines, serialise, writer: () => writer, addition: serialise };
