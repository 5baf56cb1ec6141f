/** `Call`, and the services that are built in. */
import type { Domain } from "../../vm/index.ts";
import { BUILT_IN_SERVICES } from "./built-in.ts";
import { call } from "./call.ts";

export const services: Domain = {
  name: "services",
  actions: [call],
  operations: [...new Set([...BUILT_IN_SERVICES.values()].flatMap(({ methods }) => [...methods.values()]))],
};
