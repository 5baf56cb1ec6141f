import type { Domain } from "../../vm/index.ts";

export const http: Domain = { name: "http" };
