import { afterAll, expect, test } from "vitest";
import { run, start } from "../support/application.ts";
import { attempt } from "../support/attempts.ts";
import { Postgres } from "../support/postgres.ts";
import { testDatabase } from "./databases.ts";

const postgres = await Postgres.create();
afterAll(() => postgres.destroy());
const env = { DATABASE_URL: postgres.url() };

testDatabase("postgres", async () => `url: "${await postgres.database()}"`);

const query = (name: string, fields: string) =>
  `Call the <${name}> from the <postgres: query> with { ${fields} }.`;

test("decimals, days, arrays and JSON are exact, and a timestamp goes back with its microseconds", async () => {
  const { stdout, stderr } = await run(
    start(`
      ${query(
        "a",
        `sql: """
        SELECT 12345678901234567890.120::numeric AS price, :day::date AS day, :ids::bigint[] AS ids, :doc::jsonb AS doc,
          ('{4,5,6}'::int[])[2:3] AS slice, $q$:not;$q$ AS quoted, '2031-04-30 16:45:00.123456+02'::timestamptz AS at
        """, params: { day: "2031-02-28", ids: [9223372036854775807, null], doc: { n: 9007199254740993 } }`,
      )}
      Extract the <row> from the <a: rows.first>.
      for each <key> in ["price", "day", "ids", "doc", "slice", "quoted", "at"] { Log <row>[<key>] to the <console>. }
      ${query("b", `sql: "SELECT to_char($1::timestamptz, 'US') AS micros", params: [<row: at>]`)}
      Log <b: rows> to the <console>.`),
    { env },
  );
  expect(stderr).toBe("");
  expect(stdout).toBe(
    "12345678901234567890.120\n2031-02-28\n[9223372036854775807, null]\nn: 9007199254740993\n[5, 6]\n:not;\n" +
      "2031-04-30T14:45:00Z\nmicros: 123456\n",
  );
});

test("a lost connection fails one statement, and the next gets another", async () => {
  const steps = [
    query("r", 'sql: "SELECT pg_terminate_backend(pg_backend_pid())"'),
    `${query("r", 'sql: "SELECT 1 AS n"')} Log <r: rows> to the <console>.`,
  ];
  const { stdout, stderr } = await attempt(steps, {}, { env });
  expect(stdout).toBe("n: 1\n");
  expect(stderr).toContain("terminating connection");
});

test("more tasks than connections all get their turn", async () => {
  const numbers = JSON.stringify(Array.from({ length: 40 }, (_, at) => at));
  const body = `${query("r", 'sql: "SELECT $1::int AS n", params: [<n>]')} Log <r: rows.first.n> to the <console>.`;
  const { stdout } = await run(
    start(`Create the <all> with ${numbers}. parallel for each <n> in <all> { ${body} }`),
    { env },
  );
  expect(
    JSON.stringify(
      stdout
        .trim()
        .split("\n")
        .map(Number)
        .sort((a, b) => a - b),
    ),
  ).toBe(numbers);
});

test.each([
  ["", 'give a "url", or set DATABASE_URL'],
  ['url: "sailor:hunter2"', "must look like postgres://"],
  [
    `url: "${postgres.url("missing").replace("aro@", "aro:hunter2@")}"`,
    'cannot connect to PostgreSQL: database "missing"',
  ],
  [`url: "${postgres.url()}?sslcert=client.pem"`, "this application reads no files"],
])("%s is refused, and no password is shown", async (url, message) => {
  const source = start(
    `Create the <args> with { sql: "SELECT 1", ${url} }.\nCall the <r> from the <postgres: query> with <args>.`,
  );
  const { stderr } = await run(source, { env: {} });
  expect(stderr).toContain(message);
  expect(stderr).not.toContain("hunter2");
});
