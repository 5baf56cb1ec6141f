import { execFileSync } from "node:child_process";
import { connect, createServer } from "node:net";
import pg from "pg";
import { afterAll, afterEach, expect, onTestFinished, test, vi } from "vitest";
import { Locks } from "../../src/stdlib/repositories/sql/locks.ts";
import { Postgres as Database } from "../../src/stdlib/repositories/sql/postgres.ts";
import { Connections } from "../../src/stdlib/sockets/connections.ts";
import type { Task } from "../../src/vm/index.ts";
import { serve } from "../http/serve.ts";
import { run, start } from "../support/application.ts";
import { listening } from "../support/loopback.ts";
import { Postgres, query } from "../support/postgres.ts";
import { holdClock, reached, releaseClock } from "./held-clock.ts";

const postgres = await Postgres.create();
afterAll(() => postgres.destroy());
afterEach(releaseClock);

const WAIT = "SELECT pg_advisory_xact_lock_shared(1)::text";

/** A database in which WAIT waits until `open`. */
async function gated() {
  const url = await postgres.database();
  const keeper = new pg.Client(url);
  await keeper.connect();
  onTestFinished(() => keeper.end());
  await keeper.query("SELECT pg_advisory_lock(1)");
  const count = async (condition: string) => {
    const sql = `SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND ${condition}`;
    return (await keeper.query(sql)).rowCount;
  };
  return {
    url,
    connections: () => count("backend_type = 'client backend' AND pid <> pg_backend_pid()"),
    waiting: (wanted: number) => reached(async () => (await count("wait_event = 'advisory'")) === wanted),
    open: () => keeper.query("SELECT pg_advisory_unlock(1)"),
  };
}

function opened(url: string) {
  const database = new Database(url);
  onTestFinished(() => database.close());
  const script = function* (sql: string) {
    yield { sql };
    return "done";
  };
  const ask = (sql: string, mode: "read" | "write" | "schema" = "read") =>
    database.run(mode, script(sql)).catch(({ status, message }) => `${status}: ${message}`);
  return { database, ask };
}

test.each([
  [4999, /^done$/],
  [5000, /^ServiceUnavailable: .*timeout/],
])("repositories have 11 connections, and waiting %i ms for one gives %s", async (ms, outcome) => {
  const { url, waiting, connections, open } = await gated();
  const { database, ask } = opened(url);
  await database.session.query("SELECT 1");
  holdClock();
  const answers = Array.from({ length: 11 }, () => ask(WAIT));
  await waiting(10);
  expect(await connections()).toBe(11);
  vi.advanceTimersByTime(ms);
  await open();
  expect((await Promise.all(answers))[10]).toMatch(outcome);
});

test.each([
  [29_999, /^done$/],
  [30_000, /^ServiceUnavailable: .*timeout/],
])("a query that takes %i ms gives %s", async (ms, outcome) => {
  const { url, waiting, open } = await gated();
  holdClock();
  const answer = opened(url).ask(WAIT);
  await waiting(1);
  vi.advanceTimersByTime(ms);
  await open();
  expect(await answer).toMatch(outcome);
});

test.each([
  [29_999, /^done$/],
  [30_000, /^ServiceUnavailable: .*may or may not have happened/],
])("a write that broke off at its commit, with the server away for %i ms, gives %s", async (ms, outcome) => {
  const url = await postgres.database();
  await run(start('Store "a" into the <note-repository>.'), { flags: { data: url } });
  let away = false;
  let refused = 0;
  const proxy = createServer((client) => {
    if (away) return void (refused++, client.destroy());
    const server = connect(postgres.port, "127.0.0.1").on("error", () => undefined);
    server.pipe(client);
    client.on("close", () => server.end());
    client.on("data", (chunk) => {
      server.write(chunk);
      if (!chunk.includes("COMMIT")) return;
      away = true;
      client.destroy();
    });
  });
  const { ask } = opened(url.replace(String(postgres.port), String(await listening(proxy))));
  holdClock("Date");
  const answer = ask("CREATE TABLE t (n int)", "write");
  await reached(() => refused > 0);
  vi.advanceTimersByTime(ms);
  const before = refused;
  if (ms < 30_000) {
    await reached(() => refused > before);
    away = false;
  }
  expect(await answer).toMatch(outcome);
  expect(await query(url, "SELECT * FROM t")).toEqual([]);
});

