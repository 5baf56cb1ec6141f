import { existsSync } from "node:fs";
import { join } from "node:path";
import Libsql from "libsql";
import { expect, onTestFinished, test } from "vitest";
import { serve } from "../http/serve.ts";
import { folderWith, run, start } from "../support/application.ts";
import { aro } from "../support/command.ts";
import { testDatabase } from "./databases.ts";

testDatabase("sqlite", () => `database: ${JSON.stringify(join(folderWith(), "test.db"))}`);

const call = (method: string, fields: string) =>
  `Call the <r> from the <sqlite: ${method}> with { ${fields} }.`;

test("a file keeps its rows for the next run, and a long row id is exact", () => {
  const cwd = folderWith({
    "write.aro": start(
      `${call("execute", `database: "a.db", sql: "CREATE TABLE t (n); INSERT INTO t (rowid, n) VALUES (9223372036854775001, 5)"`)}
       Log <r: lastInsertRowid> to the <console>.`,
    ),
    "read.aro": start(
      `${call("query", 'database: "a.db", sql: "SELECT n FROM t"')} Log <r: rows> to the <console>.`,
    ),
  });
  expect(aro(["run", "write.aro"], { cwd }).stdout).toBe("9223372036854775001\n");
  expect(aro(["run", "read.aro"], { cwd }).stdout).toBe("n: 5\n");
});

test("a URL is only a path, never a server", () => {
  const cwd = folderWith(start(call("query", 'database: "libsql://127.0.0.1/x", sql: "SELECT 1"')));
  expect(aro(["run", "."], { cwd }).stderr).toContain(
    "there is no folder libsql://127.0.0.1 for the database",
  );
  expect(existsSync(join(cwd, "libsql:"))).toBe(false);
});

test.each([
  [(folder: string) => `database: "${folder}/notes.txt", sql: "SELECT * FROM t"`, "file is not a database"],
  [(folder: string) => `database: "${folder}", sql: "SELECT 1"`, "is a folder, not a database"],
  [(folder: string) => `database: "${folder}/notes.txt/a/b.db", sql: "SELECT 1"`, "there is no folder"],
  [
    (folder: string) => `database: "${folder}/${"a".repeat(300)}", sql: "SELECT 1"`,
    "cannot be opened or created",
  ],
  [() => 'database: "a\\0b", sql: "SELECT 1"', "cannot hold a NUL character"],
  [() => 'sql: "SELECT ?", params: ["a\\0b"]', "NUL character cannot be stored"],
])("bad input %# is refused", async (fields, message) => {
  const folder = folderWith({
    "notes.txt": "not a database, though long enough to hold the header of one ".repeat(9),
  });
  expect((await run(start(call("query", fields(folder))))).stderr).toContain(message);
});

test("any number of files can be used, and the database in memory outlasts them", async () => {
  const { stdout, stderr } = await run(
    start(`
      Call the <made> from the <sqlite: execute> with { sql: "CREATE TABLE t AS SELECT 7 AS n" }.
      for <n> from 0 to 70 { ${call("query", `database: "${folderWith()}/\${n}.db", sql: "SELECT 1"`)} }
      Call the <kept> from the <sqlite: query> with { sql: "SELECT n FROM t" }.
      Log <kept: rows> to the <console>.`),
  );
  expect({ stdout, stderr }).toEqual({ stdout: "n: 7\n", stderr: "" });
});

const execute = (sql: string) => `Call the <r> from the <sqlite: execute> with { sql: "${sql}" }.`;

test("a text that is not UTF-8 arrives as its bytes, and the process lives on", () => {
  const statements = [
    "CREATE TABLE t (name TEXT); INSERT INTO t VALUES (CAST(x'4af8' AS TEXT)); SELECT name FROM t",
    "SELECT * FROM t",
    "UPDATE t SET name = name RETURNING *",
    "DELETE FROM t RETURNING trim(name) AS name",
  ].map(
    (sql) => `for each <once> in [1] { ${execute(sql)}
    for each <row> in <r: rows> {
      Call the <h> from the <sqlite: query> with { sql: "SELECT quote(?) AS q", params: [<row: name>] }.
      Log <h: rows.first.q> to the <console>.
    } }`,
  );
  expect(aro(["run", folderWith(start(statements.join("\n")))])).toEqual({
    status: 0,
    stdout: "X'4AF8'\n".repeat(3),
    stderr: "",
  });
});

test.each([
  ["SELECT name FROM t ORDER BY tons DESC; -- heaviest first", [{ name: "7" }, { name: "Gjøa" }]],
  ["SELECT NAME, 1 + 1, 0 AS name FROM t LIMIT 1", [{ name: 0, "1 + 1": 2 }]],
  ["SELECT name AS v FROM t UNION ALL SELECT 5", [{ v: "Gjøa" }, { v: "7" }, { v: 5 }]],
  [
    "WITH a (x) AS (VALUES ('')) SELECT x, 'a' || char(0) || 'b' AS y, char(65279) AS z FROM a",
    [{ x: "", y: "a\0b", z: "\ufeff" }],
  ],
  [
    "UPDATE t SET tons = 1 WHERE name = '7' RETURNING max(tons, 9) m, *, ',' AS c",
    [{ m: 9, name: "7", tons: 1, c: "," }],
  ],
  ["SELECT n FROM log", [{ n: "a;" }, { n: "b" }, { n: "a;" }, { n: "b" }]],
])("%s gives its own names, order and values", async (sql, rows) => {
  const schema = `CREATE TABLE t (name TEXT, tons REAL); CREATE TABLE log (n); CREATE TRIGGER note AFTER INSERT ON t BEGIN INSERT INTO log VALUES ('a;'); INSERT INTO log SELECT CASE WHEN 1 THEN 'b' END; END; INSERT INTO t VALUES ('Gjøa', 47), ('7', 400)`;
  const { ask } = await serve(
    { "GET /": { does: `${execute(sql)} Return an <OK: status> with <r: rows>.` } },
    { start: execute(schema) },
  );
  expect((await ask("/")).body).toEqual({ data: rows });
});

test("a whole Float stays one through RETURNING, bytes stay bytes, and UTF-16 is read", async () => {
  const { stdout, stderr } = await run(
    start(`Call the <made> from the <sqlite: execute> with { sql: "PRAGMA encoding = 'UTF-16be'; CREATE TABLE t (id INTEGER PRIMARY KEY, tons REAL, name, flag); INSERT INTO t VALUES (1, 2, 'Gjøa', x'6162')" }.
      ${execute("UPDATE t SET tons = tons RETURNING *")}
      Call the <back> from the <sqlite: query> with { sql: "SELECT quote(?) AS q", params: [<r: rows.first.flag>] }.
      Log [<r: rows.first.tons>, <r: rows.first.name>, <back: rows.first.q>] to the <console>.`),
  );
  expect(stdout + stderr).toBe("[2.00, Gjøa, X'6162']\n");
});

test("a star follows what another process does to the table", async () => {
  const path = join(folderWith(), "a.db");
  const other = new Libsql(path);
  onTestFinished(() => void other.close());
  other.exec("CREATE TABLE t (a); INSERT INTO t VALUES (1)");
  const does = `${call("query", `database: "${path}", sql: "SELECT * FROM t"`)} Return an <OK: status> with <r: rows.first>.`;
  const { ask } = await serve({ "GET /": { does } });
  expect((await ask("/")).body).toEqual({ a: 1 });
  other.exec("ALTER TABLE t RENAME a TO b; ALTER TABLE t ADD c DEFAULT 2");
  expect((await ask("/")).body).toEqual({ b: 1, c: 2 });
});
