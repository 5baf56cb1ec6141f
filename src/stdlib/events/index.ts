/** Raising events, and the feature sets that hear them. */
import type { Domain } from "../../vm/index.ts";
import { handler } from "./bus.ts";
import { emit } from "./emit.ts";

export const events: Domain = { name: "events", actions: [emit], triggers: [handler] };
