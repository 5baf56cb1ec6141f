import type { Domain } from "../../vm/index.ts";

export const sockets: Domain = { name: "sockets" };
