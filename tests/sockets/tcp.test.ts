import { randomBytes } from "node:crypto";
import { createServer } from "node:net";
import { resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { Connections, type Delivery, MAX_UNSENT_BYTES } from "../../src/stdlib/sockets/connections.ts";
import { imageOf, launch, problemsIn, run, start } from "../support/application.ts";
import { spawnAro } from "../support/command.ts";
import { closedPort, dial, eventually, listening } from "../support/loopback.ts";

const env = { ARO_HOST: "127.0.0.1" };

async function serve(handlers: string, opening = "Start the <socket-server> with { port: 0 }.") {
  const statements = `${opening} Log <socket-server: port> to the <console>. Keepalive the <application> for the <events>.`;
  const app = await launch(await imageOf(start(statements, handlers)), { env });
  await eventually(() => expect(app.printed.stdout).toMatch(/^\d+\n/));
  const port = Number(app.printed.stdout);
  app.printed.stdout = "";
  return { ...app, port };
}

const onData = (statements: string) => `(Data Received: Socket Event Handler) { ${statements} }`;
const ECHO = onData("Send <event: data> to the <event: connection>.");
const REPORTS = `(Connected: Socket Event Handler) { Log "joined" to the <console>. }
  (Disconnected: Socket Event Handler) { Log "left: \${<event: reason>}" to the <console>. }`;

describe("a server", () => {
  test.each([
    "Start the <socket-server> with 0.",
    "Start the <socket-server> on port 0.",
    "Listen on port 0 as <socket-server>.",
  ])("%s", async (opening) => {
    const client = await dial((await serve(ECHO, opening)).port);
    client.socket.write("ahoy");
    await eventually(() => expect(client.text()).toBe("ahoy"));
  });

  test("echoes more bytes than it buffers, exactly, to a client that has finished sending", async () => {
    const client = await dial((await serve(ECHO)).port);
    const sent = randomBytes(2 * MAX_UNSENT_BYTES);
    client.socket.end(sent);
    await client.closed;
    expect(client.bytes().equals(sent)).toBe(true);
  });

  test("runs a connection's handlers in order, even where they wait", async () => {
    const app = await serve(`
      (Connected: Socket Event Handler) { Sleep for 40 ms. Log "connect" to the <console>. }
      ${onData('Sleep for 20 ms. Log <packet: message> to the <console>. Send "done" to the <connection>.')}
      (Disconnected: Socket Event Handler) { Log "disconnect" to the <console>. }`);
    const client = await dial(app.port);
    client.socket.end("data");
    await client.closed;
    expect(client.text()).toBe("done");
    await eventually(() => expect(app.printed.stdout).toBe("connect\ndata\ndisconnect\n"));
  });

  test("keeps a character whole that arrives in two packets", async () => {
    const client = await dial(
      (await serve(onData('Send "[${<packet: message>}]" to the <connection>.'))).port,
    );
    client.socket.write(Buffer.from("aé").subarray(0, 2));
    await eventually(() => expect(client.text()).toBe("[a]"));
    client.socket.write(Buffer.from("é").subarray(1));
    await eventually(() => expect(client.text()).toBe("[a][é]"));
  });

  test("reads a packet's JSON fields, sends records as JSON, and survives a failing handler", async () => {
    const app = await serve(onData("Send { ship: <packet: ship>, berth: 4 } to the <connection>."));
    const client = await dial(app.port);
    client.socket.write("noise");
    await eventually(() => expect(app.printed.stderr).toContain('has no field "ship"'));
    client.socket.write('{"ship":"Skua"}');
    await eventually(() => expect(client.text()).toBe('{"berth":4,"ship":"Skua"}'));
  });

  test("drops a client that reads no broadcasts, and serves one that does", async () => {
    const app = await serve(REPORTS);
    const [slow, quick] = [await dial(app.port), await dial(app.port)];
    slow.socket.pause();
    await eventually(() => expect(app.printed.stdout).toBe("joined\njoined\n"));
    const message = Buffer.alloc(MAX_UNSENT_BYTES / 4);
    let sent = 0;
    while (!app.printed.stdout.includes("left") && sent < 10 * MAX_UNSENT_BYTES) {
      app.runtime.service(Connections).publish({ to: "socket", message });
      sent += message.length;
      await eventually(() => expect(quick.socket.bytesRead).toBe(sent));
    }
    expect(sent).toBeGreaterThan(MAX_UNSENT_BYTES);
    expect(app.printed.stdout).toBe("joined\njoined\nleft: it read too slowly\n");
  });

  test("ends with the application once it is stopped", async () => {
    const app = await serve(
      onData('Send "bye" to the <connection>. Stop the <socket-server> with <application>.'),
    );
    const client = await dial(app.port);
    client.socket.write("stop");
    expect(await app.ended).toMatchObject({ failed: false, stderr: "" });
    await client.closed;
    expect(client.text()).toBe("bye");
  });

  test("is what Close means by <server>", async () => {
    const { port, ended } = await serve(onData("Close the <server>."));
    (await dial(port)).socket.write("a");
    expect(await ended).toMatchObject({ failed: false, stderr: "" });
  });

  test("hands broadcasts, and messages for connections that are not here, to the relay", async () => {
    const elsewhere = new Connections().add({ audience: "socket", send() {}, close() {} });
    const app = await serve(onData(`Broadcast "all" to the <socket>. Send "one" to "${elsewhere}".`));
    const relayed: Delivery[] = [];
    app.runtime.service(Connections).relay = (delivery) => relayed.push(delivery);
    const client = await dial(app.port);
    client.socket.write("go");
    await eventually(() => expect(client.text()).toBe("all"));
    expect(relayed).toEqual([
      { to: "socket", message: "all" },
      { to: elsewhere, message: "one" },
    ]);
  });

  test("says in one line why it cannot listen", async () => {
    const port = await listening(createServer());
    expect((await run(start(`Start the <socket-server> with { port: ${port} }.`), { env })).stderr).toContain(
      `cannot listen on port ${port}: the port is in use`,
    );
    expect((await run(start("Start the <socket-server> with { port: 65536 }."), { env })).stderr).toContain(
      "the port must be a whole number from 0 to 65535",
    );
  });

  test("warns of a handler whose name chooses no event", async () => {
    const source = start("Start the <socket-server> with 0.", "(Greet: Socket Event Handler) { }");
    expect(await problemsIn(source)).toContain('"Greet" will never run');
  });
});

describe("a client", () => {
  test.each([
    (port: number) => `Connect the <line> to "127.0.0.1" with { port: ${port} }.`,
    (port: number) => `Connect the <line> to "127.0.0.1:${port}".`,
    (port: number) => `Connect to <host: "127.0.0.1"> on port ${port} as <line>.`,
    (port: number) => `Create the <host> with "localhost". Connect the <line> to the <host> with ${port}.`,
  ])("talks to a server, and ends when that hangs up (%#)", async (connect) => {
    const port = await listening(
      createServer((socket) => socket.on("data", (data) => socket.end(`re: ${data.toString()}`))),
    );
    const statements = `${connect(port)} Send "ahoy" to the <line>. Keepalive the <application> for the <events>.`;
    const { stdout } = await run(
      start(statements, REPORTS + onData("Log <packet: message> to the <console>.")),
    );
    expect(stdout).toBe("joined\nre: ahoy\nleft: connection closed\n");
  });

  test("delivers what it sent before the application ends", async () => {
    let received = 0;
    const port = await listening(
      createServer((socket) => socket.on("data", ({ length }) => (received += length))),
    );
    await run(start(`Connect the <line> to "127.0.0.1:${port}". Send "x" * 900000 to the <line>.`));
    await eventually(() => expect(received).toBe(900_000));
  });

  test("takes no URL for a host", async () => {
    expect((await run(start('Connect the <line> to "tcp://127.0.0.1:1".'))).stderr).toContain(
      "is not a host",
    );
  });

  test("names the address that refuses it", async () => {
    const port = await closedPort();
    expect((await run(start(`Connect the <line> to "127.0.0.1:${port}".`))).stderr).toContain(
      `127.0.0.1:${port}: the connection was refused`,
    );
  });
});

test("the chat example relays lines, and says goodbye on SIGTERM", async () => {
  const room = spawnAro(["run", resolve(import.meta.dirname, "../../examples/chat")], {
    env: { ARO_SOCKET_PORT: "0" },
  });
  await room.waitFor("\n");
  const port = Number(/port (\d+)/.exec(room.printed.stdout)![1]);
  const [ada, bo] = [await dial(port), await dial(port)];
  await eventually(() => expect(bo.text()).toContain("Welcome"));
  ada.socket.write("hello\r\n");
  await eventually(() => expect(bo.text()).toContain(`127.0.0.1:${ada.socket.localPort} says: hello\n`));
  ada.socket.write("/quit\n");
  await ada.closed;
  expect(ada.text()).not.toContain("says");
  await eventually(() => expect(bo.text()).toContain("has left"));
  room.child.kill("SIGTERM");
  await bo.closed;
  expect(bo.text()).toMatch(/The room is closing.\n$/);
  expect(await room.exited).toBe(0);
});
