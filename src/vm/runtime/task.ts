import type { Value } from "../values/value.ts";
import type { FeatureSet } from "./feature-set.ts";
import type { Runtime } from "./runtime.ts";

/** What few tasks need. A task is made for every handler of every event, so it is kept small. */
class Extras {
  reason: Error | undefined;
  published: Map<number, Value | undefined> | undefined;
  cleanups: Set<() => void> | undefined;
  waiting = 0;
}

/** One run of a triggered feature set, with the user-defined actions that it calls. */
export class Task {
  declare readonly featureSet: FeatureSet;
  /** The task whose statement triggered this one. */
  declare readonly parent: Task | undefined;
  /** The task at the top of the chain. */
  declare readonly root: Task;
  /** How many feature sets are under way, counted up to the statement that last ran an action. */
  declare depth: number;
  /** How many tasks stand above it. */
  declare readonly generation: number;
  declare private extras: Extras | undefined;

  constructor(featureSet: FeatureSet, parent: Task | undefined) {
    this.featureSet = featureSet;
    this.parent = parent;
    this.root = parent === undefined ? this : parent.root;
    this.depth = parent === undefined ? 0 : parent.depth + 1;
    this.generation = parent === undefined ? 0 : parent.generation + 1;
    this.extras = undefined;
  }

  get runtime(): Runtime {
    return this.featureSet.runtime;
  }

  get cancellation(): Error | undefined {
    return this.root.extras?.reason;
  }

  /** Makes the whole chain throw `reason` when it next waits or makes way. */
  cancel(reason: Error): void {
    (this.root.extras ??= new Extras()).reason ??= reason;
    this.end();
  }

  throwIfCancelled(): void {
    const { cancellation } = this;
    if (cancellation) throw cancellation;
  }

  /** Changes, and gives, the number of the chain's handlers that are suspended. */
  countWaiting(change: 1 | -1): number {
    return ((this.root.extras ??= new Extras()).waiting += change);
  }

  /** Runs `cleanup` once: when the returned function is called, or else when the task ends or is cancelled. */
  onEnd(cleanup: () => void): () => void {
    const cleanups = ((this.extras ??= new Extras()).cleanups ??= new Set());
    cleanups.add(cleanup);
    return () => {
      if (cleanups.delete(cleanup)) cleanup();
    };
  }

  end(): void {
    if (this.extras !== undefined) runCleanups(this.extras);
  }

  /** A chain of tasks sees what it published itself, so that concurrent requests never read each other's values. */
  publish(global: number, value: Value | undefined): void {
    ((this.root.extras ??= new Extras()).published ??= new Map()).set(global, value);
    this.runtime.program.globals[global] = value;
  }

  load(global: number): Value | undefined {
    const own = this.root.extras?.published?.get(global);
    return own === undefined ? this.runtime.program.globals[global] : own;
  }
}

function runCleanups({ cleanups }: Extras): void {
  if (cleanups) for (const cleanup of cleanups) if (cleanups.delete(cleanup)) cleanup();
}
