/** What both databases make of a call's arguments. */
import {
  expectList,
  expectRecord,
  expectText,
  Fault,
  fieldOf,
  isList,
  isRecord,
  type List,
  mismatch,
  recordOf,
  type RecordValue,
  slotOf,
  type Value,
} from "../../../vm/index.ts";
import { type Dialect, readSql, type SqlText } from "./text.ts";

export interface Statement {
  readonly sql: SqlText;
  readonly values: List;
}

const REMEMBERED_TEXTS = 256;

/** The value for a key, made once. The oldest makes room, so that SQL that never repeats cannot fill the memory. */
export function remembered<T>(cache: Map<string, T>, key: string, make: () => T): T {
  const known = cache.get(key);
  if (known !== undefined) return known;
  const made = make();
  if (cache.size >= REMEMBERED_TEXTS) cache.delete(cache.keys().next().value!);
  cache.set(key, made);
  return made;
}

/** Reads the arguments of one method. Nothing has run yet when it refuses them. */
export function statementReader(dialect: Dialect, method: string): (given: RecordValue) => Statement[] {
  const texts = new Map<string, SqlText>();
  const read = (given: Value): Statement => {
    const fields = typeof given === "string" ? recordOf({ sql: given }) : expectRecord(given, "a statement");
    const written = expectText(fieldOf(fields, "sql"), '"sql"');
    const sql = remembered(texts, written, () => readSql(written, dialect));
    if (sql.isScript && (method === "query" || sql.count > 0))
      throw new Fault(
        'only "execute" without parameters takes several statements in one text; use "transaction"',
      );
    return { sql, values: valuesFor(sql, fieldOf(fields, "params") ?? []) };
  };
  return method === "transaction"
    ? (given) => expectList(fieldOf(given, "statements"), '"statements"').map(read)
    : (given) => [read(given)];
}

function valuesFor({ count, names }: SqlText, params: Value): List {
  if (names.length > 0) {
    if (!isRecord(params)) throw mismatch(`"params" for :${names[0]}`, "a record", params);
    return names.map((name) => {
      const value = fieldOf(params, name);
      if (value === undefined) throw new Fault(`"params" has no field for :${name}`);
      return value;
    });
  }
  if (!isList(params)) throw mismatch('"params" for SQL without named parameters', "a list", params);
  if (params.length !== count)
    throw new Fault(
      `the SQL takes ${count} parameter${count === 1 ? "" : "s"}, but "params" has ${params.length}`,
    );
  return params;
}

/** Rows as records. `cell` gives the value of a column's cell that is not null. */
export function rowsOf<Cell>(
  columns: readonly { readonly name: string }[],
  rows: readonly (readonly (Cell | null)[])[],
  cell: (cell: Cell, column: number) => Value,
): RecordValue[] {
  const slots = columns.map(({ name }) => slotOf(name));
  return rows.map((row) => {
    const record: Record<string, Value> = {};
    for (let at = 0; at < slots.length; at++)
      record[slots[at]] = row[at] === null ? null : cell(row[at]!, at);
    return recordOf(record);
  });
}

/** Connections are shared, so a transaction that spanned statements would take in other tasks' work. */
export function leftOpen(): Fault {
  return new Fault('the SQL left a transaction open, so it was rolled back; use the "transaction" method');
}

/** For the statement at `position`, which finds no transaction open. */
export function endedEarly(position: number): Fault {
  return new Fault(`statement ${position} ended the transaction itself, so the ones after it were not run`);
}

export function failedAt(position: number, { message, status }: Fault): Fault {
  return new Fault(`statement ${position + 1} failed, so nothing was changed: ${message}`, status);
}
