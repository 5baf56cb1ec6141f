import type { Domain } from "../../vm/index.ts";

export const dates: Domain = { name: "dates" };
