/** The open connections of every kind, which `Send`, `Broadcast` and `Close` act on. */
import type { Awaitable } from "../../vm/index.ts";

/** Who a `Broadcast` reaches: the TCP server's clients, the WebSocket clients, or the readers of server-sent events. */
export type Audience = "socket" | "websocket" | "event-stream";

export type Message = string | Uint8Array;

/** A peer that leaves this much unread is disconnected, so that it cannot fill the server's memory. */
export const MAX_UNSENT_BYTES = 8 * 1024 * 1024;

export interface Connection {
  /** Undefined for a connection that the application opened itself. */
  readonly audience: Audience | undefined;
  /** Never throws. A promise asks a `Send` to wait until the peer has caught up; a `Broadcast` never waits. */
  send(message: Message): Awaitable<void>;
  /** Closes it once what was sent has been delivered. */
  close(): void;
}

/** A message on its way, as plain data. */
export interface Delivery {
  /** An audience, or the id of one connection. */
  readonly to: string;
  readonly message: Message;
  /** The id of a connection to leave out. */
  readonly except?: string;
}

/** A UUID of version 8, which tells it from the id of a stored record. */
const ID = /^[\dA-F]{8}-[\dA-F]{4}-8[\dA-F]{3}-[\dA-F]{4}-[\dA-F]{12}$/;

/** Whether a text has the form of a connection's id, open or not. */
export function isConnectionId(text: string): boolean {
  return ID.test(text);
}

/** Reached through `runtime.service(Connections)`. */
export class Connections {
  /**
   * Where there are other replicas: takes each broadcast, and each message for a connection that is not here.
   * The other replicas hand it to their own `deliver`.
   */
  relay: ((delivery: Delivery) => void) | undefined;
  readonly #open = new Map<string, Connection>();

  /** Gives the connection its id, which is unique among replicas too. Call `remove` when it has closed. */
  add(connection: Connection): string {
    const random = crypto.randomUUID().toUpperCase();
    const id = `${random.slice(0, 14)}8${random.slice(15)}`;
    this.#open.set(id, connection);
    return id;
  }

  remove(id: string): void {
    this.#open.delete(id);
  }

  get(id: string): Connection | undefined {
    return this.#open.get(id);
  }

  count(audience: Audience): number {
    let count = 0;
    for (const connection of this.#open.values()) if (connection.audience === audience) count++;
    return count;
  }

  /** Sends to this replica's connections and, through the relay, to those of the others. */
  publish(delivery: Delivery): void {
    this.deliver(delivery);
    this.relay?.(delivery);
  }

  /** Sends to this replica's connections alone. */
  deliver({ to, message, except }: Delivery): void {
    if (isConnectionId(to)) return void this.#open.get(to)?.send(message);
    for (const [id, connection] of this.#open)
      if (connection.audience === to && id !== except) void connection.send(message);
  }
}
