import fc from "fast-check";
import { expect, test } from "vitest";
import { Distance, Duration } from "../../src/stdlib/dates/duration.ts";
import { Moment } from "../../src/stdlib/dates/moment.ts";
import { DateRange } from "../../src/stdlib/dates/range.ts";
import { Recurrence } from "../../src/stdlib/dates/recurrence.ts";
import { zoneNamed } from "../../src/stdlib/dates/zone.ts";
import { decode, encode } from "../../src/stdlib/repositories/encoding.ts";
import { indexKey } from "../../src/stdlib/repositories/keys.ts";
import { equal, float, int, Pattern, recordFrom, text, typeName, type Value } from "../../src/vm/index.ts";

const KEYS = fc.oneof(fc.string(), fc.constantFrom("$float", "$$", "$", "__proto__", "2", "1", "\0int"));
const { value } = fc.letrec<{ value: Value }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(null, true, "\ud800", '"$date'),
    fc.string({ unit: "binary" }),
    fc.double().map(float),
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map((whole) => int(whole)!),
    fc.integer(),
    fc.uint8Array(),
    fc.array(tie("value")),
    fc.array(fc.tuple(KEYS, tie("value"))).map(recordFrom),
  ),
}));

test("any value comes back with its types and its keys in order", () => {
  const check = (original: Value) => {
    expect(decode(encode(original))).toEqual(original);
    expect(text(decode(encode(original)))).toBe(text(original));
  };
  fc.assert(fc.property(value, check), { seed: 8, numRuns: 1000 });
});

const MOMENT = new Moment(1_935_000_000_123, zoneNamed("Europe/Oslo"));

test.each([
  MOMENT,
  new Duration(1, 2, 3),
  new Distance(5000),
  new DateRange(MOMENT, new Moment(0)),
  new Recurrence("every last friday at 17:00", MOMENT),
  new Pattern("a+", "i"),
])("a $typeName comes back as one", (original) => {
  const copy = decode(encode(original));
  expect([typeName(copy), text(copy), encode(copy)]).toEqual([
    original.typeName,
    text(original),
    encode(original),
  ]);
});

test("values that are equal have one index key", () => {
  const plain = [
    0,
    -0,
    "0",
    "-0",
    7,
    float(7),
    "07",
    "+7",
    "7e0",
    ".5",
    0.5,
    true,
    "true",
    null,
    "",
    2n ** 60n,
    String(2n ** 60n),
  ];
  const dated = [
    new Moment(0),
    "1970-01-01",
    " 1970-01-01T01:00+01:00",
    new Distance(7 * 86_400_000),
    new Duration(0, 7, 0),
  ];
  const values: Value[] = [...plain, ...dated].flatMap((each) => [each, [each], recordFrom([["a", each]])]);
  const pairs = values.flatMap((left) =>
    values.filter((right) => equal(left, right)).map((right) => [left, right]),
  );
  expect(pairs.length).toBeGreaterThan(values.length * 2);
  for (const [left, right] of pairs) expect(String(indexKey(left))).toBe(String(indexKey(right)));
});
