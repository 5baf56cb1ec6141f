/** The operations of `Compute` on texts and on any collection. */
import {
  type Awaitable,
  expectCount,
  graphemeCount,
  graphemes,
  isList,
  isRecord,
  type Qualifier,
  type Run,
  sizeOf,
  Stream,
  text,
  toJson,
  type Value,
} from "../../vm/index.ts";

const length: Qualifier = {
  name: "core.length",
  words: ["length", "count"],
  summary: "The number of characters, elements, fields or bytes; any other value is left as it is.",
  example: "Compute the <letters: length> from the <name>.",
  keepsNothing: true,
  streams: "takes",
  run(_task, value: Value) {
    if (isList(value) || value instanceof Uint8Array) return value.length;
    if (typeof value === "string") return graphemeCount(value);
    if (isRecord(value)) return sizeOf(value);
    return value instanceof Stream ? countStream(value) : value;
  },
};

async function countStream(stream: Stream): Promise<number> {
  let count = 0;
  for await (const batch of stream.batches()) count += batch.length;
  return count;
}

const hash: Qualifier = {
  name: "core.hash",
  words: ["hash"],
  summary: "The SHA-256 digest in hexadecimal; of a record or a list, that of its JSON with sorted keys.",
  example: "Compute the <digest: hash> from the <document>.",
  async link(): Promise<Run> {
    const { createHash } = await import("node:crypto");
    const contentOf = (value: Value): string | Uint8Array => {
      if (value instanceof Uint8Array) return value;
      return isList(value) || isRecord(value) ? toJson(value, { sortKeys: true }) : text(value);
    };
    return (_task, value: Value) => createHash("sha256").update(contentOf(value)).digest("hex");
  },
};

const uppercase: Qualifier = {
  name: "core.uppercase",
  words: ["uppercase"],
  summary: "The text in capitals.",
  example: "Compute the <shout: uppercase> from the <name>.",
  run: (_task, value: Value) => text(value).toUpperCase(),
};

const lowercase: Qualifier = {
  name: "core.lowercase",
  words: ["lowercase"],
  summary: "The text in small letters.",
  example: "Compute the <handle: lowercase> from the <name>.",
  run: (_task, value: Value) => text(value).toLowerCase(),
};

const trim: Qualifier = {
  name: "core.trim",
  words: ["trim"],
  summary: "The text without white space at either end.",
  example: "Compute the <tidy: trim> from the <line>.",
  run: (_task, value: Value) => text(value).trim(),
};

const identity: Qualifier = {
  name: "core.identity",
  words: ["identity"],
  summary: "The value itself.",
  example: "Compute the <copy: identity> from the <name>.",
  compile: (_sentence, input) => input,
};

/** A share of a width or a length need not come out whole. */
function countOf(value: Value | undefined, role: string): number {
  return expectCount(typeof value === "number" && value > 0 ? Math.trunc(value) : value, role);
}

const CLIP_WIDTH = 80;

const clip: Qualifier = {
  name: "core.clip",
  words: ["clip"],
  summary: `The first characters of the text: ${CLIP_WIDTH}, or as many as "with" says.`,
  example: "Compute the <teaser: clip> from the <story> with 40.",
  run: (_task, value: Value, width: Value = CLIP_WIDTH) =>
    firstCharacters(text(value), countOf(width, "the width")),
};

const take: Qualifier = {
  name: "core.take",
  words: ["take"],
  summary: "The first elements of a list, or the first characters of a text.",
  example: "Compute the <podium: take> from the <ranking> with 3.",
  streams: "takes",
  run(_task, value: Value, wanted: Value | undefined): Awaitable<Value> {
    const count = countOf(wanted, 'the number after "with"');
    if (typeof value === "string") return firstCharacters(value, count);
    if (isList(value)) return value.slice(0, count);
    return value instanceof Stream ? takeFromStream(value, count) : value;
  },
};

function firstCharacters(whole: string, count: number): string {
  return whole.length <= count ? whole : graphemes(whole).slice(0, count).join("");
}

async function takeFromStream(stream: Stream, count: number): Promise<Value[]> {
  const items: Value[] = [];
  for await (const batch of stream.batches()) {
    for (const item of batch.slice(0, count - items.length)) items.push(item);
    if (items.length === count) break;
  }
  return items;
}

export const QUALIFIERS: readonly Qualifier[] = [
  length,
  hash,
  uppercase,
  lowercase,
  trim,
  identity,
  clip,
  take,
];
