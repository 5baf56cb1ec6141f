import type { Awaitable } from "../../vm/index.ts";

/** Does the pieces of work for each key one after another, in the order in which they came. */
export class Turns {
  readonly #last = new Map<string, Promise<unknown>>();

  take(key: string, work: () => Awaitable<void>): Awaitable<void> {
    const earlier = this.#last.get(key);
    const result = earlier ? earlier.then(work) : work();
    if (!(result instanceof Promise)) return undefined;
    const release = (): void => {
      if (this.#last.get(key) === settled) this.#last.delete(key);
    };
    const settled = result.then(release, release);
    this.#last.set(key, settled);
    return result;
  }
}
