import { resolve } from "node:path";
import Libsql from "libsql";
import { Fault, reasonOf } from "../../../vm/index.ts";
import type { Database, Dialect, Mode, Query, Row, Script } from "./database.ts";

/** How long a write waits for another process's. */
const BUSY_MS = 5000;

const DIALECT: Dialect = {
  serial: "integer PRIMARY KEY",
  json: "text",
  now: "CAST(unixepoch('subsec') * 1000 AS integer)",
  // Every write has the whole file to itself.
  lockSchema: "SELECT 1",
  findIndex: "SELECT 1 FROM sqlite_schema WHERE name = $1",
  member: (column, key) => `${column} ->> '$."${key}"'`,
};

function codeOf(error: unknown): string {
  return String((error as { code?: string }).code);
}

function faultFor(error: unknown): Fault {
  const passing = /^SQLITE_(?:BUSY|LOCKED|FULL|IOERR)/.test(codeOf(error));
  return new Fault(`the database refused: ${reasonOf(error)}`, passing ? "ServiceUnavailable" : undefined);
}

/** An embedded database in one file. Nothing here waits, so statements follow each other as they do in memory. */
export class Sqlite implements Database {
  readonly dialect = DIALECT;
  readonly #connection: Libsql.Database;
  readonly #statements = new Map<string, (values: unknown[]) => Row[]>();

  constructor(location: string) {
    // An absolute path is never taken for one of the library's special names.
    this.#connection = new Libsql(resolve(location));
    this.#connection.exec(`PRAGMA busy_timeout = ${BUSY_MS}`);
    this.#useLog();
    this.#connection.exec("PRAGMA synchronous = FULL");
  }

  run<T>(mode: Mode, script: Script<T>): T {
    if (mode !== "read") this.#begin();
    try {
      let step = script.next();
      while (!step.done) step = script.next(this.#query(step.value));
      if (mode !== "read") this.#query({ sql: "COMMIT" });
      return step.value;
    } catch (error) {
      if (mode !== "read" && this.#connection.inTransaction) this.#connection.exec("ROLLBACK");
      throw error;
    }
  }

  close(): void {
    // Without this the log would stay beside the file, and a copy of the file alone would lack the last writes.
    try {
      this.#connection.exec("PRAGMA busy_timeout = 0; PRAGMA wal_checkpoint(TRUNCATE)");
    } catch {
      // The disk is full. The log keeps the writes for the next start.
    }
    this.#connection.close();
  }

  /** When two processes switch a new file over at once, SQLite refuses one of them without waiting. */
  #useLog(): void {
    for (
      const deadline = Date.now() + BUSY_MS;
      ;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5)
    ) {
      try {
        return void this.#connection.exec("PRAGMA journal_mode = WAL");
      } catch (error) {
        if (!codeOf(error).startsWith("SQLITE_BUSY") || Date.now() > deadline) throw error;
      }
    }
  }

  /** Not prepared: the driver leaves a prepared statement that met a lock in progress, which fails every later commit. */
  #begin(): void {
    try {
      this.#connection.exec("BEGIN IMMEDIATE");
    } catch (error) {
      throw faultFor(error);
    }
  }

  #query({ sql, values = [] }: Query): Row[] {
    try {
      const run = this.#statements.get(sql) ?? this.#prepare(sql);
      if (values.length > 0) this.#statements.set(sql, run);
      return run([...values]);
    } catch (error) {
      throw faultFor(error);
    }
  }

  #prepare(sql: string): (values: unknown[]) => Row[] {
    const statement = this.#connection.prepare(sql.replace(/\$(\d)/g, "?$1"));
    if (statement.columns().length > 0) {
      statement.raw(true);
      return (values) => statement.all(values) as Row[];
    }
    return (values) => {
      statement.run(values);
      return [];
    };
  }
}
