/**
 * In memory, nothing comes between statements that do not wait, so a feature set can retrieve, change and store a
 * record undisturbed. With a server every such statement waits. Turns give that promise back:
 *
 * - The parallel rounds and handlers of one chain of tasks go to the database one at a time, and the one that was
 *   just answered goes next if it has another query at once.
 * - Locks that the chain took stay with it until it has no next query, having ended or gone on to wait for
 *   something else.
 */
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Awaitable, Task } from "../../../vm/index.ts";
import { Locks, type Release } from "./locks.ts";
import type { Session } from "./session.ts";

/** A chain that goes through many records lets go of the earliest. */
const MOST_LOCKS = 16;

class Chain {
  readonly #locks: Locks;
  readonly #held = new Map<string, Release>();
  readonly #queue: (() => Promise<void>)[] = [];
  /** While an answer is being handed over: where the next job goes. */
  #front: number | undefined;
  #working = false;

  constructor(locks: Locks) {
    this.#locks = locks;
  }

  add<T>(task: Task, lock: string | undefined, work: () => Awaitable<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const job = async (): Promise<T> => {
        task.throwIfCancelled();
        if (lock !== undefined && !this.#held.has(lock)) await this.#take(lock);
        return work();
      };
      const place = this.#front === undefined ? this.#queue.length : this.#front++;
      const handOver = (): void => void (this.#front = 0);
      this.#queue.splice(place, 0, () => job().finally(handOver).then(resolve, reject));
      if (!this.#working) void this.#work();
    });
  }

  async #take(lock: string): Promise<void> {
    if (this.#held.size === MOST_LOCKS) this.#release(1);
    this.#held.set(lock, await this.#locks.take(lock));
  }

  async #work(): Promise<void> {
    this.#working = true;
    for (let job; (job = this.#queue.shift());) {
      this.#front = undefined;
      await job();
      if (this.#queue.length > 0 || this.#held.size > 0) await nextTurn();
      if (this.#front === 0) this.#release(MOST_LOCKS);
    }
    this.#working = false;
  }

  #release(count: number): void {
    for (const [lock, release] of [...this.#held].slice(0, count)) {
      this.#held.delete(lock);
      release();
    }
  }
}

export class Turns {
  readonly #locks: Locks;
  readonly #chains = new WeakMap<Task, Chain>();

  constructor(session: Session) {
    this.#locks = new Locks(session);
  }

  /** Does `work` in the task's turn, once its chain holds the lock with this name. */
  take<T>(task: Task, lock: string | undefined, work: () => Awaitable<T>): Promise<T> {
    if (!this.#chains.has(task.root)) this.#chains.set(task.root, new Chain(this.#locks));
    return this.#chains.get(task.root)!.add(task, lock, work);
  }
}
