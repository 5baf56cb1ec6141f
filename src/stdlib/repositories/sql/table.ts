/** Repositories in a database. */
import {
  type Awaitable,
  Closure,
  type FeatureSet,
  type List,
  type Task,
  type Value,
} from "../../../vm/index.ts";
import { after, type Change, type Storage, type Table } from "../storage.ts";
import { ask, type Database, type Mode, type Script } from "./database.ts";
import { rewrites } from "./rewrites.ts";
import { EVERYTHING, keyLookupFor, lookupFor, Rows } from "./rows.ts";
import { createIndex, createTable, tableName } from "./schema.ts";
import { type Entry, type Lookup, Sightings } from "./sightings.ts";

function valuesOf(entries: readonly Entry[]): Value[] {
  return entries.map(({ value }) => value);
}

class SqlTable implements Table {
  readonly #repository: string;
  readonly #name: string;
  readonly #database: Database;
  readonly #rows: Rows;
  readonly #sightings = new Sightings();
  /** The fields that have an index, or soon will. */
  readonly #indexes = new Map<string, Awaitable<void>>();
  readonly #rewriters = new Map<FeatureSet, boolean>();

  constructor(repository: string, database: Database) {
    this.#repository = repository;
    this.#name = tableName(repository);
    this.#database = database;
    this.#rows = new Rows(database.dialect, this.#name);
  }

  *create(seeds: (() => List) | undefined): Script<void> {
    yield* createTable(this.#database.dialect, this.#name);
    yield* createIndex(this.#database.dialect, this.#name, "id");
    if (!seeds) return;
    const mark = "INSERT INTO aro_meta VALUES ($1, 'yes') ON CONFLICT DO NOTHING RETURNING name";
    if ((yield* ask(mark, `seeded ${this.#name}`)).length === 0 || (yield* this.#rows.count()) > 0) return;
    for (const value of seeds()) yield* this.#rows.put(value);
  }

  find(task: Task, where: Closure | undefined, most: number): Awaitable<Value[]> {
    const isWhole = where !== undefined || most > Number.MAX_SAFE_INTEGER;
    const lookup = where ? lookupFor(where.equalities) : EVERYTHING;
    const script = isWhole ? this.#rows.select(lookup) : this.#rows.page("oldest", most, 0);
    return after(this.#run(task, "read", script, lookup, this.#lockFor(task, lookup)), (entries) => {
      this.#sightings.noteRead(task, entries, isWhole ? lookup : undefined);
      return valuesOf(matching(task, where, entries).slice(0, most));
    });
  }

  at(task: Task, position: number): Awaitable<Value | undefined> {
    const script =
      position < 0 ? this.#rows.page("newest", 1, -1 - position) : this.#rows.page("oldest", 1, position);
    return after(this.#run(task, "read", script, undefined, this.#lockFor(task, EVERYTHING)), (entries) => {
      this.#sightings.noteRead(task, entries, undefined);
      return entries[0]?.value;
    });
  }

  count(task: Task): Awaitable<number> {
    return this.#run(task, "read", this.#rows.count(), undefined, this.#lockFor(task, EVERYTHING));
  }

  put(task: Task, value: Value): Awaitable<Change> {
    return after(this.putAll(task, [value]), ([change]) => change);
  }

  putAll(task: Task, values: List): Awaitable<Change[]> {
    return this.#run(task, "write", this.#putEach(task, values), keyLookupIn(values));
  }

  remove(task: Task, which: Closure | List): Awaitable<Value[]> {
    const rows = this.#rows;
    const lookup = which instanceof Closure ? lookupFor(which.equalities) : keyLookupIn(which);
    function* choose(): Script<Entry[]> {
      if (which instanceof Closure) return matching(task, which, yield* rows.select(lookup!));
      const found = new Map<number, Entry>();
      for (const value of which) {
        const entry = yield* rows.current(value);
        if (entry) found.set(entry.seq, entry);
      }
      return [...found.values()].sort((left, right) => left.seq - right.seq);
    }
    return this.#removed(task, this.#run(task, "write", rows.remove(choose), lookup));
  }

  clear(task: Task): Awaitable<void> {
    return after(this.#run(task, "write", this.#rows.clear()), () => this.#sightings.noteCleared(task));
  }

  trim(task: Task, size: number): Awaitable<Value[]> {
    return this.#removed(task, this.#run(task, "write", this.#rows.trim(size)));
  }

  expire(task: Task | undefined, time: number): Awaitable<Value[]> {
    return after(this.#run(task, "read", this.#rows.hasExpired(time)), (any) =>
      any ? this.#removed(task, this.#run(task, "write", this.#rows.expire(time))) : [],
    );
  }

  *#putEach(task: Task, values: List): Script<Change[]> {
    const sightings = this.#sightings;
    const changes: Change[] = [];
    for (const value of values) {
      const { old, written } = yield* this.#rows.put(value, (identity, current) =>
        sightings.check(task, identity, current),
      );
      sightings.noteWrite(task, old, written);
      changes.push({ stored: written.value, old: old?.value });
    }
    return changes;
  }

  #removed(task: Task | undefined, removing: Awaitable<Entry[]>): Awaitable<Value[]> {
    return after(removing, (entries) => {
      if (task) for (const entry of entries) this.#sightings.noteWrite(task, entry, undefined);
      return valuesOf(entries);
    });
  }

  /** A feature set that may store what it reads keeps others of its kind away from it meanwhile. */
  #lockFor({ featureSet, runtime }: Task, { fields, keys }: Lookup): string | undefined {
    if (!this.#database.turns) return undefined;
    if (!this.#rewriters.has(featureSet))
      this.#rewriters.set(featureSet, rewrites(runtime.image, featureSet.routine.image, this.#repository));
    return this.#rewriters.get(featureSet) ? JSON.stringify([this.#name, fields, keys]) : undefined;
  }

  #run<T>(
    task: Task | undefined,
    mode: Mode,
    script: Script<T>,
    lookup?: Lookup,
    lock?: string,
  ): Awaitable<T> {
    const work = (): Awaitable<T> => {
      const building = lookup?.fields
        .map((field) => this.#index(field))
        .filter((built) => built !== undefined);
      const run = (): Awaitable<T> => this.#database.run(mode, script);
      return building?.length ? Promise.all(building).then(run) : run();
    };
    const { turns } = this.#database;
    return task && turns ? turns.take(task, lock, work) : work();
  }

  /** A field gets its index when it is first looked up. */
  #index(field: string): Awaitable<void> {
    const indexes = this.#indexes;
    if (indexes.has(field)) return indexes.get(field);
    const built = this.#database.run("schema", createIndex(this.#database.dialect, this.#name, field));
    indexes.set(field, built);
    built?.then(
      () => indexes.set(field, undefined),
      () => indexes.delete(field),
    );
    return built;
  }
}

function matching(task: Task, where: Closure | undefined, entries: Entry[]): Entry[] {
  const matches = where?.bindNow(task);
  return matches ? entries.filter(({ value }) => matches(value) === true) : entries;
}

function keyLookupIn(values: List): Lookup | undefined {
  return values.map(keyLookupFor).find((lookup) => lookup?.fields.length);
}

export function sqlStorage(database: Database): Storage {
  return {
    open(repository, seeds) {
      const table = new SqlTable(repository, database);
      return after(database.run("schema", table.create(seeds)), () => table);
    },
  };
}
