/** The little that differs between SQLite and PostgreSQL. All else is written once, as scripts. */
import type { Awaitable } from "../../../vm/index.ts";
import type { Session } from "./session.ts";
import type { Turns } from "./turns.ts";

export interface Query {
  /** With `$1`, `$2`… for its values. One that has values is prepared, so its text must not vary with them. */
  readonly sql: string;
  readonly values?: readonly (string | number | null)[];
}

export type Row = readonly unknown[];

/** Yields queries and is given their rows: at once by SQLite, and after a wait by PostgreSQL. */
export type Script<T> = Generator<Query, T, Row[]>;

export interface Dialect {
  /** The type of a primary key that rises by itself. */
  readonly serial: string;
  readonly json: string;
  /** The database's clock, in milliseconds since 1970. */
  readonly now: string;
  /** A query that keeps other processes from changing the schema until this transaction ends. */
  readonly lockSchema: string;
  /** A query that gives a row if there is an index named `$1`. */
  readonly findIndex: string;
  /** The text under a key of a JSON column. The key has only letters, digits, and `-_*`. */
  member(column: string, key: string): string;
}

/** A `schema` script is a `write` that may take long. */
export type Mode = "read" | "write" | "schema";

export interface Database {
  readonly dialect: Dialect;
  /** Only where replicas can notify each other. */
  readonly session?: Session;
  /** Only where scripts wait. */
  readonly turns?: Turns;
  /** A script that writes is one transaction, and is durable before its result is given. */
  run<T>(mode: Mode, script: Script<T>): Awaitable<T>;
  close(): Awaitable<void>;
}

export function* ask(sql: string, ...values: (string | number | null)[]): Script<Row[]> {
  return yield { sql, values };
}
