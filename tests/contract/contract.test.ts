import { describe, expect, test } from "vitest";
import { BOTH_TIERS, imageOf, problemsIn, run, start } from "../support/application.ts";

const withContract = (contract: string, statements = "", files = {}) => ({
  "main.aro": start(statements, "(listShips: API) { Return an <OK: status>. }"),
  "openapi.yaml": contract,
  ...files,
});
const operation = (fields: string) => `paths:\n  /ships:\n    get:\n      ${fields}`;
const listShips = (fields: string) => operation(`operationId: listShips\n      ${fields}`);
const schemas = (lines: string) => `openapi: 3.0.3\ncomponents:\n  schemas:\n    ${lines}`;

describe("a faulty contract is reported at its place", () => {
  test.each([
    [
      operation("operationId: listShip"),
      "Missing ARO feature set handlers: GET /ships needs a feature set named listShip",
      "4:7",
    ],
    [operation("summary: none"), "GET /ships has no operationId", "3:5"],
    ["paths: [", "this is not valid YAML", "1:9"],
    ["a: &a [*a]", "this is not valid YAML", "1:1"],
    ["just words", "this is not an OpenAPI document", "1:1"],
    ["swagger: '2.0'", "OpenAPI 2.0 is not supported", "1:1"],
    ["paths:\n  ships: {}", "a path must start with /", "2:3"],
    [listShips("parameters: [{ name: a }]"), 'a parameter needs a "name", and an "in"', "5:20"],
    [listShips("security: [{ key: [] }]"), 'there is no security scheme "key"', "5:20"],
    [listShips("requestBody: { content: { json: {} } }"), '"json" is not a media type', "5:33"],
    [schemas("A: { type: interger }"), 'did you mean "integer"?', "4:10"],
    [schemas("A: { pattern: '(' }"), "is not a regular expression", "4:10"],
    [schemas("A: { minimum: few }"), '"minimum" must be a number', "4:10"],
    [schemas("A: { enum: [] }"), '"enum" must not be empty', "4:10"],
    [schemas("Ship: {}\n    B: { $ref: '#/components/schemas/Shipp' }"), 'did you mean "Ship"?', "5:10"],
    [schemas("A: { $ref: '#/components/schemas/A' }"), "this $ref leads back to itself", "4:10"],
    [
      schemas(
        "Boat: { oneOf: [$ref: '#/components/schemas/Yawl'] }\n    Yawl: { allOf: [$ref: '#/components/schemas/Boat', {}] }",
      ),
      '"Boat" is a part of itself',
      "4:5",
    ],
    [schemas("A: { $ref: 'parts.yaml' }"), "there is no file parts.yaml", "4:10"],
    [schemas("A: { $ref: '../parts.yaml' }"), "is outside the application", "4:10"],
    [schemas("A: { $ref: 'https://example.com/a' }"), "is outside the application", "4:10"],
  ])("%j", async (contract, message, position) => {
    const report = await problemsIn(withContract(contract));
    expect(report).toContain(message);
    expect(report).toContain(`openapi.yaml:${position}`);
  });

  test("a WebSocket endpoint needs no feature set", async () => {
    expect(await problemsIn(withContract(operation("operationId: chat\n      responses: { 101: {} }")))).toBe(
      "",
    );
  });
});

test("an anchor may be used 9,999 times", async () => {
  const report = (count: number) =>
    problemsIn(withContract(`x-a: &a 1\nx-b: [${Array(count).fill("*a").join(",")}]`));
  expect(await report(9999)).toBe("");
  expect(await report(10_000)).toContain("Excessive alias count");
});

test("the image holds what the contract means, and none of its prose", async () => {
  const [plain, wordy] = ["", "description: Long ago, example: 7"].map((prose) =>
    imageOf(withContract(schemas(`A: { type: integer, ${prose} }`))),
  );
  expect((await wordy).resources).toEqual((await plain).resources);
});

describe.each(BOTH_TIERS)("schemas in statements, %s", (tier) => {
  const contract = schemas(`Ship:
      type: object
      required: [name]
      properties:
        name: { type: string, pattern: '^[\\w\\-]+$' }
        tons: { type: number, minimum: 0, exclusiveMinimum: true, default: 10 }
        flag: { type: string, enum: [dk, se], nullable: true }
        built: { type: string, format: date-time }
        captain: { allOf: [$ref: 'parts/people.json#/Person'], nullable: true }`);
  const people = {
    Person: {
      type: "object",
      properties: {
        rank: { default: "mate" },
        boss: { $ref: "#/Person" },
        ship: { $ref: "../openapi.yaml#/components/schemas/Ship" },
      },
    },
  };
  const runs = (statements: string) =>
    run(withContract(contract, statements, { "parts/people.json": JSON.stringify(people, null, "\t") }), {
      tier,
    });

  test("typed extraction fills in defaults, through recursive references between files", async () => {
    const { stdout, stderr } = await runs(`
      Create the <given> with { name: "Skua", flag: null, built: <now>, captain: { boss: { ship: { name: "Tern", tons: 1 } } } }.
      Extract the <ship: Ship> from the <given>.
      Log [<ship: tons> / 4, <ship: captain.boss.rank>, <ship: captain.boss.ship.tons>] to the <console>.`);
    expect([stdout, stderr]).toEqual(["[2.50, mate, 1.00]\n", ""]);
  });

  test("and fails naming each bad field", async () => {
    const { failed, stderr } = await runs(
      `Create the <given> with { tons: 0, captain: null }. Extract the <ship: Ship> from the <given>.`,
    );
    expect(failed).toBe(true);
    expect(stderr).toContain(
      "Cannot extract the ship: Ship from the given.\n  cause: it is not a valid Ship: name is required; tons must be > 0\n",
    );
  });

  test.each(["<Ship>", "the <ship-schema>", "the <schema: Ship>"])("Validate against %s", async (schema) => {
    const { stdout, stderr } = await runs(`
      Create the <good> with { name: "Skua" }.
      Validate the <good> against ${schema}.
      Validate the <checked> for the <good> against ${schema}.
      Log <checked: tons> to the <console> when <good> is <valid>.
      Validate the <bad> for { name: "a b" } against ${schema}.`);
    expect(stdout).toBe("10.00\n");
    expect(stderr).toContain("cause: it is not a valid Ship: name must match pattern");
  });

  test("Validate for a label that ends in -schema", async () => {
    const { stdout, stderr } = await runs(`
      Create the <bad> with { name: "a b" }.
      Validate the <bad> for the <ship>.
      Log "only a label" to the <console>.
      Validate the <bad> for the <ship-schema>.`);
    expect(stdout).toBe("only a label\n");
    expect(stderr).toContain("cause: it is not a valid Ship");
  });
});

test("a schema that the contract lacks is an error to extract, and a warning to validate against", async () => {
  const report = (statement: string) =>
    problemsIn(withContract(schemas("Ship: {}"), `Create the <a> with 1. ${statement}`));
  expect(await report("Extract the <b: Shipp> from <a>.")).toMatch(
    /error: the contract has no schema "Shipp".*did you mean "Ship"/s,
  );
  expect(await report("Validate the <a> against the <boat-schema>.")).toMatch(
    /warning: .*so nothing is checked/,
  );
  expect(await report("Extract the <b: Integer> from <a>.")).toBe("");
});
