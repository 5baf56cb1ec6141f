import { once } from "node:events";
import { describe, expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { Connections } from "../../src/stdlib/sockets/connections.ts";
import { problemsIn, start as starting } from "../support/application.ts";
import { dial, serve, until } from "./serve.ts";

const CHAT = `
(Greet on Connect: WebSocket Event Handler) {
    Extract the <id> from the <event: id>.
    Send "welcome to \${<event: path>} from \${<event: remoteAddress>}" to the <websocket-connection: id>.
}
(Relay Message: WebSocket Event Handler) {
    match <event: message> {
        case "leave" { Close the <websocket-connection: connectionId>. }
        case "break" { Throw an <Error>. }
        otherwise { Broadcast { said: <websocket-message: text> } to the <websocket>. }
    }
}
(Note Disconnect: WebSocket Event Handler) {
    Log "left: \${<event: reason>}" to the <console>.
}`;
const ROUTES = { "GET /": { does: "" } };

/** Rejects with the status if the server refuses. */
async function join(port: number, path = "/ws", headers = {}) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}${path}`, { headers });
  const heard: string[] = [];
  socket.on("message", (data: Buffer) => heard.push(data.toString())).on("error", () => undefined);
  onTestFinished(() => socket.terminate());
  const closed = new Promise((resolve) => socket.on("close", resolve));
  await once(socket, "open");
  return { socket, heard, closed, hears: (text: string) => until(() => expect(heard).toContain(text)) };
}

describe("WebSocket", () => {
  test("handlers greet, broadcast, survive a failure and see clients leave", async () => {
    const { port, printed } = await serve(ROUTES, { source: CHAT });
    const [ada, bo] = [await join(port), await join(port)];
    for (const message of ["break", "hello", "leave"]) ada.socket.send(message);
    expect(await ada.closed).toBe(1000);
    expect(ada.heard).toEqual(["welcome to /ws from 127.0.0.1", '{"said":"hello"}']);
    await bo.hears('{"said":"hello"}');
    bo.socket.close(1000, "supper");
    await until(() => expect(printed.stdout).toContain("left: supper"));
    expect(printed.stderr).toContain("Cannot throw an Error");
  });

  test("a handler that nothing would run, and a misspelt audience, are warnings", async () => {
    const report = await problemsIn(
      starting('Broadcast "ahoy" to the <websockt>.', "(Greet: WebSocket Event Handler) { }"),
    );
    expect(report).toContain('"Greet" will never run');
    expect(report).toContain("did you mean <websocket>?");
  });

  test("a route may broadcast, and an application without WebSockets takes none", async () => {
    const start = 'Configure the <websocket: path> with "/live".';
    const { port, ask } = await serve(
      { "GET /": { does: 'Broadcast "ahoy" to the <websocket>.' } },
      { start },
    );
    await expect(join(port)).rejects.toThrow("404");
    const client = await join(port, "/live");
    await ask("/");
    await client.hears("ahoy");
    await expect(join((await serve(ROUTES)).port)).rejects.toThrow("404");
  });

  test("an endpoint of the contract has its parameters, security and origin checked", async () => {
    const endpoint = {
      parameters: [{ name: "room", in: "path", schema: { type: "integer" } }],
      security: [{ session: [] }],
      responses: { 101: {} },
    };
    const { port, ask } = await serve(
      { "GET /rooms/{room}": endpoint },
      {
        contract: {
          components: { securitySchemes: { session: { type: "apiKey", in: "cookie", name: "s" } } },
        },
        source: `(On Connect: WebSocket Event Handler) {
          Send [<event: request.pathParameters.room>, <event: request.credentials.key>] to the <connection>. }`,
      },
    );
    const cookie = "s=abc";
    await expect(join(port, "/rooms/7")).rejects.toThrow("401");
    await expect(join(port, "/rooms/x", { cookie })).rejects.toThrow("400");
    await expect(join(port, "/rooms/7", { cookie, origin: "https://elsewhere.example" })).rejects.toThrow(
      "403",
    );
    await expect(join(port, "/ws", { cookie })).rejects.toThrow("404");
    await (await join(port, "/rooms/7", { cookie, origin: `http://127.0.0.1:${port}` })).hears('[7,"abc"]');
    expect((await ask("/rooms/7", { headers: { cookie } })).status).toBe(501);
  });

  test("a message may be as large as a body", async () => {
    const { port } = await serve(ROUTES, { source: CHAT, env: { ARO_HTTP_MAX_BODY_SIZE: "4" } });
    const { socket, hears, closed } = await join(port);
    socket.send("four");
    await hears('{"said":"four"}');
    socket.send("five!");
    expect(await closed).toBe(1009);
  });

  test("a client that does not read is dropped", async () => {
    const does = 'Broadcast "0123456789" * 100000 to the <websocket>.';
    const { port, ask, printed } = await serve({ "GET /": { does } }, { source: CHAT });
    (await join(port)).socket.pause();
    let sent = 0;
    while (!printed.stdout.includes("left: the client does not read") && sent++ < 200) await ask("/");
    expect([sent > 8, sent < 200]).toEqual([true, true]);
  });

  test("a flood of slow messages is read no faster than it is handled", async () => {
    const source = `(On Message: WebSocket Event Handler) { Sleep the <nap> for 5 milliseconds. Send "done" to the <connection>. }`;
    const { socket, heard } = await join((await serve(ROUTES, { source })).port);
    for (let sent = 0; sent < 1000; sent++) socket.send("x".repeat(1000));
    await until(() => expect(heard).toHaveLength(1000));
  });

  test("a shutdown says goodbye, and does not wait for a deaf client", async () => {
    const { port, stop } = await serve(ROUTES, { source: CHAT });
    const [polite, deaf] = [await join(port), await join(port)];
    deaf.socket.pause();
    const { stdout } = await stop();
    expect(await polite.closed).toBe(1001);
    expect(stdout.match(/left: the server is shutting down/g)).toHaveLength(2);
  });
});

describe("server-sent events", () => {
  const operations = (broadcast: string) => ({
    "GET /news": { does: "", responses: { 200: { content: { "text/event-stream": {} } } } },
    "GET /": { does: `Broadcast ${broadcast} to the <event-stream>.` },
  });

  async function follow(port: number) {
    const reader = dial(port);
    reader.socket.write("GET /news HTTP/1.1\r\nHost: a\r\n\r\n");
    await reader.hears("text/event-stream");
    return reader;
  }

  test("a stream stays open for broadcasts, until the shutdown", async () => {
    const { port, ask, stop } = await serve(operations('"high\\ntide"'));
    const { hears, closed, heard } = await follow(port);
    await ask("/");
    await hears("data: high\ndata: tide\n\n");
    await Promise.all([stop(), closed]);
    expect(heard.text).toMatch(/\r\n0\r\n\r\n$/);
  });

  test("a reader that leaves or does not read is forgotten", async () => {
    const { port, ask, runtime } = await serve(operations('"0123456789" * 100000'));
    const readers = () => runtime.service(Connections).count("event-stream");
    (await follow(port)).socket.destroy();
    await until(() => expect(readers()).toBe(0));
    (await follow(port)).socket.pause();
    let sent = 0;
    while (readers() > 0 && sent++ < 200) await ask("/");
    expect([sent > 8, sent < 200]).toEqual([true, true]);
  });
});
