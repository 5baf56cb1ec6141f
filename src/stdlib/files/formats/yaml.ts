import {
  Document,
  isAlias,
  isMap,
  isPair,
  isScalar,
  isSeq,
  type Node,
  type Pair,
  parseAllDocuments,
  Scalar,
} from "yaml";
import {
  entriesOf,
  float,
  fromPlain,
  isList,
  isRecord,
  recordFrom,
  text,
  type Value,
  WholeFloat,
} from "../../../vm/index.ts";
import { decodeLines, lineAt, syntaxFault } from "./decoder.ts";
import { type Format, malformed, MAX_NESTING, MIB, TOO_DEEP, writeAll, type Writer } from "./format.ts";
import { dataOf } from "./scalars.ts";

/** How many values all the aliases of a file may stand for. */
const MAX_ALIASED_VALUES = 1_000_000;

/** Builds values from the library's nodes, which still know how a number was written and where. */
class Builder {
  readonly #source: string;
  readonly #anchors = new Map<string, { value: Value; size: number; height: number }>();
  #size = 0;
  #aliased = 0;
  #deepest = 0;

  constructor(source: string) {
    this.#source = source;
  }

  value(node: unknown, depth: number): Value {
    if (isPair(node)) return this.#record([node], depth + 1);
    if (isAlias(node)) {
      const anchor = this.#anchors.get(node.source);
      if (!anchor) this.#fail(node, `no finished anchor &${node.source} stands before this alias`);
      this.#size += anchor.size;
      if ((this.#aliased += anchor.size) > MAX_ALIASED_VALUES)
        this.#fail(node, `the aliases stand for more than ${MAX_ALIASED_VALUES.toLocaleString("en")} values`);
      this.#reach(node, depth + anchor.height);
      return anchor.value;
    }
    if (!isScalar(node) && !isSeq(node) && !isMap(node)) return null;
    const [size, deepest] = [this.#size++, this.#deepest];
    this.#deepest = 0;
    this.#reach(node, isScalar(node) ? depth : depth + 1);
    let value: Value;
    if (isScalar(node)) value = scalarOf(node);
    else if (isMap(node)) value = this.#record(node.items, depth + 1);
    else value = node.items.map((item) => this.value(item, depth + 1));
    if (node.anchor)
      this.#anchors.set(node.anchor, { value, size: this.#size - size, height: this.#deepest - depth });
    this.#deepest = Math.max(deepest, this.#deepest);
    return value;
  }

  #record(pairs: readonly Pair[], depth: number): Value {
    const fields = new Map<string, Value>();
    const own = new Set<string>();
    for (const pair of pairs) {
      const written = this.value(pair.key, depth);
      const plain = isScalar(pair.key) && pair.key.type === Scalar.PLAIN ? pair.key.source : undefined;
      const key = plain ?? text(written);
      const value = this.value(pair.value, depth);
      if (plain === "<<") {
        for (const merged of isList(value) ? value : [value]) {
          if (!isRecord(merged)) this.#fail(pair.key as Node, '"<<" merges only mappings');
          for (const [name, field] of entriesOf(merged)) if (!fields.has(name)) fields.set(name, field);
        }
      } else if (own.has(key)) this.#fail(pair.key as Node, `the key ${JSON.stringify(key)} appears twice`);
      else {
        own.add(key);
        fields.set(key, value);
      }
    }
    return recordFrom(fields);
  }

  #reach(node: Node, depth: number): void {
    if (depth > MAX_NESTING) this.#fail(node, TOO_DEEP);
    this.#deepest = Math.max(this.#deepest, depth);
  }

  #fail(node: Node | null, cause: string): never {
    throw malformed(lineAt(this.#source, node?.range?.[0] ?? 0), cause);
  }
}

function scalarOf({ value, source = "", tag }: Scalar): Value {
  if (typeof value === "number") return float(value);
  // Leading zeros make a code, such as a postcode, and not a number.
  return typeof value === "bigint" && !tag && /^0\d/.test(source) ? source : fromPlain(value);
}

function parse(source: string): Value {
  // The library's own search for repeated keys takes quadratic time.
  const documents = parseAllDocuments(source, { intAsBigInt: true, uniqueKeys: false, prettyErrors: false });
  for (const { errors } of "empty" in documents ? [documents] : documents) {
    if (errors.length === 0) continue;
    const [{ code, message, pos }] = errors;
    const cause = `not valid YAML: ${message[0].toLowerCase()}${message.slice(1)}`;
    throw syntaxFault(source, lineAt(source, pos[0]), code === "RESOURCE_EXHAUSTION" ? TOO_DEEP : cause);
  }
  const builder = new Builder(source);
  const values = documents
    .filter(({ contents }) => !isScalar(contents) || contents.range[0] < contents.range[1])
    .map(({ contents }) => builder.value(contents, 0));
  return values.length > 1 ? values : (values[0] ?? null);
}

/** Texts that only double quotes keep exactly: with control characters, odd white space at a line's edge, or "<<". */
const FRAGILE = /[^\P{C}\n]|[\u2028\u2029]|^\s|\n[^\S\n]|[^\S\n]\n|\n\n$|^<<$/u;

function nodeOf(value: Value): unknown {
  const data = dataOf(value);
  if (isList(data)) return data.map(nodeOf);
  if (isRecord(data)) return new Map(entriesOf(data).map(([key, field]) => [nodeOf(key), nodeOf(field)]));
  if (data instanceof Uint8Array) return Buffer.from(data).toString("base64");
  if (data instanceof WholeFloat) return Object.assign(new Scalar(data.value), { minFractionDigits: 1 });
  if (typeof data === "number" && Math.abs(data) > Number.MAX_SAFE_INTEGER)
    return Object.assign(new Scalar(data), { format: "EXP" });
  if (typeof data !== "string" || !FRAGILE.test(data)) return data;
  return Object.assign(new Scalar(data), { type: Scalar.QUOTE_DOUBLE });
}

/** `compat` quotes texts such as "no", which readers of YAML 1.1 take for booleans. */
function documentOf(value: Value): string {
  const document = new Document(nodeOf(value), { aliasDuplicateObjects: false, compat: "yaml-1.1" });
  return document.toString({ lineWidth: 0, doubleQuotedAsJSON: true });
}

/** The library's nodes take many times the memory of the values, so a long list is written in parts. */
const ELEMENTS_AT_ONCE = 500;

function writer(): Writer {
  let count = 0;
  return {
    write(batch) {
      count += batch.length;
      let written = "";
      for (let at = 0; at < batch.length; at += ELEMENTS_AT_ONCE)
        written += documentOf(batch.slice(at, at + ELEMENTS_AT_ONCE));
      return written;
    },
    end: () => (count === 0 ? "[]\n" : ""),
  };
}

export const yaml: Format = {
  maxBytes: 16 * MIB,
  weights: { "\n": 700, ":": 700, ",": 900, "[": 900, "{": 900 },
  parse: (bytes, options) => parse(decodeLines(bytes, options)),
  serialise: (value) => (isList(value) ? writeAll(writer(), value) : documentOf(value)),
  writer,
};
