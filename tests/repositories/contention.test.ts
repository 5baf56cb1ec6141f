import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Rows } from "../../src/stdlib/repositories/sql/rows.ts";
import { createTable } from "../../src/stdlib/repositories/sql/schema.ts";
import { Sqlite } from "../../src/stdlib/repositories/sql/sqlite.ts";
import { recordOf } from "../../src/vm/index.ts";
import { folderWith } from "../support/application.ts";

/** Runs a write while a rival changes the record just before each of its first attempts. */
function against(rivalries: number, write: (rows: Rows) => Generator) {
  const database = new Sqlite(join(folderWith(), "app.db"));
  onTestFinished(() => database.close());
  const rows = new Rows(database.dialect, "ships");
  database.run("schema", createTable(database.dialect, "ships"));
  database.run("write", rows.put(recordOf({ id: 1 })));
  function* disturbed() {
    const script = write(rows) as ReturnType<Rows["clear"]>;
    for (let step = script.next(), left = rivalries; !step.done; step = script.next(yield step.value))
      if (!step.value.sql.startsWith("SELECT") && left-- > 0)
        yield { sql: "UPDATE ships SET version = version + 1" };
    return "written";
  }
  return () => database.run("write", disturbed() as ReturnType<Rows["clear"]>);
}

test.each([
  ["Store", (rows: Rows) => rows.put(recordOf({ id: 1, flag: "NO" }))],
  ["Delete", (rows: Rows) => rows.remove(() => rows.select({ fields: [], keys: [] }))],
])("a %s is tried 100 times while other writers get there first", (_verb, write) => {
  expect(against(99, write)()).toBe("written");
  expect(against(100, write)).toThrow(expect.objectContaining({ status: "Conflict" }));
});
