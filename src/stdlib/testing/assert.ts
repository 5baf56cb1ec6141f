import {
  type Action,
  describe,
  entriesOf,
  equal,
  Fault,
  fieldOf,
  isFloat,
  isList,
  isNumber,
  isRecord,
  keysOf,
  toDouble,
  truthy,
  type Value,
  whenCollected,
} from "../../vm/index.ts";

/** An assertion that does not hold. */
export class Mismatch extends Fault {
  readonly expected: Value;
  /** Undefined where the variable or its field is missing. */
  readonly actual: Value | undefined;

  constructor(expected: Value, actual: Value | undefined) {
    super(`expected ${describe(expected)}, but found ${actual === undefined ? "nothing" : describe(actual)}`);
    this.expected = expected;
    this.actual = actual;
  }
}

const FLOAT_TOLERANCE = 0.0001;

/** Equal, but for Floats that are a little off, at any depth. */
function isClose(actual: Value | undefined, expected: Value): boolean {
  if (actual === undefined) return false;
  if (equal(actual, expected)) return true;
  if (isList(actual) && isList(expected))
    return actual.length === expected.length && expected.every((item, at) => isClose(actual[at], item));
  if (isRecord(actual) && isRecord(expected))
    return (
      keysOf(actual).length === keysOf(expected).length &&
      entriesOf(expected).every(([key, field]) => isClose(fieldOf(actual, key), field))
    );
  return (
    isNumber(actual) &&
    isNumber(expected) &&
    (isFloat(actual) || isFloat(expected)) &&
    Math.abs(toDouble(actual) - toDouble(expected)) < FLOAT_TOLERANCE
  );
}

function agrees(actual: Value, expected: Value): boolean {
  if (isClose(actual, expected)) return true;
  // A reply with one field stands for that field.
  const fields = isRecord(actual) && !isRecord(expected) ? entriesOf(actual) : [];
  return fields.length === 1 && agrees(fields[0][1], expected);
}

export const assert: Action = {
  name: "testing.assert",
  verbs: ["Then", "Assert"],
  role: "own",
  prepositions: ["with", "for"],
  summary: "Fails unless a value is the expected one, or unless a condition holds.",
  example: "Then the <fare> with 42.",
  compile(sentence) {
    const { result, object } = sentence;
    const actual = result.isVariable ? result.peek() : result.value();
    const expected =
      object?.name !== undefined && !sentence.variable(object.name) ? object.valueOrName() : object?.value();
    sentence.run(sentence.call([actual, expected ?? sentence.constant(undefined)]));
  },
  run(_task, actual: Value | undefined, expected: Value | undefined) {
    if (actual === undefined) {
      if (expected === null) return undefined;
      throw new Mismatch(expected ?? true, actual);
    }
    return whenCollected(actual, (whole) => {
      if (expected === undefined ? !truthy(whole) : !agrees(whole, expected))
        throw new Mismatch(expected ?? true, whole);
    });
  },
};
