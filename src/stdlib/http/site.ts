/** What one application answers on the HTTP port. */
import { type IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { handleCors } from "h3";
import type { Runtime } from "../../vm/index.ts";
import type { Contract } from "../contract/model.ts";
import { Schemas } from "../contract/schemas.ts";
import { Exchange } from "./exchange.ts";
import { answerProbe, Traffic } from "./probes.ts";
import { Route } from "./route.ts";
import { patternOf, Router } from "./routing.ts";
import type { HttpServer } from "./server.ts";
import { isLoose } from "./settings.ts";
import { WebSocketEndpoints } from "./upgrades.ts";

export class Site {
  readonly runtime: Runtime;
  readonly server: HttpServer;
  readonly contract: Contract;
  /** Undefined where the contract only routes. */
  readonly schemas: Schemas | undefined;
  readonly traffic = new Traffic();
  /** Whether it has been told to stop. */
  isClosing = false;
  /** Whether the port closes with it, so that no connection may be kept. */
  isLast = false;
  readonly #routes = new Router();
  readonly #otherMethods = new Router();
  readonly #endpoints: WebSocketEndpoints;
  /** The exchanges that have had to wait for something, and are not answered yet. */
  readonly #waiting = new Set<Exchange>();
  #drained: (() => void) | undefined;

  private constructor(runtime: Runtime, server: HttpServer, contract: Contract) {
    this.runtime = runtime;
    this.server = server;
    this.contract = contract;
    this.schemas = isLoose(runtime) ? undefined : runtime.service(Schemas);
    this.#endpoints = new WebSocketEndpoints(this);
  }

  static async of(runtime: Runtime, server: HttpServer, contract: Contract): Promise<Site> {
    const site = new Site(runtime, server, contract);
    const routes = contract.operations.map((operation) => new Route(site, operation));
    // Existing clients leave out the path of the contract's server, and generated ones include it.
    for (const base of new Set(["", contract.basePath])) site.#mount(base, routes);
    await Promise.all(routes.map((route) => route.load()));
    return site;
  }

  #mount(base: string, routes: readonly Route[]): void {
    const paths = new Map<string, Route[]>();
    for (const route of routes) {
      const pattern = patternOf(route.operation.path);
      paths.set(pattern, [...(paths.get(pattern) ?? []), route]);
      this.#endpoints.add(base, route);
    }
    for (const siblings of paths.values()) {
      const methods = new Map(siblings.map((route) => [route.operation.method, route]));
      if (methods.has("GET") && !methods.has("HEAD")) methods.set("HEAD", methods.get("GET")!);
      const path = base + siblings[0].operation.path;
      for (const [method, route] of methods)
        this.#routes.add(method, path, (exchange) => route.serve(exchange));
      const allowed = [...methods.keys()].sort().join(", ");
      this.#otherMethods.add("", path, (exchange) => {
        exchange.setHeader("Allow", allowed);
        if (exchange.request.method === "OPTIONS") exchange.send(204);
        else exchange.refuse(405, "Method Not Allowed");
      });
    }
  }

  /** `expectsContinue`: the client holds its body back until it is asked for it. */
  handle(request: IncomingMessage, response: ServerResponse, expectsContinue: boolean): void {
    const exchange = new Exchange(this, request, response, expectsContinue);
    try {
      if (this.isClosing) return exchange.refuse(503, "The server is shutting down.");
      if (exchange.settings.cors.length > 0 && isPreflight(exchange)) return exchange.send(204);
      if (answerProbe(exchange) || this.#routes.route(exchange) || this.#otherMethods.route(exchange)) return;
      exchange.refuse(404, "Not Found", { path: exchange.path });
    } catch (error) {
      exchange.fail(error);
    }
  }

  /** Whether the request is for one of its WebSocket endpoints, which then owns the socket. */
  upgrade(request: IncomingMessage, socket: Socket, head: Buffer): boolean {
    if (this.isClosing || request.headers.upgrade?.toLowerCase() !== "websocket") return false;
    const response = new ServerResponse(request);
    response.shouldKeepAlive = false;
    const exchange = new Exchange(this, request, response, false);
    try {
      if (!this.#endpoints.accept(exchange, socket, head)) return false;
    } catch (error) {
      exchange.fail(error);
    }
    socket.on("error", () => socket.destroy());
    if (response.writableEnded) response.once("finish", () => socket.destroySoon()).assignSocket(socket);
    return true;
  }

  hold(exchange: Exchange): void {
    this.#waiting.add(exchange);
  }

  release(exchange: Exchange): void {
    this.#waiting.delete(exchange);
    if (this.#waiting.size === 0) this.#drained?.();
  }

  busySockets(): Set<Socket> {
    return new Set(Array.from(this.#waiting, ({ request }) => request.socket));
  }

  /** Settles when every request has been answered and every WebSocket has closed. */
  async close(isLast: boolean): Promise<void> {
    this.isClosing = true;
    this.isLast = isLast;
    const closed = this.#endpoints.close();
    for (const exchange of this.#waiting) exchange.onShutdown?.();
    if (this.#waiting.size > 0) await new Promise<void>((resolve) => (this.#drained = resolve));
    await closed;
  }

  abort(): void {
    this.isClosing = true;
    this.#endpoints.abort();
    for (const exchange of this.#waiting) exchange.refuse(503, "The server is shutting down.");
  }
}

/** Adds the CORS headers too. Cookies are allowed only from origins that are named. */
function isPreflight(exchange: Exchange): boolean {
  const { cors } = exchange.settings;
  const isOpen = cors.includes("*");
  const options = {
    origin: isOpen ? ("*" as const) : [...cors],
    credentials: !isOpen,
    exposeHeaders: [],
    maxAge: "600",
  };
  const preflight = handleCors(exchange.event, options);
  for (const [name, value] of exchange.event.res.headers) if (value !== "") exchange.setHeader(name, value);
  return preflight !== false;
}
