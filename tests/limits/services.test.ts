import { execFileSync } from "node:child_process";
import { join } from "node:path";
import Libsql from "libsql";
import { describe, expect, onTestFinished, test } from "vitest";
import { serve } from "../http/serve.ts";
import { folderWith, run, start } from "../support/application.ts";
import { isInstalled } from "../support/tools.ts";

const sqlite = (name: string, path: string, sql: string, method = "query") =>
  `Call the <${name}> from the <sqlite: ${method}> with { database: "${path}", sql: "${sql}" }.`;

test("<sqlite> has 5 s to wait for a locked file, or what PRAGMA busy_timeout says", async () => {
  const path = join(folderWith(), "a.db");
  const other = new Libsql(path);
  onTestFinished(() => void other.close());
  const program = start(`${sqlite("usual", path, "PRAGMA busy_timeout")} Log <usual: rows> to the <console>.
    ${sqlite("short", path, "PRAGMA busy_timeout = 1")} ${sqlite("made", path, "CREATE TABLE t (n)", "execute")}`);
  other.exec("BEGIN IMMEDIATE");
  expect((await run(program)).stderr).toContain("database is locked");
  other.exec("COMMIT");
  expect(await run(program)).toMatchObject({ stdout: "timeout: 5000\n", stderr: "" });
});

test.each([
  [64, "timeout: 7\n"],
  [65, "timeout: 5000\n"],
])("after %i databases, a setting of the first one's connection is %j", async (count, setting) => {
  const folder = folderWith();
  const first = join(folder, "first.db");
  const ended = await run(
    start(`${sqlite("set", first, "PRAGMA busy_timeout = 7")}
      for <n> from 1 to ${count} { ${sqlite("other", `${folder}/\${n}.db`, "SELECT 1")} }
      ${sqlite("r", first, "PRAGMA busy_timeout")} Log <r: rows> to the <console>.`),
  );
  expect(ended).toMatchObject({ stdout: setting, stderr: "" });
});

test.runIf(isInstalled("python3")).each([
  // The archive only says that it is so large. Passing the limit, it gets as far as unpacking, where that is found out.
  [2 ** 30, /not enough bytes|damaged|cut off/],
  [2 ** 30 + 1, /unpacks to 1073741825 bytes, more than 1073741824/],
])("an archive that states %i bytes gives %s", async (size, outcome) => {
  const folder = folderWith();
  const program = `import zipfile
with zipfile.ZipFile("a.zip", "w", zipfile.ZIP_DEFLATED) as z:
    z.writestr("a", "x"); z.filelist[0].file_size = ${size}`;
  execFileSync("python3", ["-c", program], { cwd: folder });
  const { stderr } = await run(
    start(
      `Call the <r> from the <zip: extract> with { archive: "${folder}/a.zip", destination: "${folder}/out" }.`,
    ),
  );
  expect(stderr).toMatch(outcome);
});

describe.each(["a file", "an attached file"])("after a lock on %s", (place) => {
  test.each([
    ["BEGIN IMMEDIATE", "INSERT INTO t VALUES (1)"],
    ["BEGIN IMMEDIATE", "INSERT INTO t VALUES (1) RETURNING n"],
    ["BEGIN IMMEDIATE", "SELECT 1; INSERT INTO t VALUES (1)"],
    ["BEGIN; SELECT n FROM t", "INSERT INTO t VALUES (1)"],
    ["BEGIN EXCLUSIVE", "SELECT n FROM t"],
    ["BEGIN EXCLUSIVE", "SELECT * FROM t"],
  ])("(%s) has refused %s, later writes are committed and the settings kept", async (lock, refused) => {
    const path = join(folderWith(), "a.db");
    const other = new Libsql(path);
    onTestFinished(() => void other.close());
    other.exec("CREATE TABLE t (n)");
    const database = place === "a file" ? path : ":memory:";
    const route = (sql: string) => ({
      does: `${sqlite("r", database, sql, "execute")} Return an <OK: status> with <r: rows>.`,
    });
    const attach = place === "a file" ? "" : `ATTACH '${path}' AS f;`;
    const { ask } = await serve(
      {
        "GET /refused": route(refused),
        "GET /later": route("INSERT INTO t VALUES (2)"),
        "GET /setting": route("PRAGMA busy_timeout"),
      },
      { start: sqlite("s", database, `${attach} PRAGMA busy_timeout = 1; SELECT n FROM t`, "execute") },
    );
    other.exec(lock);
    expect((await ask("/refused")).status).toBe(503);
    other.exec("COMMIT");
    expect((await ask("/later")).status).toBe(200);
    other.exec("BEGIN EXCLUSIVE; COMMIT");
    expect(other.prepare("SELECT n FROM t").all()).toEqual([{ n: 2 }]);
    expect((await ask("/setting")).body).toEqual({ data: [{ timeout: 1 }] });
  });
});
