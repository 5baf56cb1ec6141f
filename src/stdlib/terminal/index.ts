import type { Domain } from "../../vm/index.ts";

export const terminal: Domain = { name: "terminal" };
