import type { Domain } from "../../vm/index.ts";

export const files: Domain = { name: "files" };
