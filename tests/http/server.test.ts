import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { HttpServer } from "../../src/stdlib/http/server.ts";
import { library } from "../../src/stdlib/index.ts";
import { resolveSettings } from "../../src/stdlib/http/settings.ts";
import { link } from "../../src/vm/index.ts";
import { folderWith, imageOf, launch, run, start } from "../support/application.ts";
import { aro, spawnAro } from "../support/command.ts";
import { ANYWHERE, api, dial, json, object, serve, serving, until } from "./serve.ts";

const says = (word: string) => ({ does: `Return an <OK: status> with "${word}".` });
const HELLO = { "GET /": says("hello") };
const KEEP = "Keepalive the <application> for the <events>.";

describe("starting", () => {
  test("the command line wins over the environment, the program and the contract", async () => {
    const image = await imageOf(
      api(HELLO, {
        contract: { servers: [{ url: "http://localhost:{p}", variables: { p: { default: "1" } } }] },
      }),
    );
    const resolve = async (options: object, given: [string, number][] = []) =>
      resolveSettings(await link(image, library, { env: {}, ...options }), new Map(given));
    const env = { ARO_HTTP_PORT: "3", ARO_HOST: "::1" };
    expect(await resolve({})).toMatchObject({ port: 1, host: "" });
    expect(await resolve({ sourceDirectory: "." }, [["port", 2]])).toMatchObject({
      port: 2,
      host: "127.0.0.1",
    });
    expect(await resolve({ env }, [["port", 2]])).toMatchObject({ port: 3, host: "::1" });
    expect(await resolve({ env, flags: { port: "4", host: "a" } })).toMatchObject({ port: 4, host: "a" });
    await expect(resolve({ env: { ARO_HTTP_PORT: "65536" } })).rejects.toThrow(
      "ARO_HTTP_PORT must be a whole number from 0 to 65535",
    );
    expect((await resolve({ env: { ARO_HTTP_MAX_BODY_SIZE: "256MB" } })).maxBodySize).toBe(2 ** 28);
    await expect(resolve({ env: { ARO_HTTP_MAX_BODY_SIZE: "257MB" } })).rejects.toThrow("up to 256MB");
    await expect(resolve({ env: { ARO_HTTP_HEALTH: "/" } })).rejects.toThrow(
      "which is a path of the contract",
    );
  });

  test.each(["on port 0", "on <port> with 0", "with { port: 0 }", "with <env: P>"])(
    "Start the <http-server> %s",
    async (rest) => {
      const statements = `Start the <http-server> ${rest}. Log <http-server: port> to the <console>. ${KEEP}`;
      const { printed, port, server } = await serve(HELLO, {
        start: statements,
        flags: { host: "127.0.0.1" },
        env: { P: "0" },
      });
      expect([server.settings.port, printed.stdout]).toEqual([
        0,
        `${port}\nListening on http://127.0.0.1:${port}\n`,
      ]);
    },
  );

  test("where there is a contract, <server> names it too", async () => {
    const start = `Start the <server> with { port: 0 }. Log <http-server: port> to the <console>. ${KEEP}`;
    const { printed, port } = await serve(HELLO, { start, flags: { host: "127.0.0.1" } });
    expect(printed.stdout.split("\n")[0]).toBe(String(port));
  });

  test("a server that the program started ends with Application-Start, and Stop ends a Keepalive", async () => {
    const started = "Start the <http-server> with <contract>.";
    expect((await run(api(HELLO, { start: started }), { flags: ANYWHERE })).failed).toBe(false);
    const { ask, ended } = await serve(
      { "GET /": { does: "Stop the <http-server> for the <application>." } },
      { start: started + KEEP },
    );
    expect((await ask("/")).status).toBe(200);
    expect((await ended).failed).toBe(false);
  });

  test("without a contract, or on a port in use, it says so", async () => {
    expect((await run(start("Start the <http-server> with {}."))).stderr).toContain("No openapi.yaml found");
    const { port } = await serve(HELLO);
    for (const statement of ["", "Keepalive the <application> for the <events>."])
      expect(await run(api(HELLO, { start: statement }), { flags: { ...ANYWHERE, port } })).toMatchObject({
        failed: true,
        stderr: `error: port ${port} is already in use; stop what is using it, or choose another with --port\n`,
      });
  });

  test("only an image that serves needs to listen", async () => {
    expect((await imageOf(api(HELLO))).capabilities).toEqual(["listen"]);
    expect((await imageOf(api({}))).capabilities).toEqual([]);
  });
});

