/** Raising events, and the feature sets that hear them. */
import type { Domain } from "../../vm/index.ts";
import { accept } from "./accept.ts";
import { emit } from "./emit.ts";
import { notify } from "./notify.ts";
import { schedule } from "./schedule.ts";
import { handler, stateObserver } from "./triggers.ts";

export const events: Domain = {
  name: "events",
  actions: [emit, notify, accept, schedule],
  triggers: [handler, stateObserver],
  async start(runtime) {
    const { record, replay } = runtime.flags;
    if (typeof record !== "string" && typeof replay !== "string") return;
    const recording = await import("./recording.ts");
    // Reading comes first, since both may name one file.
    if (typeof replay === "string") recording.replay(runtime, replay);
    if (typeof record === "string") recording.record(runtime, record);
  },
};
