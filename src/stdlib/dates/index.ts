/** Dates, lengths of time, ranges and recurrences. */
import type { Domain } from "../../vm/index.ts";
import { ACTIONS } from "./actions.ts";
import { duration, now } from "./clock.ts";
import { QUALIFIERS } from "./qualifiers.ts";

export const dates: Domain = {
  name: "dates",
  actions: ACTIONS,
  qualifiers: QUALIFIERS,
  objects: [now, duration],
};
