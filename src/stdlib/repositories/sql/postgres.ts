/**
 * PostgreSQL, through a pool of connections.
 *
 * A connection that breaks during COMMIT leaves it open whether the write happened. So each transaction also
 * writes a serial number into its connection's row of `aro_receipts`, where it is looked up once the server is back.
 */
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { Fault, reasonOf } from "../../../vm/index.ts";
import type { Database, Dialect, Mode, Query, Row, Script } from "./database.ts";
import { Session } from "./session.ts";
import { Turns } from "./turns.ts";

const POOL_SIZE = 10;
const CONNECT_MS = 5000;
const QUERY_MS = 30_000;
const SCHEMA_MS = 3_600_000;
/** How long a write whose outcome is open waits for the server to come back. */
const IN_DOUBT_MS = 30_000;
const RECEIPT_MS = 86_400_000;

const NOW = "(extract(epoch FROM clock_timestamp()) * 1000)::bigint";

const DIALECT: Dialect = {
  serial: "bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY",
  json: "jsonb",
  now: NOW,
  lockSchema: "SELECT pg_advisory_xact_lock(hashtext('aro schema'))",
  findIndex: "SELECT 1 WHERE to_regclass($1) IS NOT NULL",
  member: (column, key) => `${column} ->> '${key}'`,
};

/** A plan is kept from when its table was small, so the planner is told to prefer an index from the start. */
const SETUP = `SET enable_seqscan = off; SET jit = off; SET idle_in_transaction_session_timeout = '10s';
  SET default_transaction_isolation = 'read committed';
  SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'`;

/** Sets a writer's receipt to `serial`, or keeps it. It waits for a transaction of that writer that is still open. */
function receipt(writer: string, serial: number | undefined): string {
  return `INSERT INTO aro_receipts VALUES ('${writer}', ${serial ?? 0}, ${NOW}) ON CONFLICT (writer) DO UPDATE
    SET serial = ${serial ?? "aro_receipts.serial"}, written = excluded.written RETURNING serial`;
}

function faultFor(error: unknown): Fault {
  const code = error instanceof pg.DatabaseError ? (error.code ?? "") : "08";
  // Trying several addresses fails with an error that has only a code.
  const reason = reasonOf(error) || String((error as NodeJS.ErrnoException).code);
  if (/^(?:08|53|57|58|25006|25P03)/.test(code))
    return new Fault(`the database is not available: ${reason}`, "ServiceUnavailable");
  return new Fault(`the database refused: ${reason}`, code.startsWith("40") ? "Conflict" : undefined);
}

export class Postgres implements Database {
  readonly dialect = DIALECT;
  readonly session: Session;
  readonly turns: Turns;
  readonly #pool: pg.Pool;
  readonly #writers = new WeakMap<pg.PoolClient, { id: string; serial: number }>();
  readonly #statementNames = new Map<string, string>();
  #tidyAfter = 0;

  constructor(url: string) {
    const settings: pg.ClientConfig = {
      connectionString: url,
      connectionTimeoutMillis: CONNECT_MS,
      fallback_application_name: "aro",
      keepAlive: true,
    };
    this.session = new Session({ ...settings, query_timeout: CONNECT_MS });
    this.turns = new Turns(this.session);
    this.#pool = new pg.Pool({ ...settings, max: POOL_SIZE, idleTimeoutMillis: 60_000 });
    // A connection that breaks fails its query, if it has one, and leaves the pool.
    this.#pool.on("error", () => undefined).on("connect", (client) => client.on("error", () => undefined));
  }

  async run<T>(mode: Mode, script: Script<T>): Promise<T> {
    const client = await this.#connect();
    const writer = this.#writers.get(client)!;
    const limit = mode === "schema" ? SCHEMA_MS : QUERY_MS;
    let phase: "reading" | "writing" | "committing" = "reading";
    let broken = false;
    const send = (query: Query): Promise<Row[]> =>
      this.#send(client, query, limit).catch((error: Fault) => {
        broken = error.status === "ServiceUnavailable";
        throw error;
      });
    let step: IteratorResult<Query, T> | undefined;
    try {
      for (step = script.next(); !step.done; step = script.next(await send(step.value))) {
        if (phase === "writing" || (mode !== "schema" && step.value.sql.startsWith("SELECT"))) continue;
        phase = "writing";
        await send({ sql: mode === "schema" ? "BEGIN" : `BEGIN; ${receipt(writer.id, ++writer.serial)}` });
      }
      if (phase === "writing") {
        phase = "committing";
        await send({ sql: "COMMIT" });
      }
    } catch (error) {
      if (phase === "writing" && !broken) await send({ sql: "ROLLBACK" }).catch(() => (broken = true));
      client.release(broken);
      const inDoubt = phase === "committing" && broken && mode === "write";
      if (inDoubt && (await this.#didCommit(writer.id, writer.serial))) return step!.value as T;
      throw error;
    }
    client.release();
    if (mode === "write" && Date.now() > this.#tidyAfter) this.#dropOldReceipts();
    return step.value;
  }

  async close(): Promise<void> {
    // Connections to a server that does not answer must not hold up the exit.
    const closed = Promise.all([this.session.close(), this.#pool.end()]);
    await Promise.race([closed, sleep(CONNECT_MS, undefined, { ref: false })]);
  }

  async #connect(): Promise<pg.PoolClient> {
    const client = await this.#pool.connect().catch((error: unknown) => {
      throw faultFor(error);
    });
    if (this.#writers.has(client)) return client;
    await this.#send(client, { sql: SETUP }, CONNECT_MS).catch((error: unknown) => {
      client.release(true);
      throw error;
    });
    this.#writers.set(client, { id: randomUUID(), serial: 0 });
    return client;
  }

  async #send(client: pg.PoolClient, { sql, values = [] }: Query, limit: number): Promise<Row[]> {
    const names = this.#statementNames;
    if (values.length > 0 && !names.has(sql)) names.set(sql, `aro${names.size}`);
    const query = {
      text: sql,
      name: names.get(sql),
      values: [...values],
      rowMode: "array" as const,
      query_timeout: limit,
    };
    try {
      return (await client.query(query)).rows;
    } catch (error) {
      throw faultFor(error);
    }
  }

  async #alone(sql: string): Promise<Row[]> {
    const client = await this.#connect();
    try {
      const rows = await this.#send(client, { sql }, QUERY_MS);
      client.release();
      return rows;
    } catch (error) {
      client.release(true);
      throw error;
    }
  }

  async #didCommit(writer: string, serial: number): Promise<boolean> {
    for (
      const deadline = Date.now() + IN_DOUBT_MS;
      Date.now() < deadline && !this.#pool.ending;
      await sleep(100)
    ) {
      const rows = await this.#alone(receipt(writer, undefined)).catch(() => undefined);
      if (rows) return Number(rows[0][0]) === serial;
    }
    throw new Fault(
      "the database went away during the write, which may or may not have happened",
      "ServiceUnavailable",
    );
  }

  #dropOldReceipts(): void {
    this.#tidyAfter = Date.now() + RECEIPT_MS;
    this.#alone(`DELETE FROM aro_receipts WHERE written < ${NOW} - ${RECEIPT_MS}`).catch(() => undefined);
  }
}
