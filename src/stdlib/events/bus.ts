/** Domain events: `runtime.service(Bus)` raises them by name, and lets the library listen to them. */
import type { Awaitable, FeatureSet, Runtime, Task, Value } from "../../vm/index.ts";
import { Audience, both } from "./audience.ts";
import { handler, stateObserver, type Subscription } from "./triggers.ts";

/** Hears an event before its handlers do. `parent` is the task that raised it, if one did. A failure is reported. */
export type Listener = (name: string, payload: Value, parent: Task | undefined) => Awaitable<unknown>;

function handlersIn(runtime: Runtime): FeatureSet<Subscription>[] {
  return [...runtime.triggeredBy(handler), ...runtime.triggeredBy(stateObserver)];
}

/** One event's way to its handlers, for a caller that raises it often. */
export class Topic {
  readonly name: string;
  readonly audience: Audience;
  listeners: readonly Listener[];
  readonly #runtime: Runtime;

  constructor(runtime: Runtime, name: string, listeners: readonly Listener[]) {
    this.#runtime = runtime;
    this.name = name;
    this.listeners = listeners;
    this.audience = new Audience(handlersIn(runtime).filter(({ settings }) => settings.event === name));
  }

  raise(payload: Value, parent?: Task): Awaitable<void> {
    if (this.listeners.length === 0) return this.audience.deliver(payload, payload, parent);
    const told = this.#tell(payload, parent);
    const handled = this.audience.deliver(payload, payload, parent);
    return told === undefined ? handled : both(handled, told);
  }

  #tell(payload: Value, parent: Task | undefined): Promise<void> | undefined {
    const report = (error: unknown): void => this.#runtime.report(error);
    let waiting: Promise<void> | undefined;
    for (const listener of this.listeners) {
      try {
        const result = listener(this.name, payload, parent);
        if (result instanceof Promise)
          waiting = both(
            waiting,
            result.then(() => undefined, report),
          );
      } catch (error) {
        report(error);
      }
    }
    return waiting && !parent ? this.#runtime.lifecycle.track(waiting) : waiting;
  }
}

export class Bus {
  readonly #runtime: Runtime;
  readonly #topics = new Map<string, Topic>();
  readonly #subscriptions = new Set<{ name: string | undefined; listener: Listener }>();

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    for (const { settings } of handlersIn(runtime)) this.topic(settings.event);
  }

  /**
   * Runs every `name Handler` with `payload` as its `<event>`, and waits for them. A handler's failure is reported,
   * not thrown. Give the task whose statement raises the event; without one, shutdown waits for the handlers.
   */
  raise(name: string, payload: Value, parent?: Task): Awaitable<void> {
    // A name may come from outside, so one that nothing hears is not remembered.
    const topic = this.#topics.get(name) ?? new Topic(this.#runtime, name, this.#listenersOf(name));
    return topic.raise(payload, parent);
  }

  /** Whether a feature set handles events of this name. */
  handles(name: string): boolean {
    return this.#topics.get(name)?.audience.isEmpty === false;
  }

  /** Listens to the events of one name, or with undefined to all, until the returned function is called. */
  subscribe(name: string | undefined, listener: Listener): () => void {
    const subscription = { name, listener };
    const update = (): void => {
      for (const topic of this.#topics.values()) topic.listeners = this.#listenersOf(topic.name);
    };
    this.#subscriptions.add(subscription);
    update();
    return () => {
      this.#subscriptions.delete(subscription);
      update();
    };
  }

  topic(name: string): Topic {
    if (!this.#topics.has(name))
      this.#topics.set(name, new Topic(this.#runtime, name, this.#listenersOf(name)));
    return this.#topics.get(name)!;
  }

  #listenersOf(name: string): Listener[] {
    const wanted = [...this.#subscriptions].filter((each) => each.name === undefined || each.name === name);
    return wanted.map(({ listener }) => listener);
  }
}
