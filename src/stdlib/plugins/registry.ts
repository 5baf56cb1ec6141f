/** The plugins of a running application. */
import {
  type Awaitable,
  EMPTY_RECORD,
  expectRecord,
  Fault,
  ImageError,
  reasonOf,
  type Run,
  type Runtime,
  type Value,
  whenCollected,
} from "../../vm/index.ts";
import { Bus } from "../events/bus.ts";
import type { Plugin } from "./definition.ts";
import { type Host, openHost, type Surroundings } from "./hosts/host.ts";
import { listensTo, type PluginImage, pluginsIn } from "./image.ts";
import type { ActSettings, CallSettings } from "./operations.ts";

/** Imports are linked before any plugin is loaded, so they keep this and find the host in it later. */
interface Slot {
  readonly plugin: PluginImage;
  host?: Host;
}

export class Registry {
  readonly #runtime: Runtime;
  readonly #slots: readonly Slot[];

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    this.#slots = pluginsIn(runtime.image).map((plugin) => ({ plugin }));
  }

  async start(embedded: readonly Plugin[]): Promise<void> {
    const runtime = this.#runtime;
    const bus = runtime.service(Bus);
    const surroundings: Surroundings = {
      env: runtime.env,
      output: () => runtime.output,
      raise: (name, payload, task) => {
        const handled = bus.raise(name, payload, task);
        // A plugin need not wait for the handlers, but shutdown must.
        return handled && runtime.lifecycle.track(handled);
      },
      hold: () => runtime.lifecycle.addSource(),
    };
    for (const slot of this.#slots) {
      const { plugin } = slot;
      try {
        const given = embedded.find(({ name }) => name === plugin.name);
        const host = (slot.host = await openHost(plugin, surroundings, given));
        runtime.lifecycle.onClose(() => using(slot, () => host.close()));
        await host.start(plugin.names);
      } catch (error) {
        throw new Fault(`cannot start the plugin ${plugin.name}: ${reasonOf(error)}`);
      }
      if (plugin.names.events.length === 0) continue;
      bus.subscribe(undefined, (name, payload, task) =>
        plugin.names.events.some((pattern) => listensTo(pattern, name))
          ? using(slot, (host) => host.hear(name, payload, task))
          : undefined,
      );
    }
  }

  linkCall({ plugin, service, method }: CallSettings): Run {
    const slot = this.#named(plugin);
    return (task, given: Value) => {
      const args = expectRecord(given, "the arguments");
      return using(slot, (host) => host.call(service, method, args, task));
    };
  }

  linkAction(settings: ActSettings): Run {
    const slot = this.#named(settings.plugin);
    return (task, object: Value | undefined, options: Value | undefined) =>
      whenCollected(object ?? null, (input) =>
        using(slot, (host) =>
          host.act(settings, object === undefined ? undefined : input, options ?? EMPTY_RECORD, task),
        ),
      );
  }

  linkQualifier(word: string): Run {
    const wanted = word.toLowerCase();
    for (const slot of this.#slots) {
      const { handles, names } = slot.plugin;
      const found = names.qualifiers.find(({ name }) =>
        handles.some((handle) => `${handle}.${name}`.toLowerCase() === wanted),
      );
      if (!found) continue;
      return (task, value: Value, options: Value | undefined) =>
        whenCollected(value, (input) =>
          using(slot, (host) => host.qualify(found.name, input, options ?? EMPTY_RECORD, task)),
        );
    }
    throw new ImageError(`the image uses the qualifier ${word}, but holds no plugin that has it`);
  }

  #named(name: string): Slot {
    const slot = this.#slots.find(({ plugin }) => plugin.name === name);
    if (!slot) throw new ImageError(`the image uses the plugin ${name}, but does not hold it`);
    return slot;
  }
}

/** Whatever goes wrong in a plugin becomes a Fault that names it. */
function using<T>({ plugin, host }: Slot, use: (host: Host) => Awaitable<T>): Awaitable<T> {
  const fail = (error: unknown): never => {
    throw new Fault(
      `plugin ${plugin.name}: ${reasonOf(error)}`,
      error instanceof Fault ? error.status : undefined,
    );
  };
  try {
    if (!host) throw new Fault("it has not started yet");
    const result = use(host);
    return result instanceof Promise ? result.catch(fail) : result;
  } catch (error) {
    return fail(error);
  }
}
