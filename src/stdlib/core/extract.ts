import {
  type Action,
  EMPTY_RECORD,
  isList,
  isRecord,
  mergeRecords,
  type Operand,
  type Operation,
  parseEmbeddedJson,
  peek,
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
  link: (_runtime, part) => (_task, source: Value) => whenCollected(source, (whole) => select(whole, part)),
};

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
  const found = peek(source, part);
  if (found !== undefined) return found;
  if (!isList(source)) return source;
  if (part === "first" || part === "last") return "";
  return /^\d+$/.test(part) ? null : source;
}
