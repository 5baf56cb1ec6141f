import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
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