describe("stopping", () => {
  test("requests under way finish, and idle and silent clients are closed", async () => {
    const { port, stop } = await serve({
      ...HELLO,
      "POST /": { does: "Sleep the <nap> for 20 milliseconds. Return an <OK: status> with <body>." },
    });
    const [silent, idle, busy] = [dial(port), dial(port), dial(port)];
    idle.socket.write("GET / HTTP/1.1\r\nHost: a\r\n\r\n");
    busy.socket.write("POST / HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nContent-Length: 4\r\n\r\n");
    await Promise.all([idle.hears("hello"), busy.hears("100 Continue")]);
    const ended = stop();
    await Promise.all([silent.closed, idle.closed, dial(port).closed]);
    busy.socket.write("late");
    await busy.closed;
    expect(busy.heard.text).toMatch(/200 OK.*Connection: close.*\{"value":"late"\}$/s);
    expect(await ended).toMatchObject({ failed: false, stderr: "" });
  });

  test("a long response is written to its end", async () => {
    const does = 'Log "sending" to the <console>. Return an <OK: status> with "0123456789" * 3000000.';
    const { port, stop, printed } = await serve({ "GET /": { does } });
    const { socket, heard, closed } = dial(port);
    socket.pause().write("GET / HTTP/1.1\r\nHost: a\r\n\r\n");
    await until(() => expect(printed.stdout).toContain("sending"));
    const ended = stop();
    await dial(port).closed;
    socket.resume();
    await Promise.all([closed, ended]);
    expect([heard.text.length > 30_000_000, heard.text.slice(-4)]).toEqual([true, '89"}']);
  });
});

describe("one image succeeds another", () => {
  async function successor(previous, word: string, statements = "") {
    const image = await imageOf(
      api({ "POST /": says(word) }, { start: `Start the <http-server>. ${statements} ${KEEP}` }),
    );
    const next = await launch(image, { flags: ANYWHERE });
    next.runtime.service(HttpServer).succeed(previous.runtime);
    return next;
  }

  test("with no request refused or dropped, and a broken one leaves the old serving", async () => {
    const first = await serve({
      "POST /": { does: `Sleep the <nap> for 5 milliseconds. ${says("0").does}` },
    });
    const heard = new Set<string>();
    let going = true;
    const load = Array.from({ length: 4 }, async () => {
      while (going) heard.add((await first.post("/", {})).text);
    });
    const hears = (word: string) => until(() => expect(heard).toContain(`{"value":"${word}"}`));
    await hears("0");
    const broken = await successor(first, "broken", "Sleep the <nap> for 50 milliseconds. Throw an <Error>.");
    expect((await broken.ended).failed).toBe(true);
    let current = first;
    for (const word of ["1", "2"]) {
      const next = await serving(await successor(current, word));
      expect(next.port).toBe(first.port);
      await current.stop();
      await hears(word);
      current = next;
    }
    going = false;
    await Promise.all(load);
    expect([...heard]).toEqual(["0", "1", "2"].map((word) => `{"value":"${word}"}`));
  });

  test("and gives the socket back if it stops first", async () => {
    const first = await serve({ "POST /": says("old") });
    const next = await serving(await successor(first, "new"));
    expect((await first.post("/", {})).body.value).toBe("new");
    await next.stop();
    expect((await first.post("/", {})).body.value).toBe("old");
  });
});

