/** The scripts that read and write one table. A write names the version that it read, and starts over if that is gone. */
import { randomInt } from "node:crypto";
import { Fault, isRecord, type Value } from "../../../vm/index.ts";
import { decode, encode } from "../encoding.ts";
import { hasKey, identityOf, markOf, nameOf, withId } from "../keys.ts";
import { ask, type Dialect, type Row, type Script } from "./database.ts";
import { ANY, keyExpression, keyOf, keysOf, short } from "./schema.ts";
import type { Entry, Lookup } from "./sightings.ts";

const COLUMNS = "seq, identity, version, value";
/** How many rows one query names. */
const PAGE = 500;
const ATTEMPTS = 100;

export const EVERYTHING: Lookup = { fields: [], keys: [] };

export function lookupFor(equalities: readonly { field: string; value: Value }[]): Lookup {
  const indexed = equalities.filter(({ value }) => keyOf(value) !== undefined);
  const id = indexed.find(({ field }) => field === "id");
  const tests = id ? [id] : indexed;
  return { fields: tests.map(({ field }) => field), keys: tests.map(({ value }) => keyOf(value)!) };
}

/** How the entry that a record without an id replaces is looked up; undefined for any other value. */
export function keyLookupFor(value: Value): (Lookup & { key: Value }) | undefined {
  const key = isRecord(value) && markOf(value, "id") === undefined ? markOf(value, "key") : undefined;
  return key === undefined ? undefined : { ...lookupFor([{ field: "key", value: key }]), key };
}

function entriesIn(rows: readonly Row[]): Entry[] {
  const entries = rows.map(([seq, identity, version, value]) => ({
    seq: Number(seq),
    identity: identity as string,
    version: Number(version),
    value: decode(value as string),
  }));
  return entries.sort((left, right) => left.seq - right.seq);
}

function storedIdentity(value: Value): string | undefined {
  const identity = identityOf(value);
  return identity && short(identity);
}

export class Rows {
  readonly #dialect: Dialect;
  readonly #table: string;

  constructor(dialect: Dialect, table: string) {
    this.#dialect = dialect;
    this.#table = table;
  }

  *select({ fields, keys }: Lookup): Script<Entry[]> {
    const tests = fields.map(
      (field, at) => `${keyExpression(this.#dialect, field)} IN ($${at + 1}, '${ANY}')`,
    );
    const where = tests.length > 0 ? ` WHERE ${tests.join(" AND ")}` : "";
    return entriesIn(yield* ask(`SELECT ${COLUMNS} FROM ${this.#table}${where}`, ...keys));
  }

  *page(from: "oldest" | "newest", limit: number, offset: number): Script<Entry[]> {
    const order = from === "oldest" ? "seq" : "seq DESC";
    const sql = `SELECT ${COLUMNS} FROM ${this.#table} ORDER BY ${order} LIMIT $1 OFFSET $2`;
    return entriesIn(yield* ask(sql, limit, offset));
  }

  *count(): Script<number> {
    return Number((yield* ask(`SELECT count(*) FROM ${this.#table}`))[0][0]);
  }

  /** The entry that this value would replace. */
  *current(value: Value): Script<Entry | undefined> {
    const lookup = keyLookupFor(value);
    if (lookup) return (yield* this.select(lookup)).find((entry) => hasKey(entry.value, lookup.key));
    const identity = storedIdentity(value);
    if (identity === undefined) return undefined;
    return entriesIn(yield* ask(`SELECT ${COLUMNS} FROM ${this.#table} WHERE identity = $1`, identity))[0];
  }

  /** `check` may refuse to replace the entry with that identity. */
  *put(
    given: Value,
    check?: (identity: string | undefined, old: Entry | undefined) => void,
  ): Script<{ old: Entry | undefined; written: Entry }> {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const old = yield* this.current(given);
      if (isRecord(given)) check?.(old?.identity ?? storedIdentity(given), old);
      const value = withId(given, old?.value);
      const encoded = encode(value);
      if (old && encode(old.value) === encoded) return { old, written: old };
      const [identity, version] = [storedIdentity(value)!, randomInt(2 ** 47)];
      const key = isRecord(value) ? markOf(value, "key") : undefined;
      const claim = key !== undefined && (old || value !== given) ? short(nameOf(key)) : null;
      const columns = [identity, claim, version, encoded, keysOf(value)];
      const [row] = yield* old
        ? ask(
            `UPDATE ${this.#table} SET claim = CASE WHEN claim = $2 THEN claim END, version = $3, value = $4, keys = $5
             WHERE identity = $1 AND version = $6 RETURNING seq`,
            ...columns,
            old.version,
          )
        : ask(
            `INSERT INTO ${this.#table} (identity, claim, version, value, keys, added)
             VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING RETURNING seq`,
            ...columns,
            Date.now(),
          );
      if (row) return { old, written: { seq: Number(row[0]), identity, version, value } };
    }
    throw tooBusy();
  }

  /** Deletes what `choose` picks, and asks it again where another writer got to some of those first. */
  *remove(choose: () => Script<Entry[]>): Script<Entry[]> {
    let removed: Entry[] = [];
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const chosen = yield* choose();
      const gone = new Set<number>();
      for (let at = 0; at < chosen.length; at += PAGE) {
        const page = chosen.slice(at, at + PAGE);
        const [seqs, versions] = [page.map(({ seq }) => seq), page.map(({ version }) => version)];
        const sql = `DELETE FROM ${this.#table} WHERE seq IN (${seqs.join()}) AND version IN (${versions.join()}) RETURNING seq`;
        for (const [seq] of yield* ask(sql)) gone.add(Number(seq));
      }
      removed = removed.concat(chosen.filter(({ seq }) => gone.has(seq)));
      if (gone.size === chosen.length) return removed;
    }
    throw tooBusy();
  }

  *clear(): Script<void> {
    yield* ask(`DELETE FROM ${this.#table}`);
  }

  *trim(size: number): Script<Entry[]> {
    const [newest] = yield* ask(`SELECT seq FROM ${this.#table} ORDER BY seq DESC LIMIT 1 OFFSET $1`, size);
    if (!newest) return [];
    return entriesIn(
      yield* ask(`DELETE FROM ${this.#table} WHERE seq <= $1 RETURNING ${COLUMNS}`, Number(newest[0])),
    );
  }

  *hasExpired(time: number): Script<boolean> {
    const [oldest] = yield* ask(`SELECT added FROM ${this.#table} ORDER BY seq LIMIT $1`, 1);
    return oldest !== undefined && Number(oldest[0]) < time;
  }

  /** The oldest come first, so it stops at the first entry that has not expired. */
  *expire(time: number): Script<Entry[]> {
    const [kept] = yield* ask(`SELECT seq FROM ${this.#table} WHERE added >= $1 ORDER BY seq LIMIT 1`, time);
    const sql = `DELETE FROM ${this.#table} WHERE seq < $1 AND added < $2 RETURNING ${COLUMNS}`;
    return entriesIn(yield* ask(sql, Number(kept?.[0] ?? Number.MAX_SAFE_INTEGER), time));
  }
}

function tooBusy(): Fault {
  return new Fault("other writers keep changing this record; try again", "Conflict");
}
