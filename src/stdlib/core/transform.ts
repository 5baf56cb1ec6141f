import {
  type Action,
  describe,
  expectRecord,
  expectText,
  mergeRecords,
  type Operation,
  type Phrase,
  type Sentence,
  toPattern,
  isRecord,
  Fault,
  float,
  int,
  isInt,
  magnitude,
  text,
  toDouble,
  toJson,
  truthy,
  type Value,
  whenCollected,
} from "../../vm/index.ts";

function toInt(value: Value): Value {
  if (isInt(value)) return value;
  const number =
    typeof value === "boolean" ? Number(value) : magnitude(typeof value === "string" ? value.trim() : value);
  if (number === undefined) throw new Fault(`${describe(value)} is not a number`);
  if (typeof number === "bigint") return number;
  if (Math.abs(number) <= Number.MAX_SAFE_INTEGER) return Math.trunc(number) + 0;
  const whole = Number.isFinite(number) ? int(BigInt(Math.trunc(number))) : undefined;
  if (whole === undefined) throw new Fault(`${describe(value)} does not fit in a 64-bit Int`);
  return whole;
}

const toFloat = (value: Value): Value => float(toDouble(typeof value === "string" ? value.trim() : value));
const toBoolean = (value: Value): Value =>
  typeof value === "string" ? /^(?:true|1)$/i.test(value.trim()) : truthy(value);

const CONVERSIONS = new Map<string, (value: Value) => Value>([
  ["string", text],
  ["int", toInt],
  ["integer", toInt],
  ["double", toFloat],
  ["float", toFloat],
  ["bool", toBoolean],
  ["boolean", toBoolean],
  ["json", (value) => toJson(value)],
]);

export function isConversion(word: string): boolean {
  return CONVERSIONS.has(word.toLowerCase());
}

export const overlay: Operation = {
  name: "core.overlay",
  run: (_task, base: Value, changes: Value) =>
    mergeRecords(expectRecord(base, "the value to change"), expectRecord(changes, 'what follows "with"')),
};

export const findAll: Operation = {
  name: "core.matches",
  run: (_task, source: Value, pattern: Value) =>
    toPattern(pattern).findAll(expectText(source, "the value to search")),
};

/** Whether `with` gives fields to change, and not an operation or its argument. */
function givesChanges(sentence: Sentence, how: Phrase): boolean {
  if (how === sentence.object || sentence.result.qualifier !== undefined || sentence.type !== undefined)
    return false;
  if (!how.isVariable) return isRecord(how.constant);
  return !isConversion(how.name!) && sentence.findQualifier(how.name!) === undefined;
}

export const transform: Action<string> = {
  name: "core.transform",
  verbs: ["Transform", "Convert"],
  role: "own",
  prepositions: ["from", "into", "to", "with"],
  summary:
    "Converts a value to a string, int, double, bool or json, or applies any operation of Compute; `with <changes>` sets a record's fields, and `with regex '…'` lists the matches.",
  example: "Transform the <berths: int> from the <answer>.",
  compile(sentence) {
    const { result, object } = sentence;
    const input = sentence.value("from", "into", "to");
    const how = sentence.clause("with");
    if (how?.label?.toLowerCase() === "regex")
      return sentence.bind(sentence.callTo(findAll, [input, how.value()]));
    if (how && givesChanges(sentence, how))
      return sentence.bind(sentence.callTo(overlay, [input, how.value()]));
    const quoted = typeof how?.constant === "string" ? how.constant : "";
    const isOperation = isConversion(quoted) || sentence.findQualifier(quoted) !== undefined;
    const word = result.qualifier ?? sentence.type ?? (isOperation ? quoted : how?.name);
    const conversion = (word ?? (object?.name === undefined ? undefined : result.name))?.toLowerCase() ?? "";
    // A `with` that names the operation is not also its argument.
    const named = result.qualifier === undefined && word !== undefined && sentence.findQualifier(word);
    if (CONVERSIONS.has(conversion)) sentence.bind(sentence.call([input], conversion));
    else if (named && !named.compile) sentence.bind(sentence.callTo(named, [input], word));
    else sentence.bind(word === undefined ? input : sentence.qualify(input, word));
  },
  link(_runtime, conversion) {
    const convert = CONVERSIONS.get(conversion)!;
    return (_task, value: Value) => whenCollected(value, convert);
  },
};