describe("operating", () => {
  test("health, readiness and metrics are opt-in", async () => {
    expect((await (await serve(HELLO)).ask("/healthz")).status).toBe(404);
    const env = { ARO_HTTP_HEALTH: "/healthz", ARO_HTTP_READINESS: "/readyz", ARO_HTTP_METRICS: "/metrics" };
    const { ask, server } = await serve({ "GET /{name}": says("hello") }, { env });
    expect((await ask("/healthz")).body).toEqual({ status: "ok" });
    expect((await ask("/readyz")).body).toEqual({ status: "ready" });
    server.readinessChecks.push(() => "the tide is out");
    expect(await ask("/readyz")).toMatchObject({ status: 503, body: { reason: "the tide is out" } });
    for (const path of ["/a", "/b", "/c/d"]) await ask(path);
    const { text, type } = await ask("/metrics");
    expect(text).toMatch(/^aro_featureset_executions_total\{.*"op0".*\} 2$/m);
    expect(type).toContain("version=0.0.4");
    expect(text).toContain('aro_http_requests_total{operation="op0",status="200"} 2\n');
    expect(text).toContain('aro_http_requests_total{operation="",status="404"} 1\n');
    expect(text).toContain('aro_http_request_duration_seconds_bucket{operation="op0",le="+Inf"} 2\n');
  });

  test("it is not ready while Application-Start is at work", async () => {
    const statements =
      'Start the <http-server> with { readiness: "/ready" }. Sleep the <warm-up> for 1 hour.';
    const { runtime } = await launch(await imageOf(api(HELLO, { start: statements })), { flags: ANYWHERE });
    const server = runtime.service(HttpServer);
    await until(() => expect(server.port).toBeDefined());
    expect((await fetch(`http://127.0.0.1:${server.port}/ready`)).status).toBe(503);
  });

  test("the access log leaves the query out", async () => {
    const { ask, printed } = await serve(HELLO, { env: { ARO_HTTP_ACCESS_LOG: "1" } });
    await ask("/?key=hidden");
    expect(printed.stdout).toMatch(/^\d{4}-\S+Z 127\.0\.0\.1 GET \/ 200 17 [\d.]+ms$/m);
  });
});

describe("as a process", () => {
  const ADDRESS = ["--port", "0", "--host", "127.0.0.1"];

  async function spawnServer(args: string[], env: NodeJS.ProcessEnv) {
    const server = spawnAro([...args, ...ADDRESS], { env });
    await server.waitFor("Listening on");
    return { ...server, url: /http:[/\d.:]+/.exec(server.printed.stdout)![0] };
  }

  test("logs in JSON, shows the program its flags, and ends on SIGTERM", async () => {
    const statements = 'Log "${<parameter: host>} ${<parameter: port> + 1}" to the <console>.';
    const folder = folderWith(api({ "GET /": { does: "Throw a <Gone: error>." } }, { start: statements }));
    const { url, child, exited, printed } = await spawnServer(["run", folder], {
      ARO_LOG_FORMAT: "json",
      ARO_HTTP_ACCESS_LOG: "true",
    });
    await fetch(url);
    child.kill("SIGTERM");
    expect(await exited).toBe(0);
    const entries = (text: string) =>
      text
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line));
    expect(entries(printed.stdout)).toMatchObject([
      { level: "info", message: "127.0.0.1 1", time: expect.stringMatching(/Z$/) },
      { message: `Listening on ${url}` },
      { method: "GET", path: "/", status: 410, operation: "op0", remoteAddress: "127.0.0.1" },
    ]);
    expect(entries(printed.stderr)).toMatchObject([
      { level: "error", message: expect.stringContaining("Cannot throw") },
    ]);
  });

  test("an image validates alone, even where Node forbids code generation", async () => {
    const schema = object(
      { next: { $ref: "#/components/schemas/Link" }, n: { type: "integer", default: 1 } },
      { required: ["id"] },
    );
    const operations = {
      "POST /": {
        requestBody: json({ $ref: "#/components/schemas/Link" }),
        does: "Return an <OK: status> with <body>.",
      },
    };
    const image = join(folderWith(), "app.aroc");
    expect(
      aro([
        "compile",
        folderWith(api(operations, { contract: { components: { schemas: { Link: schema } } } })),
        "-o",
        image,
      ]).status,
    ).toBe(0);
    const { url } = await spawnServer(["vm", image], {
      NODE_OPTIONS: "--disallow-code-generation-from-strings",
    });
    const post = async (body: string) =>
      (await fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body })).json();
    expect(await post('{"id":1}')).toEqual({ id: 1, n: 1 });
    expect(await post('{"id":1,"next":{"n":"x"}}')).toMatchObject({
      problems: [{ field: "next.id" }, { field: "next.n" }],
    });
  });
});
