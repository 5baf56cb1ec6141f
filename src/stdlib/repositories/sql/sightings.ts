/** What tasks have read from a table, so that none overwrites a change that it has not seen. */
import { Fault, member, type Task, type Value } from "../../../vm/index.ts";
import { keyOf } from "./schema.ts";

export interface Entry {
  readonly seq: number;
  readonly identity: string;
  readonly version: number;
  readonly value: Value;
}

/** Fields, and the index key that each must have. With none it is a search of the whole table. */
export interface Lookup {
  readonly fields: readonly string[];
  readonly keys: readonly string[];
}

class Seen {
  readonly versions = new Map<string, number>();
  /** The identities that a lookup found, and not only a search of the whole table. */
  readonly lookedUp = new Set<string>();
  /** The keys that were looked up, by their fields. */
  readonly lookups = new Map<string, { fields: readonly string[]; keys: Set<string> }>();

  /** Whether one of the lookups would have found this value, had it been there. */
  covers(value: Value): boolean {
    for (const { fields, keys } of this.lookups.values())
      if (keys.has(fields.map((field) => keyOf(member(value, field))).join("\n"))) return true;
    return false;
  }
}

export class Sightings {
  readonly #byTask = new WeakMap<Task, Seen>();

  /** `lookup` is given where the entries are all that it found, so that the absence of others was seen too. */
  noteRead(task: Task, entries: readonly Entry[], lookup: Lookup | undefined): void {
    const seen = this.#byTask.get(task) ?? new Seen();
    this.#byTask.set(task, seen);
    const isLookup = lookup !== undefined && lookup.fields.length > 0;
    for (const { identity, version } of entries) {
      if (isLookup) seen.lookedUp.add(identity);
      // Listing everything does not refresh the copy that the task looked up, and may yet store.
      if (isLookup || !seen.lookedUp.has(identity)) seen.versions.set(identity, version);
    }
    if (!lookup) return;
    const name = lookup.fields.join("\n");
    if (!seen.lookups.has(name)) seen.lookups.set(name, { fields: lookup.fields, keys: new Set() });
    seen.lookups.get(name)!.keys.add(lookup.keys.join("\n"));
  }

  /** Fails if the entry is no longer as this task, or the nearest one above it, last saw it. */
  check(task: Task, identity: string | undefined, current: Entry | undefined): void {
    for (let reader: Task | undefined = task; reader; reader = reader.parent) {
      const seen = this.#byTask.get(reader);
      const version = identity === undefined ? undefined : seen?.versions.get(identity);
      if (version === undefined && !(current && seen?.covers(current.value))) continue;
      if (version === current?.version) return;
      const what = version === undefined ? "added" : current ? "changed" : "deleted";
      throw new Fault(`another writer has ${what} this record since it was retrieved; try again`, "Conflict");
    }
  }

  /** A task's own writes, and those of its handlers, are no surprise to it. */
  noteWrite(task: Task, old: Entry | undefined, written: Entry | undefined): void {
    const { identity } = (old ?? written)!;
    for (let reader: Task | undefined = task; reader; reader = reader.parent) {
      const seen = this.#byTask.get(reader);
      if (!seen) continue;
      const version = seen.versions.get(identity);
      if (version !== undefined && version !== old?.version) continue;
      if (written && (version !== undefined || seen.covers(written.value)))
        seen.versions.set(identity, written.version);
      else {
        seen.versions.delete(identity);
        seen.lookedUp.delete(identity);
      }
    }
  }

  noteCleared(task: Task): void {
    for (let reader: Task | undefined = task; reader; reader = reader.parent) this.#byTask.delete(reader);
  }
}
