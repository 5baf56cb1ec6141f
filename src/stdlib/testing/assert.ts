import {
  type Action,
  describe,
  entriesOf,
  equal,
  Fault,
  isFloat,
  isNumber,
  isRecord,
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

function agrees(actual: Value, expected: Value): boolean {
  if (equal(actual, expected)) return true;
  if (isNumber(actual) && isNumber(expected))
    return (
      (isFloat(actual) || isFloat(expected)) &&
      Math.abs(toDouble(actual) - toDouble(expected)) < FLOAT_TOLERANCE
    );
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
