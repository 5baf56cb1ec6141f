import type { Domain } from "../../vm/index.ts";

export const repositories: Domain = { name: "repositories" };
