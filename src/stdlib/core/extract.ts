import {
  type Action,
  isList,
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
  run: (_task, value: Value) => (typeof value === "string" ? (parseEmbeddedJson(value) ?? value) : value),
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
    const source = extractionSource(sentence);
    const part = sentence.result.qualifier?.replaceAll(" ", "");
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
