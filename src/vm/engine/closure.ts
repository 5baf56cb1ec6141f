import type { Task } from "../runtime/task.ts";
import { Fault } from "../values/fault.ts";
import { text } from "../values/text.ts";
import { type List, Native, type Value } from "../values/value.ts";
import { isSecret } from "./failure.ts";
import type { Result, Routine } from "./routine.ts";
import { type Sweep, sweepOf } from "./translator/sweep.ts";

function refuseToWait(result: Promise<unknown>): never {
  result.catch(() => undefined);
  throw new Fault("an expression that is run for each element cannot wait; compute that part beforehand");
}

/** Compiled code that an action runs for each element: a `where`, a sort key, the body of a parallel loop. */
export class Closure extends Native {
  readonly routine: Routine;
  readonly captures: readonly (Value | undefined)[];

  constructor(routine: Routine, captures: readonly (Value | undefined)[]) {
    super();
    this.routine = routine;
    this.captures = captures;
  }

  get typeName(): string {
    return "Closure";
  }

  toData(): Value {
    return null;
  }

  /** A function of an element and its position. For a `where` it gives true or false. */
  bind(task: Task): (element: Value, position?: number) => Result {
    const { routine, captures } = this;
    const depth = task.depth + 1;
    if (captures.length > 3)
      return (element, position) => routine.entry(task, depth, element, position, ...captures);
    const [first, second, third] = captures;
    return (element, position) => routine.entry(task, depth, element, position, first, second, third);
  }

  /** Like `bind`, for an action that cannot wait between elements. */
  bindNow(task: Task): (element: Value) => Value | undefined {
    const run = this.bind(task);
    return (element) => {
      const result = run(element);
      return typeof result === "object" && result instanceof Promise ? refuseToWait(result) : result;
    };
  }

  /** The items that this `where` lets through. It cannot wait. */
  filter(task: Task, items: List): Value[] {
    const sweep = this.#sweepFor(items);
    if (sweep) return sweep.filter(task, task.depth + 1, items, this.captures);
    const run = this.bindNow(task);
    return items.filter((item) => run(item) === true);
  }

  /** Its value for each item. It cannot wait. */
  map(task: Task, items: List): (Value | undefined)[] {
    const sweep = this.#sweepFor(items);
    return sweep ? sweep.map(task, task.depth + 1, items, this.captures) : items.map(this.bindNow(task));
  }

  #sweepFor(items: List): Sweep | undefined {
    this.routine.expectCalls(items.length);
    return sweepOf(this.routine, refuseToWait);
  }

  /** The `field = value` tests that every match of this `where` passes. */
  get equalities(): { field: string; value: Value }[] {
    const tests = this.routine.image.condition?.equalities ?? [];
    return tests.map(({ field, capture }) => ({ field, value: this.captures[capture] ?? null }));
  }

  /** This `where` as it was written, with its values filled in and secrets masked. */
  get wording(): string {
    const words = this.routine.image.condition?.words ?? [];
    const filled = words.map((word, at) => {
      if (typeof word === "string") return word;
      const value = this.captures[word];
      if (isSecret(String(words[at - 1]))) return "***";
      return typeof value === "string" ? JSON.stringify(value.slice(0, 200)) : text(value).slice(0, 200);
    });
    return filled.join("");
  }
}
