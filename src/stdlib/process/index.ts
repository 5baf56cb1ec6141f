import type { Domain } from "../../vm/index.ts";

export const process: Domain = { name: "process" };
