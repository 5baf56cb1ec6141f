/** Servers and clients on the loopback interface, closed when the test ends. */
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import {
  type AddressInfo,
  connect,
  createServer as createTcpServer,
  type Server,
  type Socket,
} from "node:net";
import { buffer } from "node:stream/consumers";
import { onTestFinished, vi } from "vitest";

/** Retries assertions until they hold. */
export function eventually<T>(check: () => T) {
  return vi.waitFor(check, { timeout: 30_000, interval: 10 });
}

/** Gives the free port that it took. */
export async function listening(server: Server) {
  const sockets = new Set<Socket>();
  server.on("connection", (socket) => sockets.add(socket.on("error", () => undefined)));
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return (server.address() as AddressInfo).port;
}

/** A port on which a server has just stopped listening. */
export async function closedPort() {
  const server = createTcpServer();
  const port = await listening(server);
  await once(server.close(), "close");
  return port;
}

type Received = IncomingMessage & { body: Buffer };

/** An HTTP server that keeps the requests that it gets. */
export async function stubServer(answer: (request: Received, response: ServerResponse) => unknown) {
  const requests: Received[] = [];
  const server = createServer((request, response) => {
    void buffer(request).then((body) => {
      requests.push(Object.assign(request, { body }));
      answer(requests.at(-1)!, response);
    });
  });
  const port = await listening(server);
  return { url: `http://127.0.0.1:${port}`, port, requests, server };
}

/** A TCP client that keeps what it receives. */
export async function dial(port: number) {
  const socket = connect(port, "127.0.0.1");
  onTestFinished(() => void socket.destroy());
  const chunks: Buffer[] = [];
  socket.on("data", (chunk) => chunks.push(chunk));
  const closed = new Promise((done) => socket.on("error", () => undefined).on("close", done));
  await once(socket, "connect");
  return { socket, closed, bytes: () => Buffer.concat(chunks), text: () => Buffer.concat(chunks).toString() };
}
