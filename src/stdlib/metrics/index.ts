import type { Domain } from "../../vm/index.ts";

export const metrics: Domain = { name: "metrics" };
