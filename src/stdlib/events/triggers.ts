import type { Trigger } from "../../vm/index.ts";
import type { Guarded } from "./audience.ts";
import { type Guard, parseGuards } from "./guards.ts";
import { warnIfMisspelt } from "./misspelling.ts";

export type Subscription = Guarded & { readonly event: string };

export const TRANSITION_EVENT = "StateTransition";

export const handler: Trigger<Subscription> = {
  name: "events.handler",
  summary: "Runs for each event of that name; a guard in angle brackets, or a `when`, picks among them.",
  example: "(Charge Fee: ShipDocked Handler<berth:north,east>)",
  inputs: ["event"],
  guardInput: "event",
  general: true,
  match(header, project) {
    const event = /^(.+) Handler$/.exec(header.activity)?.[1];
    if (event === undefined) return undefined;
    warnIfMisspelt(header, project, event, "Emit");
    return { event, guards: parseGuards(header, project) };
  },
};

/** The two states in `moored_to_sailing`. */
export function statesIn(transition: string | undefined): [from: string, to: string] | undefined {
  const states = transition?.split("_to_").map((state) => state.trim());
  return states?.length === 2 && !states.includes("") ? [states[0], states[1]] : undefined;
}

export const stateObserver: Trigger<Subscription> = {
  name: "events.transition",
  summary: "Runs when `Accept` changes that field; a transition in angle brackets picks one change.",
  example: "(Log Departure: status StateObserver<moored_to_sailing>)",
  inputs: ["transition", "event"],
  guardInput: "transition",
  match(header, project) {
    const match = /^(?:(.+) )?StateObserver$/.exec(header.activity);
    if (!match) return undefined;
    const states = statesIn(header.guard);
    if (header.guard !== undefined && !states)
      project.error(
        `"${header.guard}" is not a transition`,
        project.placeOf(header),
        "write the two states as <moored_to_sailing>",
      );
    const wanted = { fieldName: match[1], fromState: states?.[0], toState: states?.[1] };
    const guards = Object.entries(wanted).flatMap(([key, value]): Guard[] =>
      value === undefined ? [] : [{ path: [key], values: [value.toLowerCase()] }],
    );
    return { event: TRANSITION_EVENT, guards };
  },
};
