import type { Domain } from "../../vm/index.ts";

export const contract: Domain = { name: "contract" };
