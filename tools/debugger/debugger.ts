/**
 * The debugger, without its user interface. A stop suspends the task as any wait does; every other task is held at
 * its next statement, and goes on in the order in which it would have run.
 */
import { AsyncLocalStorage } from "node:async_hooks";
import { library } from "../../src/stdlib/index.ts";
import type { Entry, Result } from "../../src/vm/engine/routine.ts";
import {
  type Domain,
  Failure,
  type Image,
  Interruption,
  link,
  type RoutineImage,
  type Runtime,
  type RuntimeOptions,
  type Site,
  type Task,
  truthy,
  type Value,
} from "../../src/vm/index.ts";
import { causeOf } from "../prompt/input.ts";
import { type Location, namesAt } from "./breakpoints.ts";
import { type Evaluation, Evaluator } from "./evaluation.ts";
import { Frame } from "./frame.ts";
import { instrument, type Probe, PROBE_IMPORT } from "./instrument.ts";

/** How long a pause waits for a statement to stop at, before it stops the program where it is waiting. */
const IDLE_MS = 100;
/** Following a call takes more of the stack than the call does, so a deep recursion moves to a fresh one this often. */
const STACK_DEPTH = 250;

export interface Breakpoint {
  readonly id: number;
  readonly locations: readonly Location[];
  readonly condition: string | undefined;
  readonly test: Evaluation | undefined;
}

export interface Stop {
  readonly reason: "entry" | "step" | "breakpoint" | "pause" | "failure";
  /** Absent if nothing was running or waiting. */
  readonly frame: Frame | undefined;
  readonly breakpoint?: Breakpoint;
  readonly failure?: Failure;
  /** Why the breakpoint's condition could not be told. */
  readonly problem?: string;
}

/** `step` enters actions and handlers, `next` stays in the feature set, and `out` leaves it. */
export type Motion = "continue" | "step" | "next" | "out";

export class Debugger {
  /** As it was given: the frames' sites and routines are its. */
  readonly image: Image;
  readonly breakpoints = new Set<Breakpoint>();
  stopsOnFailure = true;
  stop: Stop | undefined;
  onStop: (stop: Stop) => void = () => {};
  #runtime!: Runtime;
  #evaluator!: Evaluator;
  readonly #current = new AsyncLocalStorage<Frame>();
  readonly #live = new Set<Frame>();
  readonly #reported = new WeakSet<Failure>();
  /** The suspended tasks, in the order in which they go on. */
  #held: { readonly task: Task; readonly release: () => void }[] = [];
  /** How many of them were suspended since the program last ran; those go first. */
  #recent = 0;
  #goal: { reason: Stop["reason"]; isReached: (frame: Frame) => boolean } | undefined;
  #isDetached = false;
  #lastId = 0;

  private constructor(image: Image) {
    this.image = image;
  }

  /** Links the image. The caller then runs `runtime` as any application. */
  static async attach(image: Image, options: RuntimeOptions): Promise<Debugger> {
    if (Number(options.flags?.workers) > 1)
      throw new Error("the debugger follows one process; leave out --workers");
    const self = new Debugger(image);
    const { image: instrumented, probes } = instrument(image);
    const run = (_task: Task, number: number, value: Value | undefined): Result =>
      self.#probe(probes[number], value);
    const domain: Domain<unknown> = { name: "debugger", operations: [{ name: PROBE_IMPORT, run }] };
    const domains = { ...library, debugger: async () => domain };
    // A request must not time out while it stands at a breakpoint.
    const env = { ARO_HTTP_TIMEOUT: String(2 ** 31 - 1), ...(options.env ?? process.env) };
    self.#runtime = await link(instrumented, domains, { ...options, env, tier: "interpreter" });
    self.#evaluator = new Evaluator(self.#runtime);
    image.routines.forEach((routine, at) => {
      if (routine.sites.length > 0)
        self.#runtime.program.routines[at].watch((entry) => self.#follow(routine, entry));
    });
    return self;
  }

  get runtime(): Runtime {
    return this.#runtime;
  }

