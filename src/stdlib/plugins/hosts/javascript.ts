/** Plugins made with `definePlugin`. They run on the application's own thread. */
import { Console } from "node:console";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { Writable } from "node:stream";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { compileFunction } from "node:vm";
import {
  type Awaitable,
  expectRecord,
  Fault,
  fromPlain,
  isRecord,
  reasonOf,
  type RecordValue,
  type Task,
  toPlain,
  type Value,
} from "../../../vm/index.ts";
import { definePlugin, type Fields, type Plugin, type PluginContext, PluginError } from "../definition.ts";
import { listensTo, type Names, pascalCase, type PluginCode } from "../image.ts";
import type { ActSettings } from "../operations.ts";
import { andThen, type Host, type Surroundings } from "./host.ts";

/** What a bundle imports the plugin API as, and the variable that stands for its `import.meta.url`. */
export const PACKAGE_NAME = "aro-vm";
export const MODULE_URL = "__moduleUrl";

/** Runs a bundle, and gives its default export. What it logs stays in order with the application's output. */
export function evaluate({ name, files }: PluginCode, surroundings: Surroundings): Plugin {
  const filename = resolve(`${name}.js`);
  const nodeRequire = createRequire(filename);
  const require = (id: string): unknown =>
    id === PACKAGE_NAME ? { definePlugin, PluginError } : nodeRequire(id);
  const writer = (method: "write" | "writeError"): Writable =>
    new Writable({
      write(chunk: Buffer, _encoding, done) {
        surroundings.output()[method](chunk.toString());
        done();
      },
    });
  const module: { exports: { default?: unknown } } = { exports: {} };
  const scope = {
    module,
    exports: module.exports,
    require,
    console: new Console(writer("write"), writer("writeError")),
    __filename: filename,
    __dirname: resolve("."),
    [MODULE_URL]: pathToFileURL(filename).href,
  };
  const text = Buffer.from(files[0].bytes).toString();
  compileFunction(text, Object.keys(scope), { filename })(...Object.values(scope));
  return (module.exports.default ?? module.exports) as Plugin;
}

export class JavaScriptHost implements Host {
  readonly #plugin: Plugin;
  readonly #surroundings: Surroundings;
  #started = false;

  constructor(plugin: Plugin, surroundings: Surroundings) {
    if (typeof plugin?.name !== "string")
      throw new Fault('it must have a default export such as definePlugin({ name: "…", services: { … } })');
    this.#plugin = plugin;
    this.#surroundings = surroundings;
  }

  describe(): Names {
    const { handle, name, services, actions, qualifiers, events } = this.#plugin;
    return {
      handle: handle ?? pascalCase(name),
      services: Object.entries(services ?? {}).map(([service, methods]) => ({
        name: service,
        methods: functionsIn(methods, `services.${service}`),
        symbol: null,
      })),
      actions: functionsIn(actions, "actions").map((verb) => ({ name: verb, verbs: [verb], summary: "" })),
      qualifiers: functionsIn(qualifiers, "qualifiers").map((word) => ({ name: word, summary: "" })),
      events: functionsIn(events, "events"),
    };
  }

  async start(): Promise<void> {
    await unlessAbandoned("start", this.#plugin.start?.(this.#context(undefined)));
    this.#started = true;
  }

  call(service: string, method: string, args: RecordValue, task: Task): Awaitable<Value> {
    return invoke(this.#plugin.services?.[service], method, toPlain(args), this.#context(task));
  }

  act({ action }: ActSettings, object: Value | undefined, options: Value, task: Task): Awaitable<Value> {
    // In `Verb the <x> with 5` the clause is the input, and there are no options.
    const fields = options === object && !isRecord(options) ? {} : optionsOf(options);
    return invoke(this.#plugin.actions, action, toPlain(object ?? null), fields, this.#context(task));
  }

  qualify(name: string, value: Value, options: Value, task: Task): Awaitable<Value> {
    return invoke(this.#plugin.qualifiers, name, toPlain(value), optionsOf(options), this.#context(task));
  }

  hear(event: string, payload: Value, task: Task | undefined): Awaitable<unknown> {
    const { events = {} } = this.#plugin;
    return Object.keys(events)
      .filter((name) => listensTo(name, event))
      .reduce<Awaitable<unknown>>(
        (earlier, name) =>
          andThen(earlier, () => invoke(events, name, toPlain(payload), this.#context(task))),
        undefined,
      );
  }

  async close(): Promise<void> {
    if (this.#started) await unlessAbandoned("stop", this.#plugin.stop?.());
  }

  #context(task: Task | undefined): PluginContext {
    const surroundings = this.#surroundings;
    return {
      env: surroundings.env,
      emit: async (name, payload = {}) => surroundings.raise(name, fromPlain(payload), task),
      hold: () => surroundings.hold(),
    };
  }
}

/** With a promise that nothing is left to settle, Node would end the process as if all had gone well. */
async function unlessAbandoned(member: string, result: unknown): Promise<void> {
  let abandon!: () => void;
  const abandoned = new Promise<never>((_resolve, reject) => {
    abandon = () => reject(new Fault(`its ${member}() waits for a promise that can never settle`));
  });
  process.once("beforeExit", abandon);
  try {
    await Promise.race([result, abandoned]);
  } finally {
    process.off("beforeExit", abandon);
  }
}

function optionsOf(options: Value): Fields {
  return toPlain(expectRecord(options, 'what follows "with"')) as Fields;
}

function functionsIn(group: object | undefined, path: string): string[] {
  if (typeof (group ?? {}) !== "object")
    throw new Fault(`${path} must be an object of functions, such as { name() { … } }`);
  const entries = Object.entries(group ?? {});
  const wrong = entries.find(([, member]) => typeof member !== "function");
  if (wrong) throw new Fault(`${path}.${wrong[0]} must be a function`);
  return entries.map(([name]) => name);
}

function invoke(group: object | undefined, name: string, ...args: unknown[]): Awaitable<Value> {
  if (!group || !Object.hasOwn(group, name))
    throw new Fault(`it has no "${name}"; compile the application again`);
  try {
    const result = (group as Record<string, (...args: unknown[]) => unknown>)[name](...args);
    const waits = typeof (result as PromiseLike<unknown> | undefined)?.then === "function";
    return waits ? Promise.resolve(result).then(fromPlain).catch(fail) : fromPlain(result);
  } catch (error) {
    return fail(error);
  }
}

function fail(error: unknown): never {
  const isData = typeof error === "object" && !(error instanceof Error);
  if (isData) throw new Fault(`it threw ${inspect(error, { breakLength: Infinity })}`);
  const reason = process.env.ARO_DEBUG === "1" && error instanceof Error ? error.stack! : reasonOf(error);
  throw new Fault(reason, error instanceof PluginError ? error.status : undefined);
}
