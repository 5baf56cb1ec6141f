/** A loaded plugin, whatever its language. The compiler loads one to ask its names, and the VM to run it. */
import {
  type Awaitable,
  Fault,
  type Output,
  type RecordValue,
  type Task,
  type Value,
} from "../../../vm/index.ts";
import type { Plugin } from "../definition.ts";
import type { Names, PluginCode } from "../image.ts";
import type { ActSettings } from "../operations.ts";

export interface Host {
  describe(): Awaitable<Names>;
  /** Runs the plugin's own start, given the names that it had when it was compiled. */
  start(names: Names): Awaitable<void>;
  call(service: string, method: string, args: RecordValue, task: Task): Awaitable<Value>;
  act(statement: ActSettings, object: Value | undefined, options: Value, task: Task): Awaitable<Value>;
  qualify(name: string, value: Value, options: Value, task: Task): Awaitable<Value>;
  hear(event: string, payload: Value, task: Task | undefined): Awaitable<unknown>;
  /** Runs the plugin's own shutdown if it was started, and frees it. */
  close(): Awaitable<void>;
}

/** What a plugin can reach of its application. */
export interface Surroundings {
  readonly env: Readonly<Record<string, string | undefined>>;
  output(): Output;
  raise(event: string, payload: Value, task: Task | undefined): Promise<void> | void;
  hold(): () => void;
}

export async function openHost(
  code: PluginCode,
  surroundings: Surroundings,
  embedded?: Plugin,
): Promise<Host> {
  if (embedded || code.kind === "javascript") {
    const { evaluate, JavaScriptHost } = await import("./javascript.ts");
    return new JavaScriptHost(embedded ?? evaluate(code, surroundings), surroundings);
  }
  if (code.kind !== "native" && code.kind !== "python")
    throw new Fault("it is not in the image; the Node program that runs the image must pass it to run()");
  const { JsonHost } = await import("./json.ts");
  const channel =
    code.kind === "native"
      ? (await import("./native.ts")).openLibrary(code, surroundings)
      : new (await import("./python.ts")).PythonChannel(code, surroundings);
  return new JsonHost(channel, surroundings);
}

/** Goes on at once with a value, and later with a promise of one. */
export function andThen<From, To>(
  value: Awaitable<From>,
  next: (value: From) => Awaitable<To>,
): Awaitable<To> {
  return value instanceof Promise ? value.then(next) : next(value);
}
