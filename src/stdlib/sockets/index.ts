/** TCP, and the verbs that every kind of connection and service shares. */
import type { Domain } from "../../vm/index.ts";
import { joinReplicas } from "../repositories/location.ts";
import { connect, startServer, stopServer } from "./endpoints.ts";
import { socketHandler } from "./handlers.ts";
import { broadcast, close, send } from "./messages.ts";
import { listen, start, stop } from "./services.ts";

export const sockets: Domain = {
  name: "sockets",
  actions: [startServer, stopServer, connect, send, broadcast, close, start, stop, listen],
  triggers: [socketHandler],
  start: joinReplicas,
};
