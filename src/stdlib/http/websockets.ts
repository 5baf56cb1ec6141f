/** The open WebSockets of a site, and the feature sets that handle them. */
import type { Socket } from "node:net";
import { type WebSocket, WebSocketServer } from "ws";
import { type FeatureSet, recordOf, runHandlers, type Value } from "../../vm/index.ts";
import { Moment } from "../dates/moment.ts";
import { Connections, MAX_UNSENT_BYTES, type Message } from "../sockets/connections.ts";
import type { Exchange } from "./exchange.ts";
import { INPUTS } from "./inputs.ts";
import type { Site } from "./site.ts";
import { type WebSocketEvent, websocketTrigger } from "./triggers.ts";

const GOING_AWAY = 1001;
/** How long a client has to answer the closing frame at a shutdown. */
const FAREWELL_MS = 1000;
/** While this many of a client's messages are being handled, no more of them are read. */
const MAX_RUNNING = 64;
/** A client that has not been heard from one ping to the next is dropped. */
const PING_MS = 30_000;

interface Client {
  readonly id: string;
  readonly connection: Value;
  readonly peer: WebSocket;
  running: number;
  wasHeard: boolean;
  /** Why this side ended the connection. */
  reason?: string;
}

export class WebSockets {
  readonly #site: Site;
  readonly #server: WebSocketServer;
  readonly #connections: Connections;
  readonly #handlers: Record<WebSocketEvent, FeatureSet<WebSocketEvent>[]>;
  readonly #clients = new Set<Client>();
  readonly #pinging = setInterval(() => this.#ping(), PING_MS).unref();
  #closed: (() => void) | undefined;

  constructor(site: Site) {
    const handlers = site.runtime.triggeredBy(websocketTrigger);
    const of = (event: WebSocketEvent): FeatureSet<WebSocketEvent>[] =>
      handlers.filter(({ settings }) => settings === event);
    this.#site = site;
    this.#connections = site.runtime.service(Connections);
    this.#handlers = { connect: of("connect"), message: of("message"), disconnect: of("disconnect") };
    this.#server = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      handleProtocols: () => false,
      // To the library, 0 is no limit.
      maxPayload: site.server.settings.maxBodySize || 1,
    });
  }

  connect(exchange: Exchange, socket: Socket, head: Buffer): void {
    if (this.#site.isClosing) socket.destroy();
    else this.#server.handleUpgrade(exchange.request, socket, head, (peer) => this.#open(peer, exchange));
  }

  async close(): Promise<void> {
    for (const client of this.#clients)
      client.peer.close(GOING_AWAY, (client.reason = "the server is shutting down"));
    const timer = setTimeout(() => this.abort(), FAREWELL_MS);
    if (this.#clients.size > 0) await new Promise<void>((resolve) => (this.#closed = resolve));
    clearTimeout(timer);
    this.abort();
  }

  abort(): void {
    clearInterval(this.#pinging);
    for (const client of this.#clients) drop(client, "the server is shutting down");
  }

  #ping(): void {
    for (const client of this.#clients) {
      // While reading is paused, its answer cannot be heard.
      if (!client.wasHeard && !client.peer.isPaused) drop(client, "the client does not answer pings");
      else client.peer.ping();
      client.wasHeard = client.peer.isPaused;
    }
  }

  #open(peer: WebSocket, exchange: Exchange): void {
    const { path, remoteAddress } = exchange;
    const id = this.#connections.add({
      audience: "websocket",
      send: (message) => send(client, message),
      close: () => peer.close(1000),
    });
    const client: Client = {
      id,
      connection: recordOf({ id, path, remoteAddress }),
      peer,
      running: 0,
      wasHeard: true,
    };
    this.#clients.add(client);
    for (const sign of ["message", "ping", "pong"]) peer.on(sign, () => (client.wasHeard = true));
    peer.on("message", (bytes: Buffer, isBinary) => {
      const message = bytes.toString();
      this.#raise("message", client, isBinary ? { message, bytes } : { message });
    });
    peer.on("error", ({ message }) => (client.reason ??= message));
    peer.on("close", (_code, reason) => this.#close(client, reason.toString()));
    this.#raise("connect", client, { id, path, remoteAddress, request: INPUTS.request(exchange) });
  }

  #close(client: Client, reason: string): void {
    this.#clients.delete(client);
    this.#connections.remove(client.id);
    this.#raise("disconnect", client, { reason: client.reason ?? (reason || "connection closed") });
    if (this.#clients.size === 0) this.#closed?.();
  }

  #raise(kind: WebSocketEvent, client: Client, fields: Record<string, Value>): void {
    if (this.#handlers[kind].length === 0) return;
    const { id: connectionId, connection, peer } = client;
    const timestamp = Moment.now();
    const waiting = runHandlers(this.#handlers[kind], {
      event: recordOf({ connectionId, connection, timestamp, ...fields }),
      connection,
      "websocket-connection": connection,
      "websocket-message":
        kind === "message" ? recordOf({ text: fields.message, connectionId, timestamp }) : undefined,
    });
    if (!waiting) return;
    if (++client.running >= MAX_RUNNING) peer.pause();
    void waiting.then(() => --client.running === MAX_RUNNING - 1 && peer.resume());
  }
}

function send(client: Client, message: Message): void {
  if (client.peer.bufferedAmount <= MAX_UNSENT_BYTES) client.peer.send(message);
  else drop(client, "the client does not read its messages");
}

function drop(client: Client, reason: string): void {
  client.reason ??= reason;
  client.peer.terminate();
}
