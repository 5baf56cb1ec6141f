/** The sqlite service. A statement runs on the application's own thread, so it never suspends the task. */
import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import Database from "libsql";
import {
  expectRecord,
  expectText,
  Fault,
  fieldOf,
  float,
  int,
  Native,
  reasonOf,
  recordOf,
  type RecordValue,
  type Run,
  type Runtime,
  toJson,
  type Value,
  WholeFloat,
} from "../../../vm/index.ts";
import { Moment } from "../../dates/moment.ts";
import { failedAt, leftOpen, remembered, rowsOf, type Statement, statementReader } from "./request.ts";
import { SQLITE } from "./text.ts";
import { readTimestamp, writeTimestamp } from "./timestamp.ts";

type Cell = bigint | number | string | Uint8Array;

const MEMORY = ":memory:";
const BUSY_TIMEOUT_MS = 5000;
const OPEN_FILES = 64;

export function linkSqlite(runtime: Runtime, method: string): Run {
  const databases = runtime.service(Databases);
  const read = statementReader(SQLITE, method);
  return (_task, given: Value) => {
    const fields = expectRecord(given, "the arguments");
    const statements = read(fields);
    const name = expectText(fieldOf(fields, "database") ?? MEMORY, '"database"');
    try {
      const connection = databases.open(name);
      return method === "transaction"
        ? connection.transaction(statements)
        : connection.alone(statements[0], method);
    } catch (error) {
      const fault = asFault(error);
      if (fault.status === "ServiceUnavailable") databases.closeLocked(name);
      throw fault;
    }
  };
}

function asFault(error: unknown): Fault {
  if (error instanceof Fault) return error;
  const { code = "" } = error as { code?: string };
  if (/^SQLITE_CONSTRAINT_(?:UNIQUE|PRIMARYKEY)/.test(code)) return new Fault(reasonOf(error), "Conflict");
  return new Fault(reasonOf(error), code.startsWith("SQLITE_BUSY") ? "ServiceUnavailable" : undefined);
}

class Databases {
  readonly #connections = new Map<string, Connection>();

  constructor({ lifecycle }: Runtime) {
    lifecycle.onClose(() => {
      for (const connection of this.#connections.values()) connection.close();
    });
  }

  open(name: string): Connection {
    // The driver would take a URL for a server to connect to; an absolute path is always a file.
    const path = name === MEMORY ? name : resolve(name);
    let connection = this.#connections.get(path);
    if (connection) return connection;
    if (name !== MEMORY) checkPlace(name, path);
    if (this.#connections.size >= OPEN_FILES) this.#closeOldestFile();
    this.#connections.set(path, (connection = new Connection(path)));
    return connection;
  }

  /**
   * The driver leaves a statement that met a lock in progress, and cannot reset it. Later writes on that
   * connection would seem to succeed and never be committed.
   */
  closeLocked(name: string): void {
    if (name === MEMORY) return;
    const path = resolve(name);
    this.#connections.get(path)?.close();
    this.#connections.delete(path);
  }

  /** An application may have a file for each of its users. */
  #closeOldestFile(): void {
    const [path, connection] = [...this.#connections].find(([name]) => name !== MEMORY)!;
    this.#connections.delete(path);
    connection.close();
  }
}

function checkPlace(name: string, path: string): void {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory())
    throw new Fault(`"${name}" is a folder, not a database`);
  if (!statSync(dirname(path), { throwIfNoEntry: false }))
    throw new Fault(`there is no folder ${dirname(name)} for the database`);
}

class Connection {
  readonly #database: Database.Database;
  readonly #prepared = new Map<string, Database.Statement>();

  constructor(path: string) {
    this.#database = new Database(path, { timeout: BUSY_TIMEOUT_MS });
    this.#database.defaultSafeIntegers(true);
    this.#database.exec("PRAGMA foreign_keys = ON");
  }

