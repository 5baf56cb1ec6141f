/**
 * The loops that run a translated `where` or key over a list. Each routine gets a copy of its own, so that V8 sees one
 * callee and inlines it. A loop shared by all routines costs a call for each element, and is about half as fast.
 */
import type { Task } from "../../runtime/task.ts";
import type { List, Value } from "../../values/value.ts";
import type { Entry, Routine } from "../routine.ts";
import { instantiate } from "./translate.ts";

type Loop<Result> = (
  task: Task,
  depth: number,
  items: List,
  captures: readonly (Value | undefined)[],
) => Result;

export interface Sweep {
  readonly filter: Loop<Value[]>;
  readonly map: Loop<(Value | undefined)[]>;
}

const sweeps = new WeakMap<Entry, Sweep | undefined>();

/** Undefined until the routine is translated. `refuse` is called with a result that has to be waited for. */
export function sweepOf(routine: Routine, refuse: (result: Promise<unknown>) => never): Sweep | undefined {
  const { entry } = routine;
  if (routine.interpreted) return undefined;
  if (!sweeps.has(entry)) {
    const captures = routine.image.parameters.slice(2).map((_, at) => `c${at}`);
    const loop = (
      results: string,
      keep: string,
    ): string => `(task, depth, items, [${captures.join(", ")}]) => {
      const results = ${results};
      for (let at = 0; at < items.length; at++) {
        const item = items[at], result = run(${["task", "depth", "item", "at", ...captures].join(", ")});
        if (typeof result === "object" && result instanceof Promise) fail(result);
        ${keep};
      }
      return results;
    }`;
    const source = `const run = entry, fail = refuse;
      return {
        filter: ${loop("[]", "if (result === true) results.push(item)")},
        map: ${loop("new Array(items.length)", "results[at] = result")},
      };`;
    sweeps.set(entry, instantiate(source, { entry, refuse }) as Sweep | undefined);
  }
  return sweeps.get(entry);
}
