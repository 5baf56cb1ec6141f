/** Running the feature sets that an event triggers, and stopping a chain of events that never ends. */
import { Failure } from "../engine/failure.ts";
import { Fault } from "../values/fault.ts";
import type { Awaitable, Value } from "../values/value.ts";
import type { FeatureSet } from "./feature-set.ts";
import type { Task } from "./task.ts";

/** How many handlers may stand in one line, each triggered by the one before. */
export const MAX_CHAIN = 10_000;
/** How many handlers of a chain that goes round a cycle may be waiting at once. */
export const MAX_WAITING = 50_000;
/** Beyond this depth a handler starts on a fresh stack. */
const STACK_DEPTH = 200;

/** Unlike any other failure of a handler, this one fails every task of the chain. */
class EndlessChain extends Fault {}

type Input = Value | undefined;

/**
 * Runs each handler with the inputs that it uses, and waits for those that suspend. A handler that fails is
 * reported, and stops neither the others nor `parent`, the task that caused the event.
 */
export function runHandlers(
  handlers: readonly FeatureSet<unknown>[],
  inputs: Readonly<Record<string, Input>>,
  parent?: Task,
): Awaitable<void> {
  let waiting: Promise<void>[] | undefined;
  for (const handler of handlers) {
    const values = handler.inputs.map((name) => inputs[name]);
    const result = runHandler(handler, parent, values[0], values[1], values);
    if (result) (waiting ??= []).push(result);
  }
  return waiting && Promise.all(waiting).then(() => undefined);
}

/** One handler of `runHandlers`, given the values of its inputs in order; beyond two, `all` has them. */
export function runHandler(
  handler: FeatureSet<unknown>,
  parent: Task | undefined,
  first: Input,
  second: Input,
  all?: readonly Input[],
): Promise<void> | undefined {
  const task = handler.newTask(parent);
  if (task.depth > STACK_DEPTH || task.generation > MAX_CHAIN)
    return startAfresh(task, all ?? [first, second]);
  let result;
  try {
    result = handler.runWith(task, first, second, all);
  } catch (error) {
    return settle(task, error);
  }
  return result !== undefined && result instanceof Promise ? follow(task, result) : undefined;
}

function startAfresh(task: Task, values: readonly Input[]): Promise<void> {
  if (task.generation > MAX_CHAIN) stopChain(task, `more than ${MAX_CHAIN} handlers deep`);
  task.throwIfCancelled();
  task.depth = 0;
  const result = Promise.resolve().then(() => {
    task.throwIfCancelled();
    return task.featureSet.run(task, values);
  });
  return follow(task, result);
}

function follow(task: Task, result: Promise<unknown>): Promise<void> {
  if (task.countWaiting(1) > MAX_WAITING) stopChain(task, `with more than ${MAX_WAITING} handlers waiting`);
  const followed = result.then(
    () => void task.countWaiting(-1),
    (error: unknown) => {
      task.countWaiting(-1);
      return settle(task, error);
    },
  );
  // A sibling that throws at once leaves this promise with nobody to wait for it.
  if (task.parent) followed.catch(() => undefined);
  return followed;
}

/** Reports a handler's failure, unless its whole chain was cancelled: then the first task has the last word. */
function settle(task: Task, error: unknown): undefined {
  const { cancellation } = task;
  const cause = error instanceof Failure ? error.cause : error;
  if (task.parent && cancellation && cause === cancellation) throw error;
  task.runtime.report(error);
  return undefined;
}

/** Cancels the chain if `task` is in a cycle. */
function stopChain(task: Task, extent: string): void {
  if (task.cancellation) return;
  const line: FeatureSet[] = [];
  for (let link: Task | undefined = task; link; link = link.parent) {
    const start = line.indexOf(link.featureSet);
    line.push(link.featureSet);
    if (start < 0) continue;
    const cycle = line.slice(start, -1).reverse();
    // Starting with the first in the sources makes the words the same wherever the limit was reached.
    const places = cycle.map((member) => task.runtime.featureSets.indexOf(member));
    const lead = places.indexOf(Math.min(...places));
    const names = [...cycle.slice(lead), ...cycle.slice(0, lead + 1)].map(
      ({ name, activity }) => `(${name}: ${activity})`,
    );
    return task.cancel(new EndlessChain(`the events go round without end, ${extent}: ${names.join(" → ")}`));
  }
}
