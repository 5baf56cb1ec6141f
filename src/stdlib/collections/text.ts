import {
  type Action,
  expectText,
  graphemes,
  type Operand,
  type Sentence,
  text,
  toPattern,
  type Value,
  whenCollected,
} from "../../vm/index.ts";
import { elementsOf } from "./elements.ts";

/** Nobody means "+", "||" or ". " as a regular expression. */
const PLAIN_SEPARATOR = /^(?:.|[ .|]+)$/s;

const ESCAPES = new Map<string | undefined, string>([
  ["\\n", "\n"],
  ["\\t", "\t"],
]);

export const split: Action = {
  name: "collections.split",
  verbs: ["Split"],
  role: "own",
  prepositions: ["from", "by", "with"],
  summary: "Binds the pieces of a text between the matches of a regular expression, empty ones included.",
  example: "Split the <words> from the <line> by /\\s+/.",
  compile: (sentence) => sentence.bind(sentence.call([sentence.value("from"), sentence.value("by", "with")])),
  run(_task, source: Value, separator: Value) {
    const whole = expectText(source instanceof Uint8Array ? text(source) : source, "the value to split");
    if (separator === "") return graphemes(whole);
    if (typeof separator === "string" && PLAIN_SEPARATOR.test(separator)) return whole.split(separator);
    return toPattern(separator).split(whole);
  },
};

/** It may also stand after the result's colon: in quotes, or as `\n` or `\t`. */
function separatorOf(sentence: Sentence): Operand {
  const { result } = sentence;
  if (sentence.clause("with", "by")) return sentence.value("with", "by");
  if (result.parts) return result.argument();
  return sentence.constant(ESCAPES.get(result.qualifier));
}

export const join: Action = {
  name: "collections.join",
  verbs: ["Join"],
  role: "own",
  prepositions: ["from", "with", "by"],
  summary: "Binds the elements of a list as one text, with a separator between them if one is given.",
  example: 'Join the <route> from the <ports> with " - ".',
  keepsNothing: true,
  compile: (sentence) => sentence.rebind(sentence.call([sentence.value("from"), separatorOf(sentence)])),
  run: (_task, source: Value, separator: Value = "") =>
    whenCollected(source, (whole) => elementsOf(whole).map(text).join(text(separator))),
};
