import { parse, stringify, TomlError } from "smol-toml";
import {
  entriesOf,
  Fault,
  float,
  fromPlain,
  isInt,
  isList,
  isRecord,
  mismatch,
  recordFrom,
  type Value,
  WholeFloat,
} from "../../../vm/index.ts";
import { decodeLines, syntaxFault } from "./decoder.ts";
import { type Format, MAX_NESTING, MIB, TOO_DEEP } from "./format.ts";
import { cellText, dataOf } from "./scalars.ts";

/** A TOML document is always a table. This first line says that its only key holds what was written. */
const LIST_MARK = "# A list\n";

function valueOf(plain: unknown, depth: number): Value {
  if (typeof plain === "number") return float(plain);
  if (plain instanceof Date) return plain.toISOString().replace(".000", "");
  if (typeof plain !== "object" || plain === null) return fromPlain(plain);
  if (depth > MAX_NESTING) throw new Fault(TOO_DEEP);
  if (Array.isArray(plain)) return plain.map((item) => valueOf(item, depth + 1));
  return recordFrom(Object.entries(plain).map(([key, item]) => [key, valueOf(item, depth + 1)]));
}

function parseDocument(source: string): Value {
  try {
    const table = parse(source, { integersAsBigInt: true, maxDepth: MAX_NESTING });
    const values = Object.values(table);
    const isWrapped = source.startsWith(LIST_MARK) && values.length === 1 && Array.isArray(values[0]);
    return valueOf(isWrapped ? values[0] : table, 1);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split("\n", 1)[0].replace("Invalid TOML document", "not valid TOML");
    throw syntaxFault(source, error.line, cause.includes("excessively nested") ? TOO_DEEP : cause);
  }
}

/** Ints become bigints, so that the library writes every number as a Float. It leaves out fields that are null. */
function plainOf(value: Value): unknown {
  const data = dataOf(value);
  if (isInt(data)) return BigInt(data);
  if (data instanceof WholeFloat) return data.value;
  if (data instanceof Uint8Array) return cellText(data);
  if (isList(data)) {
    if (data.includes(null)) throw new Fault("TOML cannot hold null in a list");
    return data.map(plainOf);
  }
  if (!isRecord(data)) return data;
  const fields = entriesOf(data).filter(([, field]) => field !== null);
  if (fields.some(([key]) => /\p{Cs}/u.test(key)))
    throw new Fault("TOML cannot hold a key with half a character");
  const table = Object.fromEntries(fields.map(([key, field]) => [key, plainOf(field)]));
  // An object would list keys such as "2025" in numeric order.
  return new Proxy(table, { ownKeys: () => fields.map(([key]) => key) });
}

export const toml: Format = {
  maxBytes: 64 * MIB,
  weights: { "=": 400, ",": 60, "[": 100, "{": 100 },
  parse: (bytes, options) => parseDocument(decodeLines(bytes, options)),
  serialise(value, { name = "items" }) {
    const data = dataOf(value);
    if (isRecord(data)) return stringify(plainOf(data), { numbersAsFloat: true });
    if (!isList(data)) throw mismatch("a TOML document", "a record or a list", data);
    return LIST_MARK + stringify({ [name]: plainOf(data) }, { numbersAsFloat: true });
  },
};
