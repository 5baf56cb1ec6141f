/** The open WebSockets of a site, and the feature sets that handle them. */
import type { Socket } from "node:net";
import type { Peer } from "crossws";
import nodeAdapter, { type NodeAdapter } from "crossws/adapters/node";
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

interface Client {
  readonly id: string;
  readonly connection: Value;
  readonly socket: Socket;
  running: number;
  /** Why this side ended the connection. */
  reason?: string;
}

export class WebSockets {
  readonly #site: Site;
  readonly #adapter: NodeAdapter;
  readonly #connections: Connections;
  readonly #handlers: Record<WebSocketEvent, FeatureSet<WebSocketEvent>[]>;
  readonly #arriving = new WeakMap<object, Exchange>();
  readonly #clients = new Map<Peer, Client>();
  #closed: (() => void) | undefined;

  constructor(site: Site) {
    const handlers = site.runtime.triggeredBy(websocketTrigger);
    const of = (event: WebSocketEvent): FeatureSet<WebSocketEvent>[] =>
      handlers.filter(({ settings }) => settings === event);
    this.#site = site;
    this.#connections = site.runtime.service(Connections);
    this.#handlers = { connect: of("connect"), message: of("message"), disconnect: of("disconnect") };
    this.#adapter = nodeAdapter({
      serverOptions: { maxPayload: site.server.settings.maxBodySize },
      hooks: {
        upgrade: (request) => ({ context: { exchange: this.#arriving.get(request) } }),
        open: (peer) => this.#open(peer),
        message: (peer, { rawData }) => this.#receive(peer, rawData as string | Buffer),
        error: (peer, { cause }) => this.#blame(peer, (cause as Error | undefined)?.message),
        close: (peer, { reason }) => this.#close(peer, reason),
      },
    });
  }

  async connect(exchange: Exchange, socket: Socket, head: Buffer): Promise<void> {
    this.#arriving.set(exchange.event.req, exchange);
    await this.#adapter.handleUpgrade(exchange.request, socket, head, exchange.event.req);
  }

  async close(): Promise<void> {
    for (const peer of this.#clients.keys()) this.#dismiss(peer);
    const timer = setTimeout(() => this.abort(), FAREWELL_MS);
    if (this.#clients.size > 0) await new Promise<void>((resolve) => (this.#closed = resolve));
    clearTimeout(timer);
    this.abort();
  }

  abort(): void {
    this.#adapter.closeAll(GOING_AWAY, "", true);
    void this.#adapter.close();
  }

  #dismiss(peer: Peer): void {
    this.#blame(peer, "the server is shutting down");
    peer.close(GOING_AWAY, "the server is shutting down");
  }

  #blame(peer: Peer, reason: string | undefined): void {
    const client = this.#clients.get(peer);
    if (client) client.reason ??= reason;
  }

  #open(peer: Peer): void {
    if (this.#site.isClosing) return peer.terminate();
    const exchange = peer.context.exchange as Exchange;
    const { path, remoteAddress } = exchange;
    const id = this.#connections.add({
      audience: "websocket",
      send: (message) => this.#send(peer, message),
      close: () => peer.close(1000),
    });
    const connection = recordOf({ id, path, remoteAddress });
    const client = { id, connection, socket: exchange.request.socket, running: 0 };
    this.#clients.set(peer, client);
    this.#raise("connect", client, { path, remoteAddress, request: INPUTS.request(exchange) });
  }

  #send(peer: Peer, message: Message): void {
    if ((peer.websocket.bufferedAmount ?? 0) <= MAX_UNSENT_BYTES) return void peer.send(message);
    this.#blame(peer, "the client does not read its messages");
    peer.terminate();
  }

  #receive(peer: Peer, data: string | Buffer): void {
    const client = this.#clients.get(peer);
    const message = data.toString();
    if (client)
      this.#raise("message", client, typeof data === "string" ? { message } : { message, bytes: data });
  }

  #close(peer: Peer, reason: string | undefined): void {
    const client = this.#clients.get(peer);
    if (!client) return;
    this.#clients.delete(peer);
    this.#connections.remove(client.id);
    this.#raise("disconnect", client, { reason: client.reason ?? (reason || "connection closed") });
    if (this.#clients.size === 0) this.#closed?.();
  }

  #raise(kind: WebSocketEvent, client: Client, fields: Record<string, Value>): void {
    if (this.#handlers[kind].length === 0) return;
    const { id: connectionId, connection, socket } = client;
    const timestamp = Moment.now();
    const waiting = runHandlers(this.#handlers[kind], {
      event: recordOf({ connectionId, connection, timestamp, ...fields }),
      connection,
      "websocket-connection": connection,
      "websocket-message":
        kind === "message" ? recordOf({ text: fields.message, connectionId, timestamp }) : undefined,
    });
    if (!waiting) return;
    if (++client.running >= MAX_RUNNING) socket.pause();
    void waiting.then(() => --client.running === MAX_RUNNING - 1 && socket.resume());
  }
}