  alone(statement: Statement, method: string): RecordValue {
    try {
      const result =
        method === "query" ? recordOf({ rows: this.#rows(statement) }) : this.#execute(statement);
      if (this.#database.inTransaction) throw leftOpen();
      return result;
    } finally {
      this.#rollBack();
    }
  }

  transaction(statements: readonly Statement[]): RecordValue {
    this.#database.exec("BEGIN IMMEDIATE");
    try {
      const results = statements.map((statement, position) => {
        try {
          return this.#execute(statement);
        } catch (error) {
          throw failedAt(position, asFault(error));
        }
      });
      this.#database.exec("COMMIT");
      return recordOf({ results });
    } finally {
      this.#rollBack();
    }
  }

  close(): void {
    this.#prepared.clear();
    this.#database.close();
  }

  #rollBack(): void {
    if (this.#database.inTransaction) this.#database.exec("ROLLBACK");
  }

  /** The driver rounds a long row id, and counts no change for a statement with RETURNING, so SQLite is asked. */
  #execute(statement: Statement): RecordValue {
    const before = this.#counters();
    const rows = this.#rows(statement);
    const [total, changes, rowid] = this.#counters();
    return recordOf({
      changes: total === before[0] ? 0 : Number(changes),
      lastInsertRowid: int(rowid)!,
      rows,
    });
  }

  #counters(): bigint[] {
    return this.#prepare("SELECT total_changes(), changes(), last_insert_rowid()").get([]) as bigint[];
  }

  #rows({ sql, values }: Statement): RecordValue[] {
    if (sql.isScript) {
      this.#database.exec(sql.text);
      return [];
    }
    try {
      const prepared = this.#prepare(sql.text);
      if (!prepared.reader) {
        prepared.run(values.map(toCell));
        return [];
      }
      const rows = prepared.all(values.map(toCell)) as (Cell | null)[][];
      // Running it may have prepared it again for a changed table, so its columns are read afterwards.
      const columns = prepared.columns();
      const readers = columns.map(({ type }) => readerFor(type ?? ""));
      return rowsOf(columns, rows, (cell, column) => readers[column](cell));
    } catch (error) {
      this.#prepared.delete(sql.text);
      throw error;
    }
  }

  #prepare(text: string): Database.Statement {
    const prepare = (): Database.Statement => {
      const prepared = this.#database.prepare(text);
      return prepared.reader ? prepared.raw(true) : prepared;
    };
    // Some pragmas do their work while they are prepared.
    return /\bpragma\b/i.test(text) ? prepare() : remembered(this.#prepared, text, prepare);
  }
}

function toCell(value: Value): Cell | null {
  if (value === null || typeof value === "bigint") return value;
  if (typeof value === "string") {
    if (value.includes("\0")) throw new Fault("a text with a NUL character cannot be stored");
    return value;
  }
  if (typeof value === "boolean" || Number.isSafeInteger(value)) return BigInt(value as boolean | number);
  if (typeof value === "number") return value;
  if (value instanceof WholeFloat) return value.value;
  if (value instanceof Uint8Array) return Buffer.from(value.buffer, value.byteOffset, value.length);
  if (value instanceof Moment) return writeTimestamp(value);
  return value instanceof Native ? toCell(value.toData()) : toJson(value);
}

function fromCell(cell: Cell): Value {
  if (typeof cell === "bigint") return int(cell)!;
  if (typeof cell === "number") return float(cell);
  return cell instanceof ArrayBuffer ? new Uint8Array(cell) : cell;
}

/** SQLite stores neither booleans nor dates, so a column's declared type says what its cells mean. */
function readerFor(type: string): (cell: Cell) => Value {
  if (/^bool/i.test(type)) return (cell) => (cell === 0n || cell === 1n ? cell === 1n : fromCell(cell));
  if (/^(?:datetime|timestamp)/i.test(type))
    return (cell) => (typeof cell === "string" ? readTimestamp(cell) : fromCell(cell));
  return fromCell;
}