  /** Throws if the condition does not compile there. */
  async addBreakpoint(locations: readonly Location[], condition?: string): Promise<Breakpoint> {
    const names = new Set(locations.flatMap(({ site }) => namesAt(this.image, site)));
    const test = condition ? await this.#evaluator.prepare(condition, [...names]) : undefined;
    const breakpoint = { id: ++this.#lastId, locations, condition: condition || undefined, test };
    this.breakpoints.add(breakpoint);
    return breakpoint;
  }

  /** What was published, and those of Application-Start's variables that other feature sets read. */
  globals(frame: Frame | undefined): Map<string, Value> {
    const valueOf = (slot: number): Value | undefined =>
      frame?.task.load(slot) ?? this.#runtime.program.globals[slot];
    const entries = this.image.globals.map((name, slot) => [name, valueOf(slot)] as const);
    return new Map(entries.filter((entry): entry is [string, Value] => entry[1] !== undefined));
  }

  /** All that a frame's statement can see. */
  visible(frame: Frame | undefined): Map<string, Value> {
    return new Map([...this.globals(frame), ...(frame?.variables() ?? [])]);
  }

  async evaluate(text: string, frame: Frame | undefined): Promise<Value | undefined> {
    const variables = this.visible(frame);
    return (await this.#evaluator.prepare(text, [...variables.keys()]))(variables);
  }

  stopOnEntry(): void {
    this.#goal = { reason: "entry", isReached: () => true };
  }

  pause(): void {
    if (this.stop) return;
    const goal = (this.#goal = { reason: "pause" as const, isReached: () => true });
    setTimeout(() => {
      if (this.#goal === goal) this.#halt({ reason: "pause", frame: [...this.#live].at(-1) });
    }, IDLE_MS).unref();
  }

  resume(motion: Motion): void {
    const from = this.stop?.frame;
    this.#goal = motion === "continue" ? undefined : { reason: "step", isReached: this.#endOf(motion, from) };
    this.stop = undefined;
    this.#releaseNext();
  }

  /** Abandons what is suspended, and shuts the application down without stopping again. */
  quit(): void {
    this.#isDetached = true;
    for (const { task } of this.#held) task.cancel(new Interruption());
    this.#runtime.lifecycle.stop("the debugger quit");
    this.resume("continue");
  }

  /** A step that runs off the end of the outermost feature set ends at whatever runs next. */
  #endOf(motion: Motion, from: Frame | undefined): (frame: Frame) => boolean {
    if (!from) return () => true;
    const owners = from.chain().map(({ owner }) => owner);
    const outermost = owners.at(-1)!;
    const targets = new Set(motion === "out" ? owners.slice(1) : owners);
    const { lifecycle } = this.#runtime;
    return (frame) =>
      outermost.hasEnded ||
      (motion === "step"
        ? frame.task.root === from.task.root || lifecycle.waiting
        : targets.has(frame.owner));
  }

  #follow(routine: RoutineImage, entry: Entry): Entry {
    return (task, depth, ...values) => {
      const outer = this.#current.getStore();
      // A server or a timer inherits the context of the statement that started it, but its tasks are their own.
      const frame = new Frame(routine, task, outer?.task.root === task.root ? outer : undefined);
      this.#live.add(frame);
      let result: Result;
      try {
        const run = (): Result => this.#current.run(frame, entry, task, depth, ...values);
        result = depth > 0 && depth % STACK_DEPTH === 0 ? Promise.resolve().then(run) : run();
      } catch (error) {
        return this.#fail(frame, error);
      }
      if (!(result instanceof Promise)) return this.#end(frame, result);
      return result.then(
        (value) => this.#end(frame, value),
        (error: unknown) => this.#fail(frame, error),
      );
    };
  }

  #end<T>(frame: Frame, result: T): T {
    frame.hasEnded = true;
    this.#live.delete(frame);
    return result;
  }

  #fail(frame: Frame, error: unknown): Promise<never> {
    const stops = this.stopsOnFailure && error instanceof Failure && !this.#reported.has(error);
    if (!stops || this.#ignores(frame)) throw this.#end(frame, error);
    if (this.stop) return this.#hold(frame).then(() => this.#fail(frame, error));
    this.#reported.add(error);
    return this.#stopAt(frame, { reason: "failure", frame, failure: error }).then(() => {
      throw this.#end(frame, frame.task.cancellation ?? error);
    });
  }

  #ignores({ task }: Frame): boolean {
    return this.#isDetached || this.#evaluator.owns(task);
  }

  #probe(probe: Probe, value: Value | undefined): Result {
    const frame = this.#current.getStore()!;
    if (probe.kind === "statement") return this.#arrive(frame, probe.site);
    for (const local of probe.locals) {
      if (probe.kind === "write") frame.values.set(local, value);
      else frame.values.delete(local);
    }
    return undefined;
  }

  #arrive(frame: Frame, site: Site): Promise<undefined> | undefined {
    frame.site = site;
    if (this.#ignores(frame)) return undefined;
    if (this.stop) return this.#hold(frame).then(() => this.#arrive(frame, site));
    let here: Breakpoint[] | undefined;
    for (const breakpoint of this.breakpoints)
      if (breakpoint.locations.some((location) => location.site === site)) (here ??= []).push(breakpoint);
    return here || this.#goal ? this.#decide(frame, here ?? []) : undefined;
  }

  /** Stops for the first of these breakpoints whose condition holds, or else if a step ends here. */
  #decide(frame: Frame, [breakpoint, ...others]: readonly Breakpoint[]): Promise<undefined> | undefined {
    const goal = this.#goal;
    if (!breakpoint)
      return goal?.isReached(frame) ? this.#stopAt(frame, { reason: goal.reason, frame }) : undefined;
    const stop = { reason: "breakpoint", frame, breakpoint } as const;
    const told = (holds: Value | undefined): Promise<undefined> | undefined =>
      truthy(holds ?? null) ? this.#stopAt(frame, stop) : this.#decide(frame, others);
    const untold = (error: unknown): Promise<undefined> =>
      this.#stopAt(frame, { ...stop, problem: causeOf(error) });
    let holds;
    try {
      holds = breakpoint.test ? breakpoint.test(this.visible(frame)) : true;
    } catch (error) {
      return untold(error);
    }
    return holds instanceof Promise ? holds.then(told, untold) : told(holds);
  }

  #stopAt(frame: Frame, stop: Stop): Promise<undefined> {
    if (this.stop)
      return this.#hold(frame).then(() => (this.#isDetached ? undefined : this.#stopAt(frame, stop)));
    this.#halt(stop);
    return this.#hold(frame);
  }

  #halt(stop: Stop): void {
    this.stop = stop;
    this.#goal = undefined;
    this.#recent = 0;
    this.#runtime.output.flush();
    setImmediate(() => this.stop === stop && this.onStop(stop));
  }

  #hold({ task }: Frame): Promise<undefined> {
    return new Promise((resolve) =>
      this.#held.splice(this.#recent++, 0, { task, release: () => resolve(undefined) }),
    );
  }

  /** One at a time, so that each gets as far as it would have before the next one starts. */
  #releaseNext(): void {
    if (this.stop || this.#held.length === 0) return;
    this.#held.shift()!.release();
    setImmediate(() => this.#releaseNext());
  }
}
