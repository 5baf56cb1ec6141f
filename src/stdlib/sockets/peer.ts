/** One TCP connection. Its handlers run one event at a time, and nothing is read while one of them waits. */
import { isUtf8 } from "node:buffer";
import type { Socket } from "node:net";
import { StringDecoder } from "node:string_decoder";
import {
  type Awaitable,
  Fault,
  type FeatureSet,
  fieldOf,
  GRACE_MS,
  Native,
  peek,
  recordOf,
  type RecordValue,
  runHandlers,
  type Value,
} from "../../vm/index.ts";
import { networkCause } from "./causes.ts";
import {
  type Audience,
  type Connection,
  type Connections,
  MAX_UNSENT_BYTES,
  type Message,
} from "./connections.ts";
import type { SocketEvent } from "./handlers.ts";

export type Handlers = Readonly<Record<SocketEvent, readonly FeatureSet<unknown>[]>>;

/** With this much unsent, a `Send` waits. */
const BACKLOG_BYTES = 1024 * 1024;
/** How long a peer with a backlog may read nothing at all. */
const STALL_MS = 30_000;
/** How long the other side has to close in its turn; closing sooner could discard what it has not read. */
const LINGER_MS = 250;
/** How long shutdown waits for a client of the server to take what is left. */
const FAREWELL_MS = 1000;

/** What arrived. A text that holds a JSON record has that record's fields too. */
class Packet extends Native {
  readonly #fields: RecordValue;

  constructor(fields: RecordValue) {
    super();
    this.#fields = fields;
  }

  get typeName(): string {
    return "Packet";
  }

  toData(): Value {
    return this.#fields;
  }

  override field(key: string): Value | undefined {
    return (
      fieldOf(this.#fields, key === "text" ? "message" : key) ?? peek(fieldOf(this.#fields, "message"), key)
    );
  }
}

export class Peer implements Connection {
  readonly id: string;
  readonly audience: Audience | undefined;
  /** Settles when it has closed and its handlers have ended. */
  readonly ended: Promise<void>;
  readonly #socket: Socket;
  readonly #handlers: Handlers;
  readonly #facts: Record<string, Value>;
  readonly #connection: RecordValue;
  readonly #decoder = new StringDecoder();
  readonly #closed: Promise<void>;
  #turn: Promise<void> | undefined;
  #caughtUp: Promise<void> | undefined;
  #reason = "connection closed";
  #muted = false;

  constructor(socket: Socket, audience: Audience | undefined, connections: Connections, handlers: Handlers) {
    this.#socket = socket;
    this.audience = audience;
    this.#handlers = handlers;
    const id = (this.id = connections.add(this));
    const host = socket.remoteAddress?.replace(/^::ffff:/, "") ?? "";
    const remoteAddress = `${host.includes(":") ? `[${host}]` : host}:${socket.remotePort}`;
    this.#facts = { connectionId: id, connection: id, remoteAddress, localPort: socket.localPort ?? null };
    this.#connection = recordOf({ id, remoteAddress });
    socket.on("error", (error) => (this.#reason = networkCause(error)));
    socket.on("timeout", () => this.#dropSlowReader());
    this.#closed = new Promise((resolve) => socket.once("close", () => resolve()));
    this.ended = this.#closed.then(() => {
      connections.remove(id);
      return this.#inTurn(() =>
        this.#raise("disconnect", recordOf({ ...this.#facts, reason: this.#reason })),
      );
    });
  }

  begin(): void {
    void this.#inTurn(() => this.#raise("connect", recordOf(this.#facts)));
    this.#socket.on("data", (bytes) => void this.#inTurn(() => this.#receive(bytes)));
    this.#socket.on("end", () => void this.#inTurn(() => this.close()));
  }

  send(message: Message): Awaitable<void> {
    const socket = this.#socket;
    if (!socket.writable) return undefined;
    if (socket.writableLength > MAX_UNSENT_BYTES) return this.#dropSlowReader();
    socket.write(typeof message === "string" ? Buffer.from(message) : message);
    if (socket.writableLength < BACKLOG_BYTES) return undefined;
    return (this.#caughtUp ??= this.#catchUp());
  }

  close(): void {
    const socket = this.#socket;
    if (!socket.writable) return;
    socket.setTimeout(STALL_MS);
    socket.end(() => setTimeout(() => socket.destroy(), LINGER_MS).unref());
  }

  /** Raises no more events. */
  mute(): void {
    this.#muted = true;
  }

  /** Closes it for a shutdown, which waits only so long. */
  async abandon(): Promise<void> {
    this.mute();
    this.close();
    this.#socket.resume();
    const timer = setTimeout(() => this.#socket.destroy(), this.audience ? FAREWELL_MS : GRACE_MS);
    await this.#closed;
    clearTimeout(timer);
  }

  #receive(buffer: Buffer): Awaitable<void> {
    if (this.#handlers.data.length === 0 || this.#socket.writableEnded) return undefined;
    // The decoder holds back half a character, so `message` is for text and `data` is exact.
    const message = this.#decoder.write(buffer);
    const data = isUtf8(buffer) ? buffer.toString() : buffer;
    return this.#raise("data", new Packet(recordOf({ ...this.#facts, message, data, buffer })));
  }

  #raise(kind: SocketEvent, event: Value): Awaitable<void> {
    if (this.#muted) return undefined;
    return runHandlers(this.#handlers[kind], { event, packet: event, connection: this.#connection });
  }

  #inTurn(work: () => Awaitable<void>): Awaitable<void> {
    const turn = this.#turn ? this.#turn.then(work) : work();
    if (!turn) return undefined;
    this.#turn = turn;
    this.#socket.pause();
    return turn.then(() => {
      if (this.#turn !== turn) return;
      this.#turn = undefined;
      this.#socket.resume();
    });
  }

  #catchUp(): Promise<void> {
    const socket = this.#socket;
    socket.setTimeout(STALL_MS);
    return new Promise((resolve) => {
      const done = (): void => {
        socket.off("drain", done).off("close", done);
        if (socket.writable) socket.setTimeout(0);
        this.#caughtUp = undefined;
        resolve();
      };
      socket.on("drain", done).on("close", done);
    });
  }

  #dropSlowReader(): void {
    this.#socket.destroy(new Fault("it read too slowly"));
  }
}
