/** Choosing elements by their places: `order by`, `offset` and `limit`, and Take, Skip and Reverse. */
import {
  type Action,
  type Awaitable,
  checkMemory,
  expectCount,
  graphemes,
  type Operand,
  type Operation,
  type Sentence,
  Stream,
  type Value,
  whenCollected,
} from "../../vm/index.ts";
import { elementsOf, runFold } from "./elements.ts";
import { sorted } from "./order.ts";

export const ARRANGEMENTS = ["order by", "limit", "offset"];

/** Applies the statement's `order by`, `offset` and `limit`, in that order. */
export function arranged(sentence: Sentence, source: Operand): Operand {
  const keys = sentence.clauses.filter(({ preposition }) => preposition === "order by");
  return windowed(sentence, keys.length > 0 ? sorted(sentence, source, keys, false) : source);
}

export function windowed(sentence: Sentence, source: Operand): Operand {
  if (!sentence.clause("offset", "limit")) return source;
  return sentence.callTo(slice, [source, sentence.optional("offset"), sentence.optional("limit")]);
}

export const slice: Operation = {
  name: "collections.slice",
  streams: "passes",
  run(_task, source: Value, offset: Value | undefined, limit: Value | undefined): Awaitable<Value> {
    const start = offset === undefined ? 0 : expectCount(offset, "the number to skip");
    const end = limit === undefined ? Infinity : start + expectCount(limit, "the number to take");
    if (typeof source === "string") return graphemes(source).slice(start, end).join("");
    if (!(source instanceof Stream)) return elementsOf(source).slice(start, end);
    return limit === undefined ? skipInStream(source, start) : sliceOfStream(source, start, end);
  },
};

function skipInStream({ batches }: Stream, count: number): Stream {
  return new Stream(async function* () {
    let seen = 0;
    for await (const batch of batches()) {
      yield seen >= count ? batch : batch.slice(count - seen);
      seen += batch.length;
    }
  });
}

/** It reads no further than it must. */
function sliceOfStream(stream: Stream, start: number, end: number): Awaitable<Value> {
  const taken: Value[] = [];
  let seen = 0;
  return runFold(stream, {
    add(batch) {
      for (const item of batch.slice(Math.max(0, start - seen), end - seen)) taken.push(item);
      checkMemory("take fewer elements of the stream");
      return (seen += batch.length) >= end;
    },
    result: () => taken,
  });
}

export const take: Action = {
  name: "collections.take",
  verbs: ["Take"],
  role: "own",
  prepositions: ["from", "with"],
  summary: "Binds the first elements of a list.",
  example: "Take the <podium> from the <ranking> with 3.",
  compile: (sentence) =>
    sentence.bind(
      sentence.callTo(slice, [sentence.value("from"), sentence.constant(undefined), sentence.value("with")]),
    ),
};

export const skip: Action = {
  name: "collections.skip",
  verbs: ["Skip"],
  role: "own",
  prepositions: ["from", "with"],
  summary: "Binds a list without its first elements.",
  example: "Skip the <others> from the <ranking> with 3.",
  compile: (sentence) =>
    sentence.bind(
      sentence.callTo(slice, [sentence.value("from"), sentence.value("with"), sentence.constant(undefined)]),
    ),
};

export const reverse: Action = {
  name: "collections.reverse",
  verbs: ["Reverse"],
  role: "own",
  prepositions: ["from"],
  summary: "Binds a list, or a text, in the opposite order.",
  example: "Reverse the <countdown> from the <numbers>.",
  compile: (sentence) => sentence.bind(sentence.call([sentence.value("from")])),
  run: (_task, source: Value) =>
    whenCollected<Value>(source, (whole) =>
      typeof whole === "string" ? graphemes(whole).reverse().join("") : elementsOf(whole).toReversed(),
    ),
};
