import type { Domain } from "../../vm/index.ts";

export const services: Domain = { name: "services" };
