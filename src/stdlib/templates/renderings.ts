/** Which template a text came from, so that a response gets its content type from the file's extension. */
import { type Operation, START_TRIGGER, type Task, type Value } from "../../vm/index.ts";
import { Shelf } from "./catalogue.ts";

/** A response is one of a task's latest renderings, and remembering more would keep a loop's texts alive. */
const REMEMBERED = 16;

type Rendering = { readonly value: Value; readonly name: string };

class Renderings {
  readonly byTask = new WeakMap<Task, Rendering[]>();
  /** Application-Start's, which other feature sets may read through its variables. */
  readonly shared: Rendering[] = [];
}

/** The path under templates/ of the file that this task, or Application-Start, rendered to get this very value. */
export function templateOf(task: Task, value: Value | undefined): string | undefined {
  const { byTask, shared } = task.runtime.service(Renderings);
  const isIt = (rendering: Rendering): boolean => rendering.value === value;
  return (byTask.get(task.root)?.findLast(isIt) ?? shared.findLast(isIt))?.name;
}

export const remember: Operation = {
  name: "templates.remember",
  link(runtime) {
    const { catalogue } = runtime.service(Shelf);
    const { byTask, shared } = runtime.service(Renderings);
    return ({ root }, value: Value, position: number) => {
      let latest = byTask.get(root);
      if (!latest) byTask.set(root, (latest = root.featureSet.trigger === START_TRIGGER ? shared : []));
      if (latest.push({ value, name: catalogue[position].name }) > REMEMBERED) latest.shift();
      return value;
    };
  },
};
