/** What holds for both databases. `address` gives the argument that names a new, empty one. */
import { expect, test } from "vitest";
import { attempt } from "../support/attempts.ts";

export function testDatabase(service: string, address: () => string | Promise<string>) {
  /** Each step is a method and its arguments, and then statements that may use the result, <r>. */
  const calls = async (...steps: [method: string, fields: string, then?: string][]) => {
    const place = await address();
    const { stdout, stderr } = await attempt(
      steps.map(
        ([method, fields, then = ""]) =>
          `Call the <r> from the <${service}: ${method}> with { ${place}, ${fields} }. ${then}`,
      ),
    );
    return { stdout, stderr };
  };
  const TABLE: [string, string] = ["execute", 'sql: "CREATE TABLE ships (id BIGINT PRIMARY KEY, name TEXT)"'];
  const NAMES: [string, string, string] = [
    "query",
    'sql: "SELECT name FROM ships ORDER BY id"',
    "for each <row> in <r: rows> { Log <row: name> to the <console>. }",
  ];

  test("parameters are bound by number or by name, and stay values", async () => {
    const changes = "Log <r: changes> to the <console>.";
    expect(
      await calls(
        TABLE,
        [
          "execute",
          `sql: "INSERT INTO ships VALUES ($2, $1)", params: ["x'); DROP TABLE ships; --", 1]`,
          changes,
        ],
        [
          "execute",
          `sql: "INSERT INTO ships VALUES (:id, :name || ' :id; $1 ?') -- :no", params: { name: "Å", id: 2 }`,
        ],
        [
          "execute",
          'sql: "UPDATE ships SET id = id + 5 RETURNING id"',
          `${changes} Log <r: rows.last.id> to the <console>.`,
        ],
        ["execute", 'sql: "SELECT 1;"', changes],
        NAMES,
      ),
    ).toEqual({ stdout: "1\n2\n7\n0\nx'); DROP TABLE ships; --\nÅ :id; $1 ?\n", stderr: "" });
  });

  test("long integers, floats, booleans, null and dates arrive intact", async () => {
    const place = await address();
    const { stdout, stderr } = await attempt([
      `Call the <made> from the <${service}: execute> with { ${place},
         sql: "CREATE TABLE t (big BIGINT, ratio DOUBLE PRECISION, flag BOOLEAN, gap TEXT, at TIMESTAMP, \\"constructor\\" TEXT)" }.
       Compute the <when: date> from "2031-04-30T16:45:00.250+02:00".
       Call the <put> from the <${service}: execute> with { ${place},
         sql: "INSERT INTO t VALUES ($1, $2, $3, $4, $5, '0.10')", params: [-9223372036854775807, 2.0, true, null, <when>] }.
       Call the <got> from the <${service}: query> with { ${place}, sql: "SELECT * FROM t" }.
       Extract the <row> from the <got: rows.first>.
       Log <row> to the <console>.
       Log <row: at.millisecond> to the <console>.`,
    ]);
    expect(stderr).toBe("");
    expect(stdout).toBe(
      "at: 2031-04-30T14:45:00Z\nbig: -9223372036854775807\nconstructor: 0.10\nflag: true\ngap: null\nratio: 2.00\n250\n",
    );
  });

  test("a transaction happens whole or not at all", async () => {
    const insert = (id: number, name: string) =>
      `{ sql: "INSERT INTO ships VALUES ($1, $2)", params: [${id}, "${name}"] }`;
    const { stdout, stderr } = await calls(
      TABLE,
      [
        "transaction",
        `statements: [${insert(1, "Fram")}, "SELECT count(*) AS n FROM ships"]`,
        "Log <r: results.last.rows.first.n> to the <console>.",
      ],
      ["transaction", `statements: [${insert(2, "Maud")}, ${insert(1, "Twin")}]`],
      ["execute", `sql: "BEGIN; INSERT INTO ships VALUES (3, 'Open')"`],
      ["execute", `sql: "BEGIN; INSERT INTO ships VALUES (4, 'Gjøa'); COMMIT"`],
      NAMES,
    );
    expect(stdout).toBe("1\nFram\nGjøa\n");
    expect(stderr).toMatch(
      /statement 2 failed, so nothing was changed: .*unique[^]*left a transaction open/i,
    );
  });

  test("a COMMIT in the middle of a transaction stops it, and says so", async () => {
    const insert = (id: number) => `"INSERT INTO ships VALUES (${id}, 'No. ${id}')"`;
    const { stdout, stderr } = await calls(
      TABLE,
      ["transaction", `statements: [${insert(1)}, "COMMIT", ${insert(2)}]`],
      ["transaction", `statements: [${insert(3)}, "COMMIT"]`],
      NAMES,
    );
    expect(stdout).toBe("No. 1\nNo. 3\n");
    expect(stderr.match(/cause: .*/g)).toEqual([
      "cause: statement 2 ended the transaction itself, so the ones after it were not run",
    ]);
  });

  test("a query sees a table's new columns, and runs again after it failed", async () => {
    const all: [string, string, string] = [
      "query",
      'sql: "SELECT * FROM ships"',
      "Log <r: rows> to the <console>.",
    ];
    const insert: [string, string] = ["execute", 'sql: "INSERT INTO ships (id) VALUES (1)"'];
    const { stdout, stderr } = await calls(
      TABLE,
      insert,
      insert,
      all,
      ["execute", 'sql: "DELETE FROM ships; ALTER TABLE ships ADD COLUMN tons INTEGER DEFAULT 9"'],
      insert,
      all,
    );
    expect(stdout).toBe("id: 1\nname: null\nid: 1\nname: null\ntons: 9\n");
    expect(stderr.match(/unique/gi)).toHaveLength(1);
  });

  test.each([
    ['sql: "SELECT $1, $2", params: [1]', 'the SQL takes 2 parameters, but "params" has 1'],
    ['sql: "SELECT 1", params: [1]', 'the SQL takes 0 parameters, but "params" has 1'],
    ['sql: "SELECT :a", params: { b: 1 }', '"params" has no field for :a'],
    ['sql: "SELECT :a, $2", params: { a: 1 }', "mixes named and numbered parameters"],
    ['sql: "SELECT 1; SELECT 2"', "several statements in one text"],
    ['sql: " -- nothing"', "the SQL is empty"],
    ['sql: "SELEKT"', "syntax error"],
    ["sql: 5", '"sql" must be a text'],
  ])("%s fails", async (fields, message) => {
    expect((await calls(["query", fields])).stderr).toContain(message);
  });
}
