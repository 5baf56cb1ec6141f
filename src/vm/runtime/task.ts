import type { Value } from "../values/value.ts";
import type { FeatureSet } from "./feature-set.ts";
import type { Runtime } from "./runtime.ts";

/** One run of a triggered feature set, with the user-defined actions that it calls. */
export class Task {
  readonly runtime: Runtime;
  readonly featureSet: FeatureSet;
  /** The task whose statement triggered this one. */
  readonly parent: Task | undefined;
  /** The task at the top of the chain. */
  readonly root: Task;
  /** How many feature sets are under way, counted up to the statement that last ran an action. */
  depth: number;
  /** How many tasks stand above it. */
  readonly generation: number;
  /** On the root: how many handlers of the chain are suspended. */
  waiting: number;
  #reason: Error | undefined;
  #published: Map<number, Value | undefined> | undefined;
  #cleanups: Set<() => void> | undefined;

  constructor(runtime: Runtime, featureSet: FeatureSet, parent: Task | undefined) {
    this.runtime = runtime;
    this.featureSet = featureSet;
    this.parent = parent;
    this.root = parent ? parent.root : this;
    this.depth = parent ? parent.depth + 1 : 0;
    this.generation = parent ? parent.generation + 1 : 0;
    this.waiting = 0;
  }

  get cancellation(): Error | undefined {
    return this.root.#reason;
  }

  /** Makes the whole chain throw `reason` when it next waits or makes way. */
  cancel(reason: Error): void {
    this.root.#reason ??= reason;
    this.end();
  }

  throwIfCancelled(): void {
    if (this.root.#reason) throw this.root.#reason;
  }

  /** Runs `cleanup` once: when the returned function is called, or else when the task ends or is cancelled. */
  onEnd(cleanup: () => void): () => void {
    const cleanups = (this.#cleanups ??= new Set());
    cleanups.add(cleanup);
    return () => {
      if (cleanups.delete(cleanup)) cleanup();
    };
  }

  end(): void {
    if (this.#cleanups === undefined) return;
    for (const cleanup of this.#cleanups) if (this.#cleanups.delete(cleanup)) cleanup();
  }

  /** A chain of tasks sees what it published itself, so that concurrent requests never read each other's values. */
  publish(global: number, value: Value | undefined): void {
    (this.root.#published ??= new Map()).set(global, value);
    this.runtime.program.globals[global] = value;
  }

  load(global: number): Value | undefined {
    const own = this.root.#published?.get(global);
    return own === undefined ? this.runtime.program.globals[global] : own;
  }
}
