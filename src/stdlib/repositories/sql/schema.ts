/**
 * The stored format, version 1. `aro_meta` holds its version, and each repository has a table:
 *
 *   seq       rises in the order in which the values were added
 *   identity  what makes it one entry: its id, or the plain value itself
 *   claim     the key of a record that was added by its key, so that two replicas cannot both add it
 *   version   a random number that every write changes
 *   added     milliseconds since 1970
 *   value     see encoding.ts
 *   keys      a JSON record with the index key of each field, or {"*":"*"} for a value that is no record
 *
 * Indexes are on expressions over `keys`, so a release that knows nothing of an index still keeps it right.
 */
import { createHash } from "node:crypto";
import { entriesOf, Fault, isList, isRecord, type Value } from "../../../vm/index.ts";
import { indexKey } from "../keys.ts";
import { ask, type Dialect, type Script } from "./database.ts";

export const FORMAT_VERSION = 1;
/** The key of every field of a value that is no record: any lookup must look at it. */
export const ANY = "*";

export function digest(text: string, digits: number): string {
  return createHash("sha256").update(text, "utf16le").digest("hex").slice(0, digits);
}

/** A text that any database can hold and index. */
export function short(text: string): string {
  return /^[ -"$-~][ -~]{0,99}$/.test(text) ? text : `#${digest(text, 32)}`;
}

/** A name that needs no quotes. Names of the usual kind stay readable. */
function identifier(prefix: string, name: string): string {
  const plain = name.toLowerCase().replace(/[^a-z\d]+/g, "_");
  return /^[a-z\d]+(?:-[a-z\d]+)*-repository$/.test(name) && name.length <= 50
    ? `${prefix}_${plain}`
    : `${prefix}_${plain.slice(0, 40)}_${digest(name, 12)}`;
}

export function tableName(repository: string): string {
  return identifier("aro", repository);
}

function memberName(field: string): string {
  return /^[a-z][\w-]{0,39}$/i.test(field) ? field : `_${digest(field, 16)}`;
}

/** What an index holds for a field's value; undefined for null, a list, a record or bytes, which have none. */
export function keyOf(value: Value | undefined): string | undefined {
  if (
    value === undefined ||
    value === null ||
    isList(value) ||
    isRecord(value) ||
    value instanceof Uint8Array
  )
    return undefined;
  return short(String(indexKey(value)));
}

export function keysOf(value: Value): string {
  if (!isRecord(value)) return JSON.stringify({ [ANY]: ANY });
  return JSON.stringify(
    Object.fromEntries(entriesOf(value).map(([field, own]) => [memberName(field), keyOf(own)])),
  );
}

export function keyExpression(dialect: Dialect, field: string): string {
  return `coalesce(${dialect.member("keys", memberName(field))}, ${dialect.member("keys", ANY)})`;
}

export function* prepareSchema({ lockSchema }: Dialect): Script<void> {
  yield* ask(lockSchema);
  yield* ask("CREATE TABLE IF NOT EXISTS aro_meta (name text PRIMARY KEY, value text NOT NULL)");
  yield* ask(`INSERT INTO aro_meta VALUES ('format', '${FORMAT_VERSION}') ON CONFLICT DO NOTHING`);
  const [[version]] = yield* ask("SELECT value FROM aro_meta WHERE name = 'format'");
  if (version !== String(FORMAT_VERSION))
    throw new Fault(
      `its data is in format ${String(version)}, and this aro reads format ${FORMAT_VERSION}; use a newer aro`,
    );
  yield* ask(
    "CREATE TABLE IF NOT EXISTS aro_schedules (name text PRIMARY KEY, holder text NOT NULL, due bigint NOT NULL)",
  );
  yield* ask(
    "CREATE TABLE IF NOT EXISTS aro_receipts (writer text PRIMARY KEY, serial bigint NOT NULL, written bigint NOT NULL)",
  );
}

export function* createTable(dialect: Dialect, table: string): Script<void> {
  yield* ask(dialect.lockSchema);
  yield* ask(`CREATE TABLE IF NOT EXISTS ${table} (
    seq ${dialect.serial}, identity text NOT NULL UNIQUE, claim text UNIQUE, version bigint NOT NULL,
    added bigint NOT NULL, value text NOT NULL, keys ${dialect.json} NOT NULL)`);
}

export function* createIndex(dialect: Dialect, table: string, field: string): Script<void> {
  const name = identifier("aro_by", `${field} ${table}`);
  // Even with IF NOT EXISTS, PostgreSQL would wait for the table's writers and hold up the next ones.
  if ((yield* ask(dialect.findIndex, name)).length > 0) return;
  yield* ask(dialect.lockSchema);
  yield* ask(`CREATE INDEX IF NOT EXISTS ${name} ON ${table} ((${keyExpression(dialect, field)}))`);
}
