import dns from "node:dns";
import type { ServerResponse } from "node:http";
import { createServer, Socket } from "node:net";
import { gzipSync } from "node:zlib";
import { afterEach, expect, test, vi } from "vitest";
import { WebSocketServer } from "ws";
import { Connections } from "../../src/stdlib/sockets/connections.ts";
import { imageOf, launch, run, start } from "../support/application.ts";
import { listening, stubServer } from "../support/loopback.ts";
import { holdClock, reached, releaseClock } from "./held-clock.ts";

afterEach(releaseClock);

const MIB = 2 ** 20;

test.each([
  ["Request", 29_999, "200\n"],
  ["Request", 30_000, "timed out after 30 seconds"],
  ["Probe", 1999, "true\n"],
  ["Probe", 2000, "false\n"],
])("%s with an answer after %i ms gives %j", async (verb, ms, outcome) => {
  let waiting: ServerResponse | undefined;
  const { url } = await stubServer((_request, response) => (waiting = response));
  holdClock();
  const field = verb === "Probe" ? "reachable" : "status";
  const ended = run(start(`${verb} the <r> from "${url}". Log <r: ${field}> to the <console>.`));
  await reached(() => waiting);
  vi.advanceTimersByTime(ms);
  waiting!.end();
  const { stdout, stderr } = await ended;
  expect(stdout + stderr).toContain(outcome);
});

test.each([
  [64 * MIB, "67108864\n"],
  [64 * MIB + 1, "the body is larger than"],
])("an answer that unpacks to %i bytes gives %j", async (size, outcome) => {
  const packed = gzipSync(Buffer.alloc(size, "x"), { level: 1 });
  const { url } = await stubServer((_request, response) =>
    response.writeHead(200, { "content-encoding": "gzip" }).end(packed),
  );
  const { stdout, stderr } = await run(
    start(`Read the <d> from the <url: "${url}">. Log <d: length> to the <console>.`),
  );
  expect(stdout + stderr).toContain(outcome);
});

test.each([
  [16_000, "200\n"],
  [16_384, "the answer's headers are too large"],
])("an answer with a header of %i bytes gives %j", async (size, outcome) => {
  const { url } = await stubServer((_request, response) =>
    response.writeHead(200, { long: "a".repeat(size) }).end(),
  );
  const { stdout, stderr } = await run(
    start(`Request the <r> from "${url}". Log <r: status> to the <console>.`),
  );
  expect(stdout + stderr).toContain(outcome);
});

test.each([
  [29_999, "high"],
  [30_000, "timed out after 30 seconds"],
])("a Stream that is answered after %i ms gives %j", async (ms, outcome) => {
  let waiting: ServerResponse | undefined;
  const { url } = await stubServer((_request, response) => (waiting = response));
  holdClock();
  const { printed } = await launch(
    await imageOf(
      start(
        `Stream the <tide> from "${url}". Keepalive the <application> for the <events>.`,
        "(Note: tide Handler) { Log <event: data> to the <console>. }",
      ),
    ),
  );
  await reached(() => waiting);
  vi.advanceTimersByTime(ms);
  waiting!.write("data: high\n\n");
  await reached(() => printed.stdout + printed.stderr);
  expect(printed.stdout + printed.stderr).toContain(outcome);
});

test("a WebSocket message in a Stream may have 8 MiB", async () => {
  const { server, port } = await stubServer(() => {});
  const sockets = new WebSocketServer({ server });
  const { printed } = await launch(
    await imageOf(
      start(
        `Stream the <tide> from "ws://127.0.0.1:${port}". Keepalive the <application> for the <events>.`,
        "(Note: tide Handler) { Log <event: data.length> to the <console>. }",
      ),
    ),
  );
  await reached(() => sockets.clients.size > 0);
  const [socket] = sockets.clients;
  socket.on("error", () => undefined).send("x".repeat(8 * MIB));
  await reached(() => printed.stdout);
  socket.send("x".repeat(8 * MIB + 1));
  await reached(() => printed.stderr);
  expect(printed.stdout).toBe("8388608\n");
  expect(printed.stderr).toMatch(/Max payload size exceeded|longer than 8388608 bytes/);
});

test.each([
  [29_999, "connected\n"],
  [30_000, "no answer within 30 seconds"],
])("Connect that is held up for %i ms gives %j", async (ms, outcome) => {
  const port = await listening(createServer());
  // Loopback connects at once, so it is the name that takes the time.
  const lookup = vi.spyOn(dns, "lookup").mockImplementationOnce(() => {});
  holdClock();
  const ended = run(
    start(`Connect the <line> to "localhost:${port}". Log "connected" to the <console>. Close the <line>.`),
  );
  await reached(() => lookup.mock.calls.length > 0);
  vi.advanceTimersByTime(ms);
  vi.useRealTimers();
  const found = lookup.mock.calls[0].at(-1) as (error: null, addresses: object[]) => void;
  found(null, [{ address: "127.0.0.1", family: 4 }]);
  const { stdout, stderr } = await ended;
  expect(stdout + stderr).toContain(outcome);
});

/** The socket is corked, so that the system's buffers take none of the backlog. */
async function backedUp(sends: string) {
  const port = await listening(createServer((socket) => socket.resume()));
  const connect = vi.spyOn(Socket.prototype, "connect").mockImplementationOnce(function (
    this: Socket,
    ...given
  ) {
    this.cork();
    return this.connect(...given);
  });
  const app = await launch(
    await imageOf(
      start(
        `Connect the <line> to "127.0.0.1:${port}". Log <line> to the <console>. ${sends}
         Keepalive the <application> for the <events>.`,
        "(Handle Client Disconnected: Socket Event Handler) { Log <event: reason> to the <console>. }",
      ),
    ),
  );
  await reached(() => app.printed.stdout);
  const id = app.printed.stdout.split("\n")[0];
  return { ...app, id, socket: connect.mock.contexts[0] as Socket };
}

const send = (size: number) => `Send "x" * ${size} to the <line>. Log "sent ${size}" to the <console>.`;

test("Send waits above 1 MiB, until the peer has caught up", async () => {
  const { socket, printed } = await backedUp(send(MIB - 1) + send(2));
  await reached(() => socket.writableLength === MIB + 1);
  expect(printed.stdout).toMatch(/sent 1048575\n$/);
  socket.uncork();
  await reached(() => printed.stdout.endsWith("sent 2\n"));
  expect(socket.timeout).toBe(0);
});

test("a peer with a backlog has 30 s without traffic", async () => {
  const { socket, printed } = await backedUp(send(MIB + 1));
  await reached(() => socket.writableLength > MIB);
  expect([socket.timeout, socket.destroyed]).toEqual([30_000, false]);
  // Node's own timer cannot be held.
  socket.setTimeout(1);
  await reached(() => printed.stdout.includes("it read too slowly"));
});

test("a peer is disconnected above 8 MiB", async () => {
  const { socket, printed, runtime, id } = await backedUp(send(8 * MIB));
  await reached(() => socket.writableLength === 8 * MIB);
  const more = () => void runtime.service(Connections).deliver({ to: id, message: "x" });
  more();
  expect([socket.writableLength, socket.destroyed]).toEqual([8 * MIB + 1, false]);
  more();
  await reached(() => printed.stdout.includes("it read too slowly"));
});
