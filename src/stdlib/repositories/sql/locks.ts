import { setTimeout as sleep } from "node:timers/promises";
import type { Session } from "./session.ts";

/** After this long a reader goes on without the lock, which also ends any deadlock. */
const LOCK_WAIT_MS = 2000;

export type Release = () => void;

/**
 * Named locks across replicas. They only make writers wait for each other where they would collide; a record's
 * version is what keeps an update from being lost. So failing to get one, or losing it, is never an error.
 */
export class Locks {
  readonly #session: Session;
  /** For each name, when this replica's last taker will have let go. */
  readonly #queues = new Map<string, Promise<void>>();

  constructor(session: Session) {
    this.#session = session;
  }

  async take(name: string): Promise<Release> {
    const deadline = Date.now() + LOCK_WAIT_MS;
    const before = this.#queues.get(name);
    let leave!: () => void;
    const left = new Promise<void>((resolve) => (leave = resolve));
    const last = before ? before.then(() => left) : left;
    this.#queues.set(name, last);
    void last.then(() => this.#queues.get(name) === last && this.#queues.delete(name));
    if (before) await settledOrLate(before);
    const held = await this.#acquire(name, deadline).catch(() => false);
    return () => {
      if (held) this.#ask("pg_advisory_unlock", name).catch(() => undefined);
      leave();
    };
  }

  /** Waiting inside the server would hold up the connection that all locks share. */
  async #acquire(name: string, deadline: number): Promise<boolean> {
    for (; Date.now() < deadline; await sleep(1 + Math.random() * 2))
      if (await this.#ask("pg_try_advisory_lock", name)) return true;
    return false;
  }

  async #ask(operation: string, name: string): Promise<boolean> {
    const sql = `SELECT ${operation}(hashtextextended($1, 0))`;
    return (await this.#session.query(sql, (channel) => [channel + name]))[0][0] === true;
  }
}

function settledOrLate(promise: Promise<void>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, LOCK_WAIT_MS);
    void promise.then(() => resolve(void clearTimeout(timer)));
  });
}
