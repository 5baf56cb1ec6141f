import type { Domain } from "../../vm/index.ts";

export const templates: Domain = { name: "templates" };
