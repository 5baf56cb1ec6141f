/** Serving the contract over HTTP, with WebSockets on the same port. */
import type { Domain } from "../../vm/index.ts";
import { contractOf } from "../contract/actions.ts";
import { configureServer, contractObject, serverObject, startServer, stopServer } from "./actions.ts";
import { setHeaders } from "./headers.ts";
import { Origins } from "./media.ts";
import { HttpServer } from "./server.ts";
import { routeTrigger, warnOfIdleHandlers, websocketTrigger } from "./triggers.ts";

/** Its resource is `true` where the contract has operations, so that the server starts unasked. */
export const http: Domain<true> = {
  name: "http",
  actions: [startServer, stopServer, configureServer, setHeaders],
  objects: [serverObject, contractObject],
  triggers: [routeTrigger, websocketTrigger],
  gather(project) {
    warnOfIdleHandlers(project);
    return contractOf(project)?.operations.length ? true : undefined;
  },
  capabilities: ({ resources }) => (resources.http === undefined ? [] : ["listen"]),
  start(runtime, hasOperations) {
    const server = runtime.service(HttpServer);
    runtime.service(Origins).isWanted = hasOperations === true;
    runtime.lifecycle.onReady(() => server.ready(hasOperations === true));
    runtime.lifecycle.onStop(() => server.stop());
  },
};
