import type { Domain } from "../../vm/index.ts";

export const testing: Domain = { name: "testing" };
