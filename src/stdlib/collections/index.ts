import type { Domain } from "../../vm/index.ts";

export const collections: Domain = { name: "collections" };
