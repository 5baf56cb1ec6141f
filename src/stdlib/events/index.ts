import type { Domain } from "../../vm/index.ts";

export const events: Domain = { name: "events" };
