import fc from "fast-check";
import { expect, test } from "vitest";
import {
  add,
  divide,
  entriesOf,
  Fault,
  fromPlain,
  graphemeCount,
  graphemes,
  int,
  multiply,
  peek,
  parseJson,
  recordFrom,
  remainder,
  subtract,
  toJson,
  toPlain,
  type Value,
} from "../../src/vm/index.ts";

const settings = { seed: 7, numRuns: 500 };

test("Int arithmetic is exact over 64 bits, and fails beyond", () => {
  const ints = fc.oneof(
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    fc.bigInt(-(2n ** 54n), 2n ** 54n),
    fc.bigInt(-9n, 9n),
  );
  const operators = [
    [add, (a: bigint, b: bigint) => a + b],
    [subtract, (a: bigint, b: bigint) => a - b],
    [multiply, (a: bigint, b: bigint) => a * b],
    [divide, (a: bigint, b: bigint) => (b === 0n ? 2n ** 64n : a / b)],
    [remainder, (a: bigint, b: bigint) => (b === 0n ? 2n ** 64n : a % b)],
  ] as const;
  const property = fc.property(ints, ints, (a, b) => {
    for (const [ours, exact] of operators) {
      const expected = int(exact(a, b));
      if (expected === undefined) expect(() => ours(int(a)!, int(b)!)).toThrow(Fault);
      else expect(ours(int(a)!, int(b)!)).toBe(expected);
    }
  });
  fc.assert(property, settings);
});

test("JSON keeps awkward keys, their order, and long Ints", () => {
  const keys = fc.oneof(
    fc.constantFrom("__proto__", "constructor", "2025", "7", "\0", "\0int", "", '{"1":'),
    fc.string({ unit: "binary" }),
  );
  const { value } = fc.letrec<{ value: Value }>((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(
        keys,
        fc.boolean(),
        fc.constant(0.125),
        fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map((big) => int(big)!),
      ),
      fc.array(tie("value"), { maxLength: 3 }),
      fc.array(fc.tuple(keys, tie("value")), { maxLength: 4 }).map(recordFrom),
    ),
  }));
  const property = fc.property(value, (written) => {
    for (const indent of [undefined, "  "])
      expect(toJson(parseJson(toJson(written, { indent })))).toBe(toJson(written));
    expect(toJson(fromPlain(toPlain(written)), { sortKeys: true })).toBe(toJson(written, { sortKeys: true }));
  });
  fc.assert(property, settings);
  expect(entriesOf(parseJson('{"b":1, "\\u005f_proto__":2, "1":3}') as never)).toEqual([
    ["b", 1],
    ["__proto__", 2],
    ["1", 3],
  ]);
});

const segments = (text) => Array.from(new Intl.Segmenter().segment(text)).length;

test("the characters that are counted without the segmenter join nothing", () => {
  for (let code = 0; code <= 0xffff; code += 32) {
    const characters = Array.from({ length: 32 }, (_, at) => String.fromCharCode(code + at));
    const around = characters.map((character) => `a${character}${character}가${character}a`);
    const miscounted = around.filter((text) => graphemeCount(text) === 6 && segments(text) !== 6);
    expect(miscounted).toEqual([]);
  }
});

test("a growing text is counted as it would be afresh", () => {
  const pieces = [
    "a",
    "я",
    "\r",
    "\n",
    "\u0301",
    "\u200d",
    "👩",
    "\ud83c",
    "\udffb",
    "🇸",
    "🇪",
    "\u1100",
    "\u1161",
  ];
  const check = (added) => {
    let text = "x".repeat(255);
    for (const piece of added) expect(graphemeCount((text += piece))).toBe(segments(text));
  };
  fc.assert(fc.property(fc.array(fc.constantFrom(...pieces), { minLength: 8, maxLength: 20 }), check), {
    seed: 7,
    numRuns: 60,
  });
});

test("a long text has the graphemes that it has in one piece", () => {
  const whole = `${"👩‍👩‍👧e\u0301🇩🇪x\r\n".repeat(200)}a${"\u0301".repeat(700)}b`;
  expect(graphemes(whole)).toEqual(Array.from(new Intl.Segmenter().segment(whole), ({ segment }) => segment));
});

test("a key may pick millions of positions", () => {
  expect(peek(["fore", "aft"], `${"7,".repeat(6_000_000)}1,0`)).toEqual(["fore", "aft"]);
  expect(peek(["fore", "aft"], "1,,0")).toBeUndefined();
});
