/** A listening socket and its connections, which outlive a site when one image replaces another. */
import { createServer, type IncomingMessage, type Server } from "node:http";
import { type AddressInfo, Server as NetServer, type Socket } from "node:net";
import { Fault, GRACE_MS, reasonOf } from "../../vm/index.ts";
import type { Site } from "./site.ts";

/** Longer than the minute for which load balancers keep an idle connection, so that they are the ones to close it. */
const KEEP_ALIVE_MS = 72_000;
const HEADERS_MS = 60_000;
const REQUEST_MS = 300_000;

export class Listener {
  readonly #server: Server;
  readonly #wanted: { readonly host: string; readonly port: number };
  readonly #sockets = new Set<Socket>();
  /** The first serves. The socket closes when the last has left. */
  #sites: Site[];
  #serving: Site;
  #address!: AddressInfo;

  private constructor(host: string, port: number, site: Site) {
    this.#wanted = { host, port };
    this.#sites = [(this.#serving = site)];
    const limits = {
      keepAliveTimeout: KEEP_ALIVE_MS,
      headersTimeout: HEADERS_MS,
      requestTimeout: REQUEST_MS,
    };
    this.#server = createServer(limits, (request, response) => this.#serving.handle(request, response, false))
      .on("checkContinue", (request, response) => this.#serving.handle(request, response, true))
      .on("upgrade", (request, socket: Socket, head) => {
        if (this.#serving.upgrade(request, socket, head)) this.#sockets.delete(socket);
        else this.#withoutUpgrade(request, socket, head);
      })
      .on("connection", (socket: Socket) => {
        if (this.#sockets.has(socket)) return;
        this.#sockets.add(socket);
        socket.once("close", () => this.#sockets.delete(socket));
      });
  }

  static async open(host: string, port: number, site: Site): Promise<Listener> {
    const listener = new Listener(host, port, site);
    const server = listener.#server;
    await new Promise<void>((resolve, reject) => {
      server.on("error", (error) =>
        server.listening
          ? listener.#serving.runtime.report(error)
          : reject(new Fault(refusal(error, host, port))),
      );
      server.listen({ host: host || undefined, port, backlog: 4096 }, resolve);
    });
    listener.#address = server.address() as AddressInfo;
    return listener;
  }

  get port(): number {
    return this.#address.port;
  }

  get url(): string {
    const { address, port } = this.#address;
    return `http://${/^[:0.]+$/.test(address) ? "localhost" : address.includes(":") ? `[${address}]` : address}:${port}`;
  }

  isFor(host: string, port: number): boolean {
    return host === this.#wanted.host && (port === this.#wanted.port || port === this.port);
  }

  /** Keeps the socket open for a site that is not ready yet. */
  standBy(site: Site): this {
    this.#sites.push(site);
    return this;
  }

  serve(site: Site): void {
    this.#sites = [site, ...this.#sites.filter((other) => other !== site)];
    this.#serving = site;
  }

  /** Settles when the site's requests have been answered and, if it was the last, every connection has closed. */
  async leave(site: Site): Promise<void> {
    const isLast = this.#remove(site);
    const timer = setTimeout(() => this.abandon(site), GRACE_MS).unref();
    const drained = site.close(isLast);
    if (isLast) {
      // The HTTP server's own close cuts off responses that are still being written, and waits for silent clients.
      const closed = new Promise((resolve) => NetServer.prototype.close.call(this.#server, resolve));
      // The feature set that stopped the server may be about to answer.
      await Promise.resolve();
      const busy = site.busySockets();
      for (const socket of this.#sockets) if (!busy.has(socket)) socket.destroySoon();
      await drained;
      for (const socket of this.#sockets) socket.destroySoon();
      await closed;
    }
    await drained;
    clearTimeout(timer);
  }

  /** Cuts off whatever is left of the site. */
  abandon(site: Site): void {
    site.abort();
    if (!this.#remove(site)) return;
    this.#server.close();
    for (const socket of this.#sockets) socket.destroy();
  }

  /** Whether no site is left. */
  #remove(site: Site): boolean {
    this.#sites = this.#sites.filter((other) => other !== site);
    this.#serving = this.#sites[0] ?? this.#serving;
    return this.#sites.length === 0;
  }

  /** Some clients offer HTTP/2 with every request. Node has let go of the connection by now, so it starts again. */
  #withoutUpgrade(
    { method, url, httpVersion, rawHeaders }: IncomingMessage,
    socket: Socket,
    head: Buffer,
  ): void {
    let lines = `${method} ${url} HTTP/${httpVersion}\r\n`;
    for (let at = 0; at < rawHeaders.length; at += 2)
      if (rawHeaders[at].toLowerCase() !== "upgrade") lines += `${rawHeaders[at]}: ${rawHeaders[at + 1]}\r\n`;
    socket.unshift(Buffer.concat([Buffer.from(`${lines}\r\n`, "latin1"), head]));
    this.#server.emit("connection", socket);
  }
}

function refusal(error: NodeJS.ErrnoException, host: string, port: number): string {
  switch (error.code) {
    case "EADDRINUSE":
      return `port ${port} is already in use; stop what is using it, or choose another with --port`;
    case "EACCES":
      return `this user may not listen on port ${port}; choose another with --port`;
    case "EADDRNOTAVAIL":
    case "ENOTFOUND":
    case "EAI_AGAIN":
      return `${host} is not an address of this machine; choose another with --host`;
    default:
      return `cannot listen on port ${port}: ${reasonOf(error)}`;
  }
}