test("a reader waits 2 s for another replica's lock, and then goes on", async () => {
  const url = await postgres.database();
  const [holder, reader] = [opened(url).database.session, opened(url).database.session];
  holdClock("Date");
  await new Locks(holder).take("a");
  const asked = vi.spyOn(reader, "query");
  const wentOn = vi.fn();
  const taken = new Locks(reader).take("a").then(wentOn);
  vi.advanceTimersByTime(1999);
  await reached(() => asked.mock.calls.length > 2);
  expect(wentOn).not.toHaveBeenCalled();
  vi.advanceTimersByTime(1);
  await taken;
  expect(wentOn).toHaveBeenCalledOnce();
});

test.each([
  [3_599_999, /^done$/],
  [3_600_000, /^ServiceUnavailable: .*timeout/],
])("a change of the schema that takes %i ms gives %s", async (ms, outcome) => {
  const { url, waiting, open } = await gated();
  holdClock();
  const answer = opened(url).ask(WAIT, "schema");
  await waiting(1);
  vi.advanceTimersByTime(ms);
  await open();
  expect(await answer).toMatch(outcome);
});

test("a write may stand still for 10 s, and then it is undone", async () => {
  const url = await postgres.database();
  await run(start('Store "a" into the <note-repository>.'), { flags: { data: url } });
  const { database } = opened(url);
  function* stalled() {
    const rows: unknown = yield { sql: "SHOW idle_in_transaction_session_timeout" };
    expect(rows).toEqual([["10s"]]);
    // The server's own timer cannot be held, so it is read and then shortened.
    yield { sql: "DELETE FROM aro_note_repository; SET LOCAL idle_in_transaction_session_timeout = 1" };
    const isOpen = `SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND state = 'idle in transaction'`;
    const probe = `const c = new (require("pg").Client)(process.argv[1]);
      c.connect().then(async () => { while ((await c.query(process.argv[2])).rowCount); await c.end(); })`;
    execFileSync(process.execPath, ["-e", probe, url, isOpen]);
    yield { sql: "SELECT 1" };
  }
  await expect(database.run("write", stalled())).rejects.toMatchObject({ status: "ServiceUnavailable" });
  expect(await query(url, "SELECT value FROM aro_note_repository")).toHaveLength(1);
});

test.each([16, 17])("a feature set that looks up %i records holds 16 locks", async (count) => {
  const { session, turns } = opened(await postgres.database()).database;
  const task = { root: {}, throwIfCancelled() {} } as unknown as Task;
  const held = () =>
    session.query("SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()");
  let locks: unknown[] = [];
  for (let at = 0; at < count; at++) locks = await turns.take(task, `record ${at}`, held);
  expect(locks).toHaveLength(16);
});

test("32 Mi characters may wait for the other replicas", async () => {
  const flags = { port: "0", host: "127.0.0.1", data: await postgres.database() };
  const does = 'Store "a" into the <note-repository>. Broadcast "a" to the <websocket>.';
  const { runtime, printed } = await serve({ "GET /": { does } }, { flags });
  const publish = (size: number) =>
    runtime.service(Connections).publish({ to: "websocket", message: "x".repeat(size) });
  // The first goes out at once, and the others wait for it.
  for (const size of [1, 2 ** 25 - 100, 100]) publish(size);
  expect(printed.stderr).toBe("");
  publish(1);
  expect(printed.stderr).toContain("too many are waiting for the database");
});

test.each([
  [9999, /^done\n$/],
  [10_000, /timeout/],
])("<postgres> has 10 connections, and waiting %i ms for one gives %s", async (ms, outcome) => {
  const { url, waiting, connections, open } = await gated();
  holdClock();
  const ended = run(
    start(`parallel for each <n> in [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11] {
        Call the <r> from the <postgres: query> with { url: "${url}", sql: "${WAIT}" }.
      }
      Log "done" to the <console>.`),
  );
  await waiting(10);
  expect(await connections()).toBe(10);
  vi.advanceTimersByTime(ms);
  await open();
  const { stdout, stderr } = await ended;
  expect(stdout + stderr).toMatch(outcome);
});
