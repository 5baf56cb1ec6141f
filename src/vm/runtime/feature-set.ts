import type { Data, FeatureSetImage } from "../bytecode/image.ts";
import { MAX_DEPTH, tooDeep } from "../engine/failure.ts";
import type { Routine } from "../engine/routine.ts";
import type { Outcome } from "../values/outcome.ts";
import { nearest } from "../values/spelling.ts";
import type { Awaitable, Value } from "../values/value.ts";
import type { Runtime } from "./runtime.ts";
import { Task } from "./task.ts";

/** What `<metrics>` reports. Reading the clock costs more than a small handler, so only some runs are timed. */
class Meter {
  runs = 0;
  successes = 0;
  failures = 0;
  timedRuns = 0;
  timedMs = 0;
  minMs = Infinity;
  maxMs = 0;

  record(ms: number): void {
    this.timedRuns++;
    this.timedMs += ms;
    this.minMs = Math.min(this.minMs, ms);
    this.maxMs = Math.max(this.maxMs, ms);
  }
}

/** Every run is timed up to this many, and one in this many after that. It is a power of two. */
const TIMING_INTERVAL = 128;

function now(): number {
  return process.uptime() * 1000;
}

/** A feature set that something outside it can trigger. */
export class FeatureSet<Settings = Data> {
  readonly name: string;
  readonly activity: string;
  readonly trigger: string;
  /** What its trigger read from its header. */
  readonly settings: Settings;
  /** The trigger's inputs that it uses, in the order in which `run` takes their values. */
  readonly inputs: readonly string[];
  readonly routine: Routine;
  readonly meter = new Meter();
  readonly runtime: Runtime;

  constructor(runtime: Runtime, image: FeatureSetImage) {
    this.runtime = runtime;
    this.name = image.name;
    this.activity = image.activity;
    this.trigger = image.trigger;
    this.settings = image.settings as Settings;
    this.routine = runtime.program.routines[image.routine];
    this.inputs = this.routine.image.parameters;
  }

  /** A task to `run`, for a caller that may want to cancel it. */
  newTask(parent?: Task): Task {
    return new Task(this as FeatureSet<unknown> as FeatureSet, parent);
  }

  /** Gives undefined if it did not `Return`. Throws, or rejects with, a Failure. */
  run(task: Task, values: readonly (Value | undefined)[]): Awaitable<Outcome | undefined> {
    return this.runWith(task, values[0], values[1], values.length > 2 ? values : undefined);
  }

  /** Like `run`, but needs no list for one or two inputs. */
  runWith(
    task: Task,
    first: Value | undefined,
    second: Value | undefined,
    all?: readonly (Value | undefined)[],
  ): Awaitable<Outcome | undefined> {
    if (task.depth > MAX_DEPTH) throw tooDeep();
    const { meter, routine } = this;
    const runs = ++meter.runs;
    const started = runs < TIMING_INTERVAL || (runs & (TIMING_INTERVAL - 1)) === 0 ? now() : -1;
    let result;
    try {
      result = all ? routine.entry(task, task.depth, ...all) : routine.entry(task, task.depth, first, second);
    } catch (error) {
      this.#fail(task, started, error);
    }
    if (result !== undefined && result instanceof Promise) return this.#follow(task, started, result);
    meter.successes++;
    this.#end(task, started);
    return result as Outcome | undefined;
  }

  #follow(task: Task, started: number, result: Promise<Value | undefined>): Promise<Outcome | undefined> {
    const outcome = result.then(
      (value) => {
        this.meter.successes++;
        this.#end(task, started);
        return value as Outcome | undefined;
      },
      (error: unknown) => this.#fail(task, started, error),
    );
    return task.parent ? outcome : this.runtime.lifecycle.track(outcome, task);
  }

  #fail(task: Task, started: number, error: unknown): never {
    this.meter.failures++;
    this.#end(task, started);
    throw error;
  }

  #end(task: Task, started: number): void {
    task.end();
    if (started >= 0) this.meter.record(now() - started);
  }
}

export function noFeatureSet(name: string, featureSets: readonly { readonly name: string }[]): Error {
  const near = nearest(
    name,
    featureSets.map((featureSet) => featureSet.name),
  );
  return new Error(`there is no feature set named "${name}"${near ? `; did you mean "${near}"?` : ""}`);
}
