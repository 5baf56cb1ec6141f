import { printParseErrorCode, visit } from "jsonc-parser";
import {
  entriesOf,
  isList,
  isRecord,
  parseJson,
  rewriteJson,
  slotsOf,
  toJson,
  type Value,
} from "../../../vm/index.ts";
import { decode, lineAt, linesOf, syntaxFault } from "./decoder.ts";
import {
  type Format,
  malformed,
  MAX_NESTING,
  type Reader,
  TOO_DEEP,
  writeAll,
  type Writer,
} from "./format.ts";

const WIDTH = 100;

const CAUSES: Readonly<Record<string, string>> = {
  InvalidSymbol: "this is no JSON value; texts and keys need double quotes",
  InvalidCommentToken: "JSON has no comments",
  PropertyNameExpected: "a key in double quotes is expected; is there a comma too many?",
  ValueExpected: "a value is expected; is there a comma too many?",
  EndOfFileExpected: "the document has ended, but more follows; a value on each line is JSONL",
  UnexpectedEndOfString: "a text is not closed",
  InvalidCharacter: "a text holds a control character that is not escaped",
};

/** An integer that neither an Int nor a Float holds becomes a text, and so keeps its digits. */
function quoteLongInteger(token: string): string {
  if (!/^-?[1-9]\d*$/.test(token) || String(Number(token)) === token) return token;
  return token.length <= 20 && BigInt.asIntN(64, BigInt(token)) === BigInt(token) ? token : `"${token}"`;
}

/** The number of fields at all depths; NaN if they go too deep. */
function countFields(value: Value | undefined, depth: number): number {
  if (typeof value !== "object" || value === null) return 0;
  if (depth > MAX_NESTING) return NaN;
  let count = 0;
  if (isList(value)) for (const item of value) count += countFields(item, depth + 1);
  else if (isRecord(value)) {
    const slots = slotsOf(value);
    for (const slot in slots) count += 1 + countFields(slots[slot], depth + 1);
  }
  return count;
}

function countKeyEnds(source: string): number {
  let count = 0;
  for (let at = source.indexOf('":'); at >= 0; at = source.indexOf('":', at + 2)) count++;
  return count;
}

function causeAt(source: string, offset: number, code: string): string {
  if (source.trim() === "") return "it is empty";
  if (offset >= source.length)
    return /^[[{]$/.test(source)
      ? "it ends too soon; JSONL has each whole value on one line"
      : "it ends too soon";
  if (/^(?:-?Infinity|NaN)/.test(source.slice(offset))) return "JSON has no NaN or Infinity; write null";
  return CAUSES[code] ?? code.replace(/\B[A-Z]/g, " $&").toLowerCase();
}

/** JSON.parse names no line and lets a key repeat, so a slower parser looks at what seems wrong. */
function inspect(source: string, firstLine: number): void {
  const open: Set<string>[] = [];
  const fail = (offset: number, cause: string): never => {
    throw syntaxFault(source, lineAt(source, offset), cause, firstLine - 1);
  };
  const enter = (offset: number): void => {
    if (open.push(new Set()) > MAX_NESTING) fail(offset, TOO_DEEP);
  };
  visit(
    source,
    {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty(key, offset) {
        if (open.at(-1)!.has(key)) fail(offset, `the key ${JSON.stringify(key)} appears twice`);
        open.at(-1)!.add(key);
      },
      onError(code, offset) {
        fail(offset, `not valid JSON: ${causeAt(source, offset, printParseErrorCode(code))}`);
      },
    },
    { disallowComments: true },
  );
}

function parseDocument(source: string, firstLine: number): Value {
  let value: Value;
  try {
    value = parseJson(/\d{19}/.test(source) ? rewriteJson(source, quoteLongInteger) : source);
  } catch {
    inspect(source, firstLine);
    throw malformed(firstLine, "not valid JSON");
  }
  if (countFields(value, 1) !== countKeyEnds(source)) inspect(source, firstLine);
  return value;
}

/** A short record without inner lists or records takes one line. */
function elementText(element: Value): string {
  const fields = isRecord(element) ? entriesOf(element) : [];
  if (fields.length > 0 && !fields.some(([, field]) => isList(field) || isRecord(field))) {
    const line = `{ ${fields.map(([key, field]) => `${toJson(key)}: ${toJson(field)}`).join(", ")} }`;
    if (line.length <= WIDTH) return line;
  }
  return toJson(element, { indent: "  " }).replaceAll("\n", "\n  ");
}

function listWriter(): Writer {
  let count = 0;
  return {
    write: (batch) =>
      batch.map((element) => `${count++ === 0 ? "[" : ","}\n  ${elementText(element)}`).join(""),
    end: () => (count === 0 ? "[]\n" : "\n]\n"),
  };
}

export const json: Format = {
  weights: { ",": 12, "[": 48, "{": 48 },
  parse: (bytes, options) => parseDocument(decode(bytes, options), 1),
  serialise: (value) =>
    isList(value) ? writeAll(listWriter(), value) : `${toJson(value, { indent: "  " })}\n`,
  writer: listWriter,
};

function lineReader(): Reader {
  let number = 0;
  return {
    read(text) {
      const values: Value[] = [];
      for (const line of linesOf(text)) {
        number++;
        // Trimming also takes the byte-order marks that joining files leaves.
        const source = line.trim();
        if (source !== "") values.push(parseDocument(source, number));
      }
      return values;
    },
  };
}

const lineWriter: Writer = {
  write: (batch) => batch.map((element) => `${toJson(element)}\n`).join(""),
  end: () => "",
};

const writeLines = (value: Value): string => writeAll(lineWriter, isList(value) ? value : [value]);

export const jsonLines: Format = {
  parse: (bytes, options) => lineReader().read(decode(bytes, options), true),
  serialise: writeLines,
  reader: lineReader,
  writer: () => lineWriter,
  addition: writeLines,
};
