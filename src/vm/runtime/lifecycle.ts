/**
 * The life of an application:
 *
 *   Application-Start runs ─ ready ─ waits in Keepalive ─ stop ─ work under way ends ─ Application-End ─ close
 */
import { Interruption, Unready } from "../engine/failure.ts";
import { Fault } from "../values/fault.ts";
import type { Awaitable } from "../values/value.ts";
import type { Task } from "./task.ts";

type Hook = () => Awaitable<unknown>;

/** How long work under way may go on after a signal. */
export const GRACE_MS = 10_000;

export class Lifecycle {
  /** Why the application was asked to stop, once it has been: a signal's name, or other words. */
  stopReason: string | undefined;
  /** True while Application-Start is waiting in Keepalive. */
  waiting = false;
  #lingers = false;
  #sources = 0;
  readonly #work = new Map<Promise<unknown>, Task | undefined>();
  readonly #hooks = { ready: [] as Hook[], stop: [] as Hook[], close: [] as Hook[] };
  readonly #watchers = new Set<() => void>();

  /** Runs once Application-Start has reached Keepalive or its end. A failure here fails the application. */
  onReady(hook: Hook): void {
    this.#hooks.ready.push(hook);
  }

  /** Runs when the application starts to shut down: stop taking new work here. */
  onStop(hook: Hook): void {
    this.#hooks.stop.push(hook);
  }

  /** Runs last, after Application-End, in reverse order: release resources here. */
  onClose(hook: Hook): void {
    this.#hooks.close.unshift(hook);
  }

  /** Says that something, such as a server or a timer, may raise events until the returned function is called. */
  addSource(): () => void {
    let active = true;
    this.#sources++;
    return () => {
      if (active) this.#sources--;
      active = false;
      this.#changed();
    };
  }

  /** Keeps the application running after Application-Start, as if that had ended in Keepalive. */
  linger(): void {
    this.#lingers = true;
  }

  /** Makes shutdown wait for this work. Tasks that no other task waits for are tracked already. */
  track<T>(work: Promise<T>, task?: Task): Promise<T> {
    const settle = (): void => {
      this.#work.delete(work);
      this.#changed();
    };
    this.#work.set(work, task);
    work.then(settle, settle);
    return work;
  }

  /** Ends Keepalive and begins a graceful shutdown. */
  stop(reason: string): void {
    this.stopReason ??= reason;
    this.#changed();
  }

  get lingers(): boolean {
    return this.#lingers;
  }

  /** Waits for a stop; unless `forever`, only as long as something apart from `own` could still raise an event. */
  async keepAlive(forever: boolean, own?: Task): Promise<void> {
    this.waiting = true;
    try {
      await this.runHooks("ready", (error) => {
        throw error instanceof Fault ? new Unready(error.message, { cause: error }) : error;
      });
      await this.until(
        () => this.stopReason !== undefined || (!forever && this.#sources === 0 && this.#isIdle(own)),
      );
    } finally {
      this.waiting = false;
    }
  }

  /** Waits for the work under way. After a stop it has GRACE_MS left, and is then cancelled. */
  async drain(): Promise<void> {
    await this.until(() => this.#work.size === 0 || this.stopReason !== undefined);
    const deadline = Date.now() + GRACE_MS;
    await this.until(() => this.#work.size === 0 || Date.now() >= deadline);
    for (const task of this.#work.values()) task?.cancel(new Interruption());
    this.#work.clear();
  }

  /** Stops waiting for a task that was cancelled. */
  forget(task: Task): void {
    for (const [work, owner] of this.#work) if (owner === task) this.#work.delete(work);
  }

  /** Runs each hook of a stage once. With `onError`, a hook that fails does not keep the others from running. */
  async runHooks(stage: "ready" | "stop" | "close", onError?: (error: unknown) => void): Promise<void> {
    for (let hook; (hook = this.#hooks[stage].shift());) {
      try {
        await hook();
      } catch (error) {
        if (!onError) throw error;
        onError(error);
      }
    }
  }

  /** Waits, without using the processor, until `done` holds. */
  until(done: () => boolean): Awaitable<void> {
    if (done()) return undefined;
    return new Promise((resolve) => {
      const watcher = (): void => {
        if (!done()) return;
        clearInterval(timer);
        this.#watchers.delete(watcher);
        resolve();
      };
      // The timer keeps Node running, and notices the end of the grace period.
      const timer = setInterval(watcher, this.stopReason === undefined ? 2 ** 30 : 100);
      this.#watchers.add(watcher);
    });
  }

  #isIdle(own: Task | undefined): boolean {
    for (const task of this.#work.values()) if (task === undefined || task !== own?.root) return false;
    return true;
  }

  #changed(): void {
    for (const watcher of this.#watchers) watcher();
  }
}
