import { readFileSync } from "node:fs";
import { join } from "node:path";
import Libsql from "libsql";
import { expect, test } from "vitest";
import { folderWith, start } from "../support/application.ts";
import { aro } from "../support/command.ts";
import { testBehaviour } from "./behaviour.ts";
import { testDurability } from "./durability.ts";

const fresh = () => Promise.resolve(join(folderWith(), "app.db"));

testBehaviour(fresh);

testDurability({
  name: "sqlite",
  fresh,
  sql(path, statements) {
    const database = new Libsql(path);
    const rows = statements.startsWith("EXPLAIN")
      ? database.prepare(statements).all()
      : void database.exec(statements);
    database.close();
    return Promise.resolve((rows ?? []) as Record<string, unknown>[]);
  },
});

test.each([
  ["notes.txt", "cannot keep data in notes.txt: file is not a database"],
  ["absent/app.db", "cannot keep data in absent/app.db: there is no such file or folder"],
  [".", "cannot keep data in .: it is a folder, not a file"],
  [
    "mysql://root:hunter2@127.0.0.1/shop",
    "cannot keep data in mysql://127.0.0.1/shop: give a file for SQLite",
  ],
])("--data %s is refused, and nothing is lost", (location, message) => {
  const notes = "Buy more string.\n".repeat(100);
  const cwd = folderWith({ "main.aro": start("Store 1 into the <n-repository>."), "notes.txt": notes });
  const { status, stderr } = aro(["run", ".", "--data", location], { cwd });
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining(message) });
  expect(readFileSync(join(cwd, "notes.txt"), "utf8")).toBe(notes);
});
