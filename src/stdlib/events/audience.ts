import { type Awaitable, type FeatureSet, runHandler, type Task, type Value } from "../../vm/index.ts";
import { type Guard, passes } from "./guards.ts";

export type Guarded = { readonly guards: readonly Guard[] };

/** The feature sets that hear one kind of event. Each of their trigger's inputs is bound to the event itself. */
export class Audience {
  readonly #members: { handler: FeatureSet<Guarded>; guards: readonly Guard[] | undefined }[];

  constructor(handlers: readonly FeatureSet<Guarded>[]) {
    this.#members = handlers.map((handler) => {
      const { guards } = handler.settings;
      return { handler, guards: guards.length > 0 ? guards : undefined };
    });
  }

  get isEmpty(): boolean {
    return this.#members.length === 0;
  }

  /** Runs those whose state guards `subject` passes, and waits for any that suspend. */
  deliver(event: Value, subject: Value | undefined, parent: Task | undefined): Awaitable<void> {
    let waiting: Promise<void> | undefined;
    const members = this.#members;
    for (let at = 0; at < members.length; at++) {
      const { handler, guards } = members[at];
      if (guards !== undefined && !passes(guards, subject)) continue;
      const result = runHandler(handler, parent, event, event);
      if (result !== undefined) waiting = both(waiting, result);
    }
    return waiting;
  }
}

export function both(first: Awaitable<void>, second: Promise<void>): Promise<void> {
  return first === undefined ? second : Promise.all([first, second]).then(() => undefined);
}
