import type { Domain } from "../../vm/index.ts";

export const client: Domain = { name: "client" };
