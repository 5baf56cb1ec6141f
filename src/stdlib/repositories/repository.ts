import {
  type Awaitable,
  type Closure,
  isRecord,
  type List,
  recordOf,
  type Runtime,
  same,
  type Task,
  type Trigger,
  type Value,
} from "../../vm/index.ts";
import { Moment } from "../dates/moment.ts";
import { Audience } from "../events/audience.ts";
import { eachInTurn } from "../events/in-turn.ts";
import { markOf } from "./keys.ts";
import { evictionHandler, observer, type Watch } from "./observers.ts";
import { after, type Change, type Table } from "./storage.ts";

/** How many values of a list are written at once. */
const BATCH = 1000;
/** A repository that nothing touches is searched for expired values this often. */
const SWEEP_MS = { least: 20, most: 1000 };

/** A table, with the limits that the application set and the feature sets that hear of its changes. */
export class Repository {
  readonly name: string;
  maxSize = Infinity;
  ttlMs = Infinity;
  readonly #runtime: Runtime;
  readonly #table: Table;
  readonly #observers: Audience;
  readonly #evictionHandlers: Audience;
  #sweeper: NodeJS.Timeout | undefined;
  #stopped = false;

  constructor(runtime: Runtime, name: string, table: Table) {
    const audience = (trigger: Trigger<Watch>): Audience =>
      new Audience(runtime.triggeredBy(trigger).filter(({ settings }) => settings.repository === name));
    this.name = name;
    this.#runtime = runtime;
    this.#table = table;
    this.#observers = audience(observer);
    this.#evictionHandlers = audience(evictionHandler);
    runtime.lifecycle.onStop(() => {
      this.#stopped = true;
      clearTimeout(this.#sweeper);
    });
  }

  find(task: Task, where: Closure | undefined, most: number): Awaitable<Value[]> {
    if (this.ttlMs === Infinity) return this.#table.find(task, where, most);
    return this.#findUnexpired(task, where, most);
  }

  only(field: string, wanted: Value | undefined): Value | undefined {
    return this.ttlMs === Infinity ? this.#table.only?.(field, wanted) : undefined;
  }

  at(task: Task, position: number): Awaitable<Value | undefined> {
    return after(this.#expire(task), () => this.#table.at(task, position));
  }

  count(task: Task): Awaitable<number> {
    return after(this.#expire(task), () => this.#table.count(task));
  }

  store(task: Task, value: Value): Awaitable<Change> {
    return this.#isPlain ? this.#table.put(task, value) : this.#storeAndTell(task, value);
  }

  /** Observers and limits see a list arrive value by value. */
  storeAll(task: Task, values: List, note: (change: Change) => void): Awaitable<void> {
    if (!this.#isPlain) return eachInTurn(task, values, (value) => after(this.store(task, value), note));
    const starts = Array.from({ length: Math.ceil(values.length / BATCH) }, (_, at) => at * BATCH);
    return eachInTurn(task, starts, (start) =>
      after(this.#table.putAll(task, values.slice(start, start + BATCH)), (changes) => changes.forEach(note)),
    );
  }

  remove(task: Task, which: Closure | List): Awaitable<Value[]> {
    const removing = after(this.#expire(task), () => this.#table.remove(task, which));
    if (this.#observers.isEmpty) return removing;
    return after(removing, (removed) => {
      const told = eachInTurn(task, removed, (old) => this.#tell(task, "deleted", undefined, old));
      return after(told, () => removed);
    });
  }

  clear(task: Task): Awaitable<void> {
    return after(this.#table.clear(task), () => this.#tell(task, "deleted", undefined, undefined));
  }

  /** Applies `maxSize` and `ttlMs` after they were changed. */
  enforceLimits(task: Task): Awaitable<void> {
    this.#sweepLater();
    return after(this.#expire(task), () => this.#trim(task));
  }

  get #isPlain(): boolean {
    return this.#observers.isEmpty && this.maxSize === Infinity && this.ttlMs === Infinity;
  }

  #findUnexpired(task: Task, where: Closure | undefined, most: number): Awaitable<Value[]> {
    return after(this.#expire(task), () => this.#table.find(task, where, most));
  }

  #storeAndTell(task: Task, value: Value): Awaitable<Change> {
    const storing = after(this.#expire(task), () => this.#table.put(task, value));
    return after(storing, (change) => {
      const { stored, old } = change;
      if (old !== undefined && same(old, stored)) return change;
      const told =
        old === undefined
          ? after(this.#trim(task), () => this.#tell(task, "created", stored, undefined))
          : this.#tell(task, "updated", stored, old);
      return after(told, () => change);
    });
  }

  #tell(task: Task, changeType: string, value: Value | undefined, old: Value | undefined): Awaitable<void> {
    if (this.#observers.isEmpty) return undefined;
    const subject = value ?? old;
    const event = recordOf({
      repositoryName: this.name,
      changeType,
      entityId: (isRecord(subject) ? markOf(subject, "id") : undefined) ?? null,
      newValue: value ?? null,
      oldValue: old ?? null,
      timestamp: Moment.now(),
    });
    return this.#observers.deliver(event, subject, task);
  }

  #trim(task: Task): Awaitable<void> {
    if (this.maxSize === Infinity) return undefined;
    return after(this.#table.trim(task, this.maxSize), (evicted) =>
      this.#tellEvicted(task, evicted, "maxSize"),
    );
  }

  #expire(task: Task | undefined): Awaitable<void> {
    if (this.ttlMs === Infinity) return undefined;
    const expiring = this.#table.expire(task, Date.now() - this.ttlMs);
    return after(expiring, (evicted) => this.#tellEvicted(task, evicted, "ttl"));
  }

  #tellEvicted(task: Task | undefined, evicted: List, reason: string): Awaitable<void> {
    if (evicted.length === 0 || this.#evictionHandlers.isEmpty) return undefined;
    return eachInTurn(task, evicted, (evictedItem) => {
      const event = recordOf({ evictedItem, repositoryName: this.name, reason, timestamp: Moment.now() });
      return this.#evictionHandlers.deliver(event, evictedItem, task);
    });
  }

  #sweepLater(): void {
    clearTimeout(this.#sweeper);
    if (this.ttlMs === Infinity || this.#stopped) return;
    const sweep = async (): Promise<void> => {
      try {
        await this.#expire(undefined);
      } catch {
        // The database is away. Statements report that, and the next sweep tries again.
      }
      this.#sweepLater();
    };
    const delay = Math.min(Math.max(this.ttlMs / 4, SWEEP_MS.least), SWEEP_MS.most);
    this.#sweeper = setTimeout(() => void this.#runtime.lifecycle.track(sweep()), delay).unref();
  }
}
