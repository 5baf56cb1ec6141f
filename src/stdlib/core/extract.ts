import {
  type Action,
  describe,
  EMPTY_RECORD,
  isList,
  isRecord,
  keysOf,
  mergeRecords,
  Native,
  nearest,
  type Operand,
  type Operation,
  parseEmbeddedJson,
  type Run,
  seek,
  type Sentence,
  type Value,
  whenCollected,
} from "../../vm/index.ts";
import { isBuiltInType } from "./types.ts";

export const parseEmbedded: Operation = {
  name: "core.parse",
  run: (_task, value: Value) => parsed(value),
};

function parsed(value: Value): Value {
  return typeof value === "string" ? (parseEmbeddedJson(value) ?? value) : value;
}

/** `Extract` of a position from a variable. It never gives the very value, so a loop may go on adding to that. */
export const element: Operation<string> = {
  name: "core.element",
  keepsNothing: true,
  link(_runtime, position) {
    const back = position === "last" ? 0 : Number(position);
    const pick = (whole: Value): Value => {
      const found = select(whole, position);
      return found === whole && isRecord(whole) ? mergeRecords(whole, EMPTY_RECORD) : found;
    };
    return (_task, source: Value) => {
      const found = isList(source) ? source[position === "first" ? 0 : source.length - 1 - back] : undefined;
      return found === undefined ? whenCollected(parsed(source), pick) : found;
    };
  },
};

export const extract: Action<string> = {
  name: "core.extract",
  verbs: ["Extract", "Get", "Parse", "Receive"],
  role: "request",
  prepositions: ["from", "via", "default"],
  summary:
    "Binds a field or an element; after the colon may stand first, last, a position, a range or picks.",
  example: "Extract the <port> from the <ship: home>.",
  compile(sentence) {
    const part = sentence.result.qualifier?.replaceAll(" ", "");
    const { object, clauses } = sentence;
    const isWhole = clauses.length === 1 && object!.isVariable && object!.qualifier === undefined;
    if (isWhole && /^(?:first|last|\d+)$/.test(part ?? ""))
      return sentence.bind(sentence.callTo(element, [object!.value()], part));
    const source = extractionSource(sentence);
    sentence.bind(part === undefined || isBuiltInType(part) ? source : sentence.call([source], part));
  },
  link(_runtime, part) {
    if (!DATE_PART.test(part)) return extractor(part, (source) => source);
    return import("../dates/moment.ts").then(({ toMoment }) =>
      extractor(part, (source) => toMoment(source) ?? source),
    );
  },
};

/** The parts that an ISO 8601 text has like a date. `timestamp` and `iso` are as likely to describe the text. */
const DATE_PART = /^(?:year|month|day|hour|minute|second|weekday|dayOfWeek|dayOfYear|weekOfYear)$/i;

function extractor(part: string, prepare: (source: Value) => Value): Run {
  let hasWarned = false;
  return (task, source: Value) =>
    whenCollected(prepare(source), (whole) => {
      const found = select(whole, part);
      const slip = found === whole && !hasWarned ? slipIn(part, whole) : undefined;
      if (slip !== undefined) {
        hasWarned = true;
        task.runtime.output.writeError(`warning: in ${task.featureSet.name}, ${slip}\n`);
      }
      return found;
    });
}

/** What to say of a qualifier that selected nothing, where it was hardly meant as a description. */
function slipIn(part: string, whole: Value): string | undefined {
  const near = isRecord(whole) ? nearest(part, keysOf(whole)) : undefined;
  if (/^\p{Lu}/u.test(part) || (near === undefined && !(whole instanceof Native))) return undefined;
  const hint = near === undefined ? "" : `; did you mean ${JSON.stringify(near)}?`;
  return `Extract finds no "${part}" in ${describe(whole)}, and binds the whole of it${hint}`;
}

/** What an `Extract` takes from. A whole variable that holds JSON text is parsed. */
export function extractionSource(sentence: Sentence): Operand {
  const source = sentence.clause("from", "via");
  const fallback = sentence.clause("default");
  if (source && fallback) return sentence.otherwise(source.peek(), fallback.value());
  const value = sentence.value("from", "via");
  const mayBeJson =
    source?.name !== undefined ? source.qualifier === undefined : sentence.verb.toLowerCase() === "parse";
  return mayBeJson ? sentence.callTo(parseEmbedded, [value]) : value;
}

/** A qualifier that selects nothing only describes the result, as in `<user: identifier>`. */
function select(source: Value, part: string): Value {
  const found = seek(source, part);
  if (found !== undefined) return found;
  if (!isList(source)) return source;
  if (/^(?:first|last)$/i.test(part)) return source.length === 0 ? "" : seek(source, part.toLowerCase())!;
  return /^\d+$/.test(part) ? null : source;
}
