/** Which requests may become WebSockets. */
import type { Socket } from "node:net";
import { isUpgrade, type Security } from "../contract/model.ts";
import { type Exchange, Refusal } from "./exchange.ts";
import type { Route } from "./route.ts";
import { Router } from "./routing.ts";
import { requireCredentials } from "./security.ts";
import type { Site } from "./site.ts";
import { websocketTrigger } from "./triggers.ts";
import { badRequest } from "./violations.ts";
import type { WebSockets } from "./websockets.ts";

const USUAL_PATH = "/ws";

export class WebSocketEndpoints {
  readonly #site: Site;
  readonly #declared = new Router();
  /** The endpoint where neither the contract nor a setting names one; "" for none. */
  readonly #impliedPath: string;
  #sockets: Promise<WebSockets> | undefined;

  constructor(site: Site) {
    const { runtime, contract } = site;
    const broadcasts = runtime.image.imports.some(
      ({ name, settings }) => name === "sockets.broadcast" && settings === "websocket",
    );
    const isUsed = broadcasts || runtime.triggeredBy(websocketTrigger).length > 0;
    this.#site = site;
    this.#impliedPath = isUsed && !contract.operations.some(isUpgrade) ? USUAL_PATH : "";
  }

  add(base: string, route: Route): void {
    if (!isUpgrade(route.operation)) return;
    this.#declared.add("GET", base + route.operation.path, (exchange) => {
      const violations = route.admit(exchange);
      if (violations.length > 0) throw badRequest(violations);
    });
  }

  /** False if the request is for no endpoint. Throws a Refusal if it may not connect. */
  accept(exchange: Exchange, socket: Socket, head: Buffer): boolean {
    const { contract } = this.#site;
    if (!this.#declared.route(exchange)) {
      if (exchange.path !== (exchange.settings.websocket || this.#impliedPath)) return false;
      requireCredentials(exchange, contract.security);
    }
    checkOrigin(exchange, exchange.route?.operation.security ?? contract.security);
    this.#sockets ??= import("./websockets.ts").then(({ WebSockets }) => new WebSockets(this.#site));
    this.#sockets
      .then((sockets) => sockets.connect(exchange, socket, head))
      .catch((error: unknown) => {
        this.#site.runtime.report(error);
        socket.destroy();
      });
    return true;
  }

  async close(): Promise<void> {
    await (await this.#sockets)?.close();
  }

  abort(): void {
    void this.#sockets?.then((sockets) => sockets.abort());
  }
}

/** Browsers send a user's cookies with a WebSocket from any page, and apply no CORS to it. */
function checkOrigin({ request, settings: { cors } }: Exchange, security: Security): void {
  const origin = request.headers.origin?.toLowerCase();
  if (origin === undefined || (cors.length === 0 && security.length === 0)) return;
  if (origin.split("://")[1] === request.headers.host?.toLowerCase()) return;
  if (!cors.includes(origin) && !cors.includes("*"))
    throw new Refusal(403, "A page from this origin may not connect.");
}
