import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonText } from "../../src/stdlib/http/json-text.ts";
import { fromPlain, toJson } from "../../src/vm/index.ts";

test("a response's JSON is the language's own, sorted and with its slashes escaped", () => {
  const keys = fc.constantFrom("a", "b", "c/", "2025", "10", "constructor", '"');
  const values = fc.array(
    fc.oneof(fc.jsonValue(), fc.dictionary(keys, fc.jsonValue({ stringUnit: "binary" }))),
  );
  fc.assert(
    fc.property(values, (plain) => {
      const value = fromPlain(plain);
      expect(jsonText(value)).toBe(toJson(value, { sortKeys: true }).replaceAll("/", "\\/"));
    }),
    { seed: 1, numRuns: 200 },
  );
});
