import { describe, expect, test } from "vitest";
import { engine as compiled } from "../../src/stdlib/contract/compiled-engine.ts";
import { engine as interpreted } from "../../src/stdlib/contract/interpreted-engine.ts";
import { type Schema, SCHEMA_PREFIX } from "../../src/stdlib/contract/model.ts";
import { json, serve } from "../http/serve.ts";

const NESTED = "^(a+)+$";
const trap = (length: number) => `${"a".repeat(length)}!`;
const TOO_SLOW = [{ field: "", message: "takes too long to check" }];

describe.each([
  ["compiled", compiled],
  ["interpreted", interpreted],
])("the %s engine", (_name, engine) => {
  const checker = (schema: Schema) => engine([schema])(0);

  test.each<[Schema, unknown, unknown, string]>([
    [{ pattern: "^[\\w-.]+$" }, "a-b.c", "a b", 'must match pattern "^[\\w-.]+$"'],
    [{ pattern: "(?i)^skua$" }, "SKUA", "tern", 'must match pattern "(?i)^skua$"'],
    [{ patternProperties: { "^x\\-": { required: ["a"] } } }, { y: {} }, { "x-b": {} }, "is required"],
    [
      { items: { patternProperties: { "(?i)^skua": true, "^t": true }, additionalProperties: false } },
      [{ SKUAS: 1 }, { tern: 2 }],
      [{ Skua: 1 }, { gull: 2 }],
      "is not allowed",
    ],
    [
      { properties: { a: { required: ["b"] } }, patternProperties: { "^[\\w-.]$": { required: ["c"] } } },
      { a: { b: 1, c: 1 } },
      { a: { c: 1 } },
      "is required",
    ],
    [{ format: "url" }, "http://localhost/a", `http://${trap(50)} `, "must be a valid url"],
    [{ format: "byte" }, "YQ==", "a b", "must be a valid byte"],
    [{ format: "date", pattern: "^2" }, "2024-02-29", "2023-02-29", "must be a valid date"],
    [{ format: "int32" }, 2 ** 31 - 1, 2 ** 31, ""],
    [{ format: "constructor", required: ["toString"] }, { toString: 1 }, {}, "is required"],
  ])("%j takes %j and refuses %j", (schema, good, bad, message) => {
    const check = checker(schema);
    expect(check(good)).toBeUndefined();
    expect(check(bad)).toMatchObject([{ message: expect.stringContaining(message) }]);
  });

  test.each<[string, Schema, unknown, unknown]>([
    ["a pattern", { pattern: NESTED }, trap(60), "aaa"],
    ["a pattern for keys", { patternProperties: { [NESTED]: true } }, { [trap(60)]: 1 }, { aaa: 1 }],
    [
      "many matches that are each within their own limit",
      { items: { not: { pattern: NESTED } } },
      Array(20_000).fill(trap(19)),
      ["b"],
    ],
  ])("%s cannot take for ever", (_what, schema, slow, quick) => {
    const check = checker(schema);
    expect(check(slow)).toEqual(TOO_SLOW);
    expect(check(quick)).toBeUndefined();
  });

  test("nor can alternatives in a recursive schema", () => {
    const branch = (kind: string) => ({
      properties: { of: { $ref: `${SCHEMA_PREFIX}0` }, kind: { const: kind } },
    });
    const check = checker({ type: "object", oneOf: [branch("all"), branch("any")] });
    const nested = (depth: number): object => ({ kind: "any", ...(depth > 0 && { of: nested(depth - 1) }) });
    expect(check(nested(60))).toEqual(TOO_SLOW);
    expect(check(nested(5))).toBeUndefined();
  });

  test("a long list of ordinary texts is checked to its end", () => {
    const check = checker({ items: { pattern: "^[a-z]+(-?[a-z]+)*$" } });
    const names = Array<string>(20_000).fill("arctic-skua");
    expect(check(names)).toBeUndefined();
    expect(check([...names, "7"])).toMatchObject([{ field: "[20000]" }]);
  });
});

test("a request that takes too long to check is refused, and the next is served", async () => {
  const { post } = await serve({ "POST /": { requestBody: json({ items: { pattern: NESTED } }), does: "" } });
  expect(await post("/", [trap(60)])).toMatchObject({
    status: 400,
    body: { error: "The request is not valid: the body takes too long to check." },
  });
  expect((await post("/", ["aa"])).status).toBe(200);
});
