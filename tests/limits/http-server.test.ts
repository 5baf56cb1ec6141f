import { once } from "node:events";
import { Server } from "node:http";
import { Server as NetServer, Socket } from "node:net";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { WebSocket } from "ws";
import { Connections } from "../../src/stdlib/sockets/connections.ts";
import { api, dial, json, serve } from "../http/serve.ts";
import { folderWith, run } from "../support/application.ts";
import { holdClock, reached, releaseClock } from "./held-clock.ts";

afterEach(releaseClock);

const MIB = 2 ** 20;
const OK = { does: "Return an <OK: status> with {}." };
const TAKE = {
  "POST /": { does: "Extract the <got> from the <request: body>. Return an <OK: status> with {}." },
};
const HEAD = "POST / HTTP/1.1\r\nHost: a\r\n";
const onMessage = (statements: string) => ({
  source: `(On Message: WebSocket Event Handler) { ${statements} }`,
});
const nested = (depth: number) => "[".repeat(depth) + "]".repeat(depth);

async function join(port: number, autoPong = true) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}/ws`, { autoPong }).on("error", () => undefined);
  onTestFinished(() => socket.terminate());
  await once(socket, "open");
  return socket;
}

async function replyTo(socket: WebSocket, message: string) {
  socket.send(message);
  return String((await once(socket, "message"))[0]);
}

test("a body may have 8 MiB", async () => {
  const { post } = await serve(TAKE);
  expect((await post("/", "a".repeat(8 * MIB), "text/plain")).status).toBe(200);
  expect(await post("/", "a".repeat(8 * MIB + 1), "text/plain")).toMatchObject({
    status: 413,
    body: { error: "The body is larger than 8388608 bytes." },
  });
});

test("a WebSocket message may have 8 MiB", async () => {
  const socket = await join((await serve(TAKE, onMessage('Send "got" to the <connection>.'))).port);
  expect(await replyTo(socket, "a".repeat(8 * MIB))).toBe("got");
  socket.send("a".repeat(8 * MIB + 1));
  expect(await new Promise((closed) => socket.on("close", closed))).toBe(1009);
});

test.each([
  [64, {}],
  [1000, { ARO_HTTP_MAX_JSON_DEPTH: "1000" }],
])("JSON may be nested %i deep with %j", async (depth, env) => {
  const { post } = await serve(TAKE, { env });
  expect((await post("/", nested(depth))).status).toBe(200);
  expect(await post("/", nested(depth + 1))).toMatchObject({
    status: 400,
    body: { error: `The body is nested more than ${depth} deep.` },
  });
});

test.each([
  ["maxBodySize", 256 * MIB, "up to 256MB"],
  ["maxJsonDepth", 1000, "from 1 to 1000"],
])("%s may be set to %i", async (name, most, message) => {
  const configured = async (value: number) => {
    const start = `Configure the <http-server: ${name}> with ${value}.`;
    return (await run(api({}, { start }))).stderr;
  };
  expect(await configured(most)).toBe("");
  expect(await configured(most + 1)).toContain(message);
});

test.each([
  [29_999, 200, {}],
  [30_001, 504, { error: "The request took longer than 30000 ms." }],
])("a route that takes %i ms is answered %i", async (ms, status, body) => {
  const does = `Log "begun" to the <console>. Sleep the <nap> for ${ms} milliseconds. ${OK.does}`;
  const { port, printed } = await serve({ "POST /": { does } });
  holdClock();
  const { socket, heard, closed } = dial(port);
  socket.write(`${HEAD}Connection: close\r\n\r\n`);
  await reached(() => printed.stdout.includes("begun"));
  await vi.advanceTimersByTimeAsync(30_000);
  await closed;
  expect(heard.text).toContain(`HTTP/1.1 ${status} `);
  expect(JSON.parse(heard.text.split("\r\n\r\n")[1])).toMatchObject(body);
});

test.each([
  [16 * 1024 - 64, 200],
  [16 * 1024, 431],
])("a header of %i bytes is answered %i", async (size, status) => {
  const { socket, hears } = dial((await serve({ "POST /": OK })).port);
  socket.write(`${HEAD}X: ${"a".repeat(size)}\r\n\r\n`);
  await hears(`HTTP/1.1 ${status} `);
});

/** Node's own timers cannot be held, so these tests read each time from the real server and then shorten it. */
async function nodeServer() {
  const listen = vi.spyOn(NetServer.prototype, "listen").mockImplementationOnce(function (
    this: NetServer,
    ...given
  ) {
    return Object.assign(this, { connectionsCheckingInterval: 10 }).listen(...given);
  });
  const { port } = await serve(TAKE);
  return { ...dial(port), server: listen.mock.contexts.find((server) => server instanceof Server)! };
}

test.each([
  ["headersTimeout", 60_000, HEAD, "Content-Length: 1\r\n\r\na"],
  ["requestTimeout", 300_000, `${HEAD}Content-Length: 1\r\n\r\n`, "a"],
] as const)("%s is %i ms, and then the answer is 408", async (name, ms, first, rest) => {
  const { server, socket, hears } = await nodeServer();
  expect(server[name]).toBe(ms);
  await new Promise((sent) => socket.write(first, sent));
  socket.write(rest);
  await hears("200 OK");
  Object.assign(server, { headersTimeout: 1, [name]: 1 });
  socket.write(first);
  await hears("408 Request Timeout");
});

test("an idle connection is kept for 72 s, and then closed", async () => {
  const { server, socket, hears, closed } = await nodeServer();
  const request = `${HEAD}Content-Length: 1\r\n\r\na`;
  expect(server.keepAliveTimeout).toBe(72_000);
  socket.write(request);
  await hears("timeout=72\r\n");
  server.keepAliveTimeout = 1;
  socket.write(request);
  await hears("timeout=0\r\n");
  await closed;
});

test("a refusal names 50 fields, and one in a value of more than 10,000 parts", async () => {
  const requestBody = json({ type: "array", items: { type: "integer" } });
  const { post } = await serve({ "POST /": { requestBody, ...OK } });
  const named = async (count: number) => (await post("/", Array(count).fill("a"))).body.problems.length;
  // The list itself is a part.
  expect(await Promise.all([49, 50, 51, 9999, 10_000].map(named))).toEqual([49, 50, 50, 50, 1]);
});

test("`aro run` warns of 100 different breaches by one operation", async () => {
  const responses = { 200: json({ type: "object", additionalProperties: false }) };
  const { post, printed } = await serve(
    { "POST /": { responses, does: "Return an <OK: status> with <body>." } },
    { sourceDirectory: folderWith() },
  );
  for (let n = 0; n < 101; n++) await post("/", { [`field${n}`]: n });
  expect(printed.stderr.match(/breaks the contract/g)).toHaveLength(100);
});

test("reading pauses while 64 of a client's messages are being handled", async () => {
  const handler = onMessage('Log "begun" to the <console>. Sleep the <nap> for 1 second.');
  const { port, printed } = await serve(TAKE, handler);
  const noDelay = vi.spyOn(Socket.prototype, "setNoDelay");
  const socket = await join(port);
  const accepted = (noDelay.mock.contexts as Socket[]).find(({ localPort }) => localPort === port)!;
  holdClock();
  const begun = () => printed.stdout.split("begun").length - 1;
  for (let sent = 0; sent < 63; sent++) socket.send("a");
  await reached(() => begun() === 63);
  expect(accepted.isPaused()).toBe(false);
  socket.send("a");
  await reached(() => begun() === 64);
  expect(accepted.isPaused()).toBe(true);
  socket.send("a");
  await vi.advanceTimersByTimeAsync(1000);
  await reached(() => begun() === 65);
  await vi.advanceTimersByTimeAsync(1000);
});

test("a client that answers no ping is dropped after 60 s, and one that answers stays", async () => {
  holdClock("setInterval", "clearInterval");
  const { port, runtime } = await serve(TAKE, onMessage('Send "here" to the <connection>.'));
  const [lively, silent] = [await join(port), await join(port, false)];
  vi.advanceTimersByTime(30_000);
  await Promise.all([once(lively, "ping"), once(silent, "ping")]);
  vi.advanceTimersByTime(29_000);
  expect(await replyTo(lively, "a")).toBe("here");
  const greeted = once(silent, "message");
  void runtime.service(Connections).publish({ to: "websocket", message: "still" });
  await Promise.all([greeted, once(lively, "message")]);
  vi.advanceTimersByTime(1000);
  await once(silent, "close");
  expect(await replyTo(lively, "a")).toBe("here");
});

test("a client is not blamed for pings that go unheard while reading is paused", async () => {
  holdClock("setInterval", "clearInterval");
  const { port, runtime, printed } = await serve(
    TAKE,
    onMessage('Log "in" to the <console>. Sleep for 2 seconds.'),
  );
  const client = await join(port);
  for (let sent = 0; sent < 64; sent++) client.send("a");
  await reached(() => printed.stdout.length >= 64 * "in\n".length);
  vi.advanceTimersByTime(90_000);
  runtime.service(Connections).publish({ to: "websocket", message: "still" });
  expect(
    await Promise.race([once(client, "message"), once(client, "close")]).then(([first]) => String(first)),
  ).toBe("still");
});

test.each([
  [63, "text/css"],
  [64, "application/json"],
])("a file that was read before %i others is sent as %s", async (others, type) => {
  const folder = folderWith({ "site.css": "p {}", "other.txt": "other" });
  const does = `Read the <style> from "${folder}/site.css".
    for <n> from 0 to ${others} { Read the <other> from "${folder}/other.txt". }
    Return an <OK: status> with <style>.`;
  expect((await (await serve({ "GET /": { does } })).ask("/")).type).toContain(type);
});

test.each(["websocket", "event-stream"] as const)("a client of the %s may leave 8 MiB unread", async (to) => {
  const news = { does: "", responses: { 200: { content: { "text/event-stream": {} } } } };
  const { port, runtime } = await serve({ "GET /news": news }, onMessage(""));
  const emit = vi.spyOn(Server.prototype, "emit");
  if (to === "websocket") await join(port);
  else dial(port).socket.write("GET /news HTTP/1.1\r\nHost: a\r\n\r\n");
  const connections = runtime.service(Connections);
  await reached(() => connections.count(to) === 1);
  const accepted = (emit.mock.calls as unknown[][]).find(([event]) => event === "connection")![1] as Socket;
  // Corked, it lets the system's buffers take none of the backlog. Framing takes a few bytes.
  accepted.cork();
  for (const size of [8 * MIB - 100, 100]) connections.publish({ to, message: "x".repeat(size) });
  expect(accepted.destroyed).toBe(false);
  connections.publish({ to, message: "x" });
  expect(accepted.destroyed).toBe(true);
});
