import { expect, test } from "vitest";
import { worstCase } from "../../src/vm/values/backtracking.ts";
import { Pattern } from "../../src/vm/index.ts";

test.each([
  [/,/, 1],
  [/^abc$/, 0],
  [/\r?\n/, 1],
  [/\s+$/, 2],
  [/^\w+@\w+\.[a-z]{2,}$/, 3],
  [/^[(+)]+$/, 1],
  [/^[a-z]+(?:-[a-z]+)*$/, 3],
  [/^(ab)+$/, 1],
  [/^(.+)\1$/, 2],
  [/^(a+)+$/, Infinity],
  [/^(a|aa)*$/, Infinity],
  [/^(.*,){20}$/, Infinity],
  [/^(\w+\s?)*$/, Infinity],
])("the worst case of %s has the degree %s", (pattern, degree) => {
  expect(worstCase(pattern).degree).toBe(degree);
});

test("a pattern that may be slow still matches ordinary text", () => {
  const words = new Pattern(String.raw`^(\w+\s?)*$`, "i");
  expect([words.test("calm sea"), words.test("!")]).toEqual([true, false]);
  expect(new Pattern(String.raw`\s+`, "").split("a b ".repeat(50_000))).toHaveLength(100_001);
});

test.each([
  ["^(a+)+$", `${"a".repeat(60)}!`],
  [String.raw`\s+$`, `${" ".repeat(1_000_000)}!`],
])("%s is stopped on a text that would stall it", (source, subject) => {
  expect(() => new Pattern(source, "").test(subject)).toThrow(/needs more than \d+ ms/);
  expect(() => new Pattern(source, "").split(subject)).toThrow(/needs more than \d+ ms/);
});

test("splitting keeps empty pieces and adds no groups", () => {
  expect(new Pattern("(;)", "").split(";a;;")).toEqual(["", "a", "", ""]);
  expect(new Pattern("(?i)X", "").split("axb")).toEqual(["a", "b"]);
  expect(new Pattern("", "").split("a🌊")).toEqual(["a", "🌊"]);
});

test("a repetition that goes round too often for V8 fails with its cause", () => {
  const pattern = new Pattern("^(?:a|(b))*$", "");
  const long = "a".repeat(20_000_000);
  expect(() => pattern.test(long)).toThrow("the text is too long for this regular expression");
  expect(() => pattern.split(long)).toThrow("the text is too long for this regular expression");
});
