import { expect, test } from "vitest";
import { WebSocketServer } from "ws";
import { MAX_EVENT_SIZE } from "../../src/stdlib/client/feeds.ts";
import { imageOf, launch, start } from "../support/application.ts";
import { eventually, stubServer } from "../support/loopback.ts";

const EVENTS = { "content-type": "text/event-stream" };

async function follow(url: string, options = "", handler = 'Log "${event}" to the <console>.') {
  const statements = `Create the <feed> with "${url}".
    Stream the <tide-change> from <feed> with { retry: 0.01, headers: { Authorization: "Bearer a" }, ${options} }.
    Keepalive the <application> for the <events>.`;
  return launch(await imageOf(start(statements, `(Note: tide-change Handler) { ${handler} }`)));
}

test("each event reaches the handler in order, and a signal ends the stream", async () => {
  const server = await stubServer((_request, response) => {
    response.writeHead(200, EVENTS).write(': hello\n\ndata: {"wait":30}\n\nevent: note\r\ndata: twö\r\n');
    response.write("data: lines\r\n\r\n");
  });
  const app = await follow(
    server.url,
    "",
    'Sleep for 30 ms when <event: wait> exists. Log "${event}" to the <console>.',
  );
  await eventually(() =>
    expect(app.printed.stdout).toBe('["wait": 30]\n["data": "twö\\nlines", "kind": "note"]\n'),
  );
  expect(server.requests[0].headers).toMatchObject({
    accept: "text/event-stream",
    authorization: "Bearer a",
  });
  expect(await app.stop()).toMatchObject({ failed: false, stderr: "" });
  await eventually(() => expect(server.requests[0].socket.destroyed).toBe(true));
});

test("it reconnects where it left off, warns once of an outage, and ends at a 204", async () => {
  const server = await stubServer(({ socket }, response) => {
    const round = server.requests.length;
    if (round === 1) response.writeHead(200, EVENTS).end("id: 1\ndata: a\n\nid: 2\ndata: cut off");
    else if (round === 2) response.writeHead(503).end();
    else if (round === 3) socket.destroy();
    else if (round === 4) response.writeHead(200, EVENTS).end("retry: 20\nid: 2\ndata: b\n\n");
    else response.writeHead(204).end();
  });
  const { stdout, stderr } = await (await follow(server.url)).ended;
  expect(stdout).toBe('["data": "a"]\n["data": "b"]\n');
  expect(stderr).toBe(`warning: the stream ${server.url}/: HTTP 503 Service Unavailable; trying again\n`);
  expect(server.requests.map(({ headers }) => headers["last-event-id"])).toEqual([
    undefined,
    "1",
    "1",
    "1",
    "2",
  ]);
});

test("it gives up on a silent connection", async () => {
  const server = await stubServer((_request, response) => response.writeHead(200, EVENTS).flushHeaders());
  const app = await follow(server.url, "timeout: 0.1");
  await eventually(() => expect(app.printed.stderr).toContain("timed out after 0.1 seconds"));
  await eventually(() => expect(server.requests.length).toBeGreaterThan(1));
});

test("an event has a largest size", async () => {
  const server = await stubServer((_request, response) => {
    if (server.requests.length > 1) return response.writeHead(204).end();
    return response
      .writeHead(200, EVENTS)
      .end(`data: ${"x".repeat(MAX_EVENT_SIZE - 10)}\n\ndata: ${"x".repeat(MAX_EVENT_SIZE + 1)}`);
  });
  const { stdout, stderr } = await (
    await follow(server.url, "", "Log <event: data.length> to the <console>.")
  ).ended;
  expect(stdout).toBe(`${MAX_EVENT_SIZE - 10}\n`);
  expect(stderr).toContain(`an event is longer than ${MAX_EVENT_SIZE} characters`);
});

test("a WebSocket's messages are events too, across reconnections", async () => {
  const { server, port } = await stubServer(() => {});
  const messages = ['{"event":"update","payload":"{\\"id\\":1}"}', '{"id":2}', "plain"];
  const tokens = new Set();
  new WebSocketServer({ server }).on("connection", (socket, request) => {
    tokens.add(request.headers.authorization);
    socket.send(messages.shift()!);
    if (messages.length > 0) socket.close();
  });
  const app = await follow(`ws://127.0.0.1:${port}`);
  await eventually(() =>
    expect(app.printed.stdout).toBe('["id": 1, "kind": "update"]\n["id": 2]\n["data": "plain"]\n'),
  );
  expect([...tokens]).toEqual(["Bearer a"]);
  expect(await app.stop()).toMatchObject({ failed: false, stderr: "" });
});
