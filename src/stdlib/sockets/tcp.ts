/** An application's TCP servers and the connections that it opens. */
import { once } from "node:events";
import { createConnection, type Socket } from "node:net";
import { Fault, type Runtime, type Task } from "../../vm/index.ts";
import { Connections } from "./connections.ts";
import { networkCause } from "./causes.ts";
import { socketHandler, type SocketEvent } from "./handlers.ts";
import { type Handlers, Peer } from "./peer.ts";
import { Ports, type Tenant } from "./ports.ts";

const CONNECT_SECONDS = 30;
/** A peer that has finished sending still gets its answers. */
const SOCKET_OPTIONS = { allowHalfOpen: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: 60_000 };

export class Tcp {
  readonly #runtime: Runtime;
  readonly #handlers: Handlers;
  readonly #tenant: Tenant = {
    accept: (socket) => this.#adopt(socket, true).begin(),
    report: (error) => this.#runtime.report(error),
  };
  /** While it serves, the function that says that its servers will raise no more events. */
  #release: (() => void) | undefined;
  readonly #peers = new Set<Peer>();

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    const all = runtime.triggeredBy(socketHandler);
    const of = (event: SocketEvent): Handlers[SocketEvent] =>
      all.filter(({ settings }) => settings === event);
    this.#handlers = { connect: of("connect"), data: of("data"), disconnect: of("disconnect") };
    runtime.lifecycle.onStop(() => {
      this.#closeServers();
      for (const peer of this.#peers) peer.mute();
    });
    // Connections stay open until now, so that Application-End can say goodbye.
    runtime.lifecycle.onClose(() => {
      this.#closeServers();
      return Promise.all([...this.#peers].map((peer) => peer.abandon()));
    });
  }

  /** Gives the port that it listens on. */
  async serve(port: number, host: string | undefined): Promise<number> {
    try {
      const bound = await this.#runtime.lasting(Ports).listen(this.#tenant, port, host, SOCKET_OPTIONS);
      this.#release ??= this.#runtime.lifecycle.addSource();
      return bound;
    } catch (error) {
      throw new Fault(`cannot listen on port ${port}: ${networkCause(error)}`);
    }
  }

  stopServing(): void {
    this.#closeServers();
    for (const peer of this.#peers) if (peer.audience) peer.close();
  }

  /** Gives the connection's id. */
  async connect(task: Task, host: string, port: number): Promise<string> {
    const socket = createConnection({ ...SOCKET_OPTIONS, host, port });
    const giveUp = (): void => void socket.destroy(new Fault(`no answer within ${CONNECT_SECONDS} seconds`));
    const timer = setTimeout(giveUp, CONNECT_SECONDS * 1000);
    const release = task.onEnd(() => {
      clearTimeout(timer);
      if (socket.connecting) giveUp();
    });
    try {
      await once(socket, "connect");
    } catch (error) {
      throw new Fault(`${host}:${port}: ${networkCause(error)}`);
    } finally {
      release();
    }
    const peer = this.#adopt(socket, false);
    // The statement binds the id first, since the handlers may read that variable.
    setImmediate(() => peer.begin());
    return peer.id;
  }

  #adopt(socket: Socket, accepted: boolean): Peer {
    const connections = this.#runtime.service(Connections);
    const peer = new Peer(socket, accepted ? "socket" : undefined, connections, this.#handlers);
    const release = this.#runtime.lifecycle.addSource();
    this.#peers.add(peer);
    void peer.ended.then(() => {
      this.#peers.delete(peer);
      release();
    });
    return peer;
  }

  #closeServers(): void {
    this.#runtime.lasting(Ports).leave(this.#tenant);
    this.#release?.();
    this.#release = undefined;
  }
}
