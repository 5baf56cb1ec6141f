/** One open SQLite database. */
import Database from "libsql";
import { Fault, int, reasonOf, recordOf, type RecordValue } from "../../../vm/index.ts";
import { endedEarly, failedAt, leftOpen, remembered, rowsOf, type Statement } from "./request.ts";
import { type SqliteStatement, statementsIn, withTextsInHex } from "./sqlite-statements.ts";
import { type Cell, fromCell, type Reader, readerFor, hexReader, toCell } from "./sqlite-values.ts";

/** The driver's declarations lack this method. */
type Driver = Database.Database & { interrupt(): void };
type Row = (Cell | null)[];

interface Prepared {
  readonly kind: SqliteStatement["kind"];
  readonly statement: Database.Statement;
  readonly columns: readonly { readonly name: string; readonly read: Reader }[];
}

const BUSY_TIMEOUT_MS = 5000;
const ENDLESS = "WITH RECURSIVE endless AS (SELECT 1 UNION ALL SELECT 1 FROM endless) SELECT * FROM endless";

export function asFault(error: unknown): Fault {
  if (error instanceof Fault) return error;
  const { code = "" } = error as { code?: string };
  if (/^SQLITE_CONSTRAINT_(?:UNIQUE|PRIMARYKEY)/.test(code)) return new Fault(reasonOf(error), "Conflict");
  return new Fault(reasonOf(error), code.startsWith("SQLITE_BUSY") ? "ServiceUnavailable" : undefined);
}

export class Connection {
  readonly #database: Driver;
  readonly #prepared = new Map<string, Prepared>();
  #schemaVersion: Cell | null = null;

  constructor(path: string) {
    this.#database = new Database(path, { timeout: BUSY_TIMEOUT_MS }) as Driver;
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
        if (!this.#database.inTransaction) throw endedEarly(position);
        try {
          return this.#execute(statement);
        } catch (error) {
          throw failedAt(position, asFault(error));
        }
      });
      if (this.#database.inTransaction) this.#database.exec("COMMIT");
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
    const counters = "SELECT total_changes(), changes(), last_insert_rowid()";
    const [before] = this.#ask(counters);
    const rows = this.#rows(statement);
    const [total, changes, rowid] = this.#ask(counters);
    return recordOf({
      changes: total === before ? 0 : Number(changes),
      lastInsertRowid: int(rowid as bigint)!,
      rows,
    });
  }

  /** The one row of a question of our own. */
  #ask(text: string): Row {
    const prepare = (): Prepared => ({
      kind: "query",
      statement: this.#database.prepare(text).raw(true),
      columns: [],
    });
    return this.#all(remembered(this.#prepared, `\0${text}`, prepare).statement, [])[0];
  }

  #rows({ sql, values }: Statement): RecordValue[] {
    if (!sql.isScript) return this.#run(sql.text, values.map(toCell));
    for (const { text, kind } of statementsIn(sql.text)) {
      if (kind === "other") this.#prepared.clear();
      if (kind === "query") this.#run(text, []);
      else this.#database.exec(text);
    }
    return [];
  }

  #run(text: string, values: Row): RecordValue[] {
    if (text.includes("*")) this.#followSchema();
    const { kind, statement, columns } = remembered(this.#prepared, text, () => this.#prepare(text));
    // That makes a pragma run afresh too: some do their work while they are prepared.
    if (kind === "other") this.#prepared.clear();
    try {
      return rowsOf(columns, this.#all(statement, values), (cell, at) => columns[at].read(cell));
    } catch (error) {
      this.#prepared.delete(text);
      throw error;
    }
  }

  /** Another process may have changed the columns that a star stands for. */
  #followSchema(): void {
    const [version] = this.#ask("PRAGMA schema_version");
    if (version === this.#schemaVersion) return;
    this.#prepared.clear();
    // SQLite reads the new schema only when a statement runs.
    this.#ask("SELECT count(*) FROM sqlite_schema");
    this.#schemaVersion = version;
  }

  #prepare(text: string): Prepared {
    const [parsed] = statementsIn(text);
    const { kind } = parsed;
    const written = this.#database.prepare(parsed.text);
    if (!written.reader) return { kind, statement: written, columns: [] };
    const described = written.columns();
    const names = described.map(({ name }) => name);
    const statement = kind === "query" ? this.#database.prepare(withTextsInHex(parsed, names)) : written;
    const read = kind === "query" ? hexReader(this.#ask("PRAGMA encoding")[0] as string) : fromCell;
    const columns = described.map(({ name, type }) => ({ name, read: readerFor(type ?? "", read) }));
    return { kind, statement: statement.raw(true), columns };
  }

  #all(statement: Database.Statement, values: Row): Row[] {
    const rows = statement.iterate(values) as IterableIterator<Row>;
    try {
      return [...rows];
    } catch (error) {
      if (asFault(error).status === "ServiceUnavailable") this.#abandon(rows);
      throw error;
    }
  }

  /**
   * The driver leaves a statement that met a lock in progress, and later writes would never be committed. It has no
   * reset, but a step after an interrupt ends the statement. An interrupt lasts only while some statement is in
   * progress, so a second one is kept going: otherwise a write that SQLite had already ended would run again.
   */
  #abandon(rows: Iterator<Row>): void {
    const endless = this.#database.prepare(ENDLESS).iterate([]);
    endless.next();
    this.#database.interrupt();
    for (const pending of [rows, endless]) {
      try {
        while (!pending.next().done);
      } catch {
        // That is the interrupt.
      }
    }
  }
}
