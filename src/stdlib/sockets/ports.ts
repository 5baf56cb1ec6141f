/** The process's listening TCP sockets, which pass from an image to the one that replaces it without closing. */
import { once } from "node:events";
import { type AddressInfo, createServer, type Server, type ServerOpts, type Socket } from "node:net";

export interface Tenant {
  accept(socket: Socket): void;
  report(error: unknown): void;
}

interface Port {
  readonly server: Server;
  readonly wanted: number;
  readonly host: string | undefined;
  /** The first takes the connections. */
  readonly tenants: Tenant[];
}

/** Reached through `runtime.lasting(Ports)`. */
export class Ports {
  readonly #open = new Set<Port>();

  /** Gives the port's number. Where another tenant listens there, this one waits behind it. */
  async listen(
    tenant: Tenant,
    wanted: number,
    host: string | undefined,
    options: ServerOpts,
  ): Promise<number> {
    let port = [...this.#open].find(
      (open) => open.wanted === wanted && open.host === host && !open.tenants.includes(tenant),
    );
    if (port) port.tenants.push(tenant);
    else {
      const tenants = [tenant];
      const server = createServer(options, (socket) => tenants[0].accept(socket));
      await once(server.listen({ port: wanted, host }), "listening");
      server.on("error", (error) => tenants[0]?.report(error));
      this.#open.add((port = { server, wanted, host, tenants }));
    }
    return (port.server.address() as AddressInfo).port;
  }

  /** A socket closes when its last tenant has left. */
  leave(tenant: Tenant): void {
    for (const port of this.#open) {
      const { tenants, server } = port;
      if (tenants.includes(tenant)) tenants.splice(tenants.indexOf(tenant), 1);
      if (tenants.length > 0) continue;
      server.close();
      this.#open.delete(port);
    }
  }
}
