import type { Domain } from "../../vm/index.ts";

export const plugins: Domain = { name: "plugins" };
