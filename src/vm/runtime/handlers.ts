import type { Awaitable, Value } from "../values/value.ts";
import type { FeatureSet } from "./feature-set.ts";
import type { Task } from "./task.ts";

/**
 * Runs each handler with the inputs that it uses, and waits for those that suspend. A handler that fails is
 * reported, and stops neither the others nor `parent`, the task that caused the event.
 */
export function runHandlers(
  handlers: readonly FeatureSet<unknown>[],
  inputs: Readonly<Record<string, Value | undefined>>,
  parent?: Task,
): Awaitable<void> {
  let waiting: Promise<unknown>[] | undefined;
  for (const handler of handlers) {
    const task = handler.newTask(parent);
    try {
      const result = handler.run(
        task,
        handler.inputs.map((name) => inputs[name]),
      );
      if (result instanceof Promise)
        (waiting ??= []).push(result.catch((error: unknown) => task.runtime.report(error)));
    } catch (error) {
      task.runtime.report(error);
    }
  }
  return waiting && Promise.all(waiting).then(() => undefined);
}
