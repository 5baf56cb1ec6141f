import { join } from "node:path";
import { Command } from "commander";
import Libsql from "libsql";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { Sqlite } from "../../src/stdlib/repositories/sql/sqlite.ts";
import { addLaunchOptions } from "../../tools/aro/launch-options.ts";
import { folderWith, imageOf, launch, problemsIn, run, start } from "../support/application.ts";
import { reached } from "./held-clock.ts";

afterEach(() => void vi.unstubAllGlobals());

test.each([
  [50_000, /^done\n$/],
  [50_001, /with more than 50000 handlers waiting/],
])("%i handlers of a cycle that wait at once give %s", async (count, outcome) => {
  // The first handler, which waits for the others, is one of them.
  const source = start(
    'Emit a <Job: event> with { first: true }. Log "done" to the <console>.',
    `(Work: Job Handler) {
      if <event: first> then {
        Compute the <dots> from "." * ${count - 2}. Split the <items> from <dots> by ".".
        parallel for each <item> in <items> with <concurrency: ${count}> { Emit a <Job: event> with { first: false }. }
      } else { Sleep the <nap> for 1 second. }
    }`,
  );
  const image = await imageOf(source);
  // The held clock is too slow with so many timers.
  const naps: (() => void)[] = [];
  vi.stubGlobal("setTimeout", (wake: () => void) => void naps.push(wake));
  const { ended, printed } = await launch(image);
  await reached(() => naps.length >= count - 1 || printed.stderr);
  vi.unstubAllGlobals();
  for (const wake of naps) wake();
  const { stdout, stderr } = await ended;
  expect(stdout + stderr).toMatch(outcome);
});

test("the shortest interval is 1 ms", async () => {
  const every = async (ms: number) =>
    (await run(start(`Schedule the <beat> with ${ms} milliseconds.`))).stderr;
  expect(await every(1)).toBe("");
  expect(await every(0.999)).toContain("the interval must be a millisecond or more");
});

test("a .store file may have 16 MiB", async () => {
  const problems = (size: number) =>
    problemsIn({
      "main.aro": start("Log <ship-repository: count> to the <console>."),
      "ships.store": "- id: 1\n#".padEnd(size, "x"),
    });
  expect(await problems(2 ** 24)).toBe("");
  expect(await problems(2 ** 24 + 1)).toContain("larger than 16 MiB");
});

test("--workers takes 256", () => {
  const parsed = (count: string) =>
    addLaunchOptions(new Command().exitOverride().configureOutput({ writeErr() {} }))
      .parse(["--workers", count], { from: "user" })
      .opts().workers;
  expect(parsed("256")).toBe(256);
  expect(() => parsed("257")).toThrow("from 1 to 256");
});

test("a write to SQLite has 5 s to wait for another's, and then the service is unavailable", () => {
  const path = join(folderWith(), "app.db");
  const [database, other] = [new Sqlite(path), new Libsql(path)];
  onTestFinished(() => [other, database].forEach((connection) => connection.close()));
  const ask = (mode: "read" | "write", sql: string) =>
    database.run(
      mode,
      (function* () {
        return (yield { sql }) as unknown;
      })(),
    );
  // The driver's own wait cannot be held, so it is read and then shortened.
  expect(ask("read", "PRAGMA busy_timeout")).toEqual([[5000]]);
  ask("read", "PRAGMA busy_timeout = 1");
  other.exec("BEGIN IMMEDIATE");
  expect(() => ask("write", "CREATE TABLE t (n)")).toThrow(
    expect.objectContaining({ status: "ServiceUnavailable", message: expect.stringContaining("locked") }),
  );
  other.exec("COMMIT");
  expect(ask("write", "CREATE TABLE t (n)")).toEqual([]);
});
