import { join } from "node:path";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { library } from "../../src/stdlib/index.ts";
import { recordOf, resolveImports } from "../../src/vm/index.ts";
import { folderWith, imageOf, problemsIn, run, start } from "../support/application.ts";
import { closedPort, stubServer } from "../support/loopback.ts";

const JSON_TYPE = { "content-type": "application/json" };

/** What the statements print, and their failure. They find the server's URL in <base>. */
async function against({ url }: { url: string }, statements: string) {
  const { stdout, stderr } = await run(
    start(`Extract the <base> from the <parameter: url>.\n${statements}`),
    { parameters: recordOf({ url }) },
  );
  return stdout + stderr;
}

function serving(body: string | Buffer, headers: Record<string, string> = {}, status = 200) {
  return stubServer((_request, response) => response.writeHead(status, headers).end(body));
}

describe("what is sent", () => {
  test.each([
    ["Call the <r> from the <http: get> with { url: <base> }.", "GET", undefined, ""],
    ["Call the <r> from the <http-delete> with { url: <base> }.", "DELETE", undefined, ""],
    [
      'Call the <r> from the <http: post> with { url: <base>, body: { b: 1, a: "é" } }.',
      "POST",
      "application/json",
      '{"b":1,"a":"é"}',
    ],
    [
      'Call the <r> from the <http: put> with { url: <base>, body: "text" }.',
      "PUT",
      "text/plain; charset=utf-8",
      "text",
    ],
    [
      "Call the <r> from the <http: patch> with { url: <base>, body: [1] }.",
      "PATCH",
      "application/json",
      "[1]",
    ],
    [
      "Call the <r> from the <http: delete> with { url: <base>, body: [1] }.",
      "DELETE",
      "application/json",
      "[1]",
    ],
    ["Request the <r> from <base>.", "GET", undefined, ""],
    ["Request the <r> from <base> via DELETE.", "DELETE", undefined, ""],
    [
      'Request the <r> to the <base> with { title: "t", body: "b" }.',
      "POST",
      "application/json",
      '{"title":"t","body":"b"}',
    ],
    ["Request the <r> to the <base> with { body: [1], timeout: 20 }.", "POST", "application/json", "[1]"],
    [
      'Create the <d> with { body: "b" }. Request the <r> via PUT the <base> with <d>.',
      "PUT",
      "application/json",
      '{"body":"b"}',
    ],
    [
      'Create the <d> with { method: "put", body: [1] }. Request the <r> to <base> with <d>.',
      "PUT",
      "application/json",
      "[1]",
    ],
    ["Request the <r> via the <base: DELETE>.", "DELETE", undefined, ""],
    [
      'Fetch the <r> from the <url: base> with { method: "POST", body: [] }.',
      "POST",
      "application/json",
      "[]",
    ],
    [
      'Write { q: "a&b", n: [1, 2] } to the <url: base> with { content-type: "application/x-www-form-urlencoded" }.',
      "POST",
      "application/x-www-form-urlencoded",
      "q=a%26b&n=1&n=2",
    ],
    [
      'Write [{ a: 1 }] to the <url: base> with { headers: { "content-TYPE": "text/csv" } }.',
      "POST",
      "text/csv",
      "a\n1\n",
    ],
  ])("%s", async (statement, method, type, body) => {
    const server = await serving("");
    expect(await against(server, statement)).toBe("");
    expect(
      server.requests.map((got) => [got.method, got.headers["content-type"], got.body.toString()]),
    ).toEqual([[method, type, body]]);
  });

  test("a value in a path or a query stays text", async () => {
    const server = await serving("");
    const printed = await against(
      server,
      `Create the <v> with "a b/c?d=1&e#f%".
      Create the <rest> with "/x?y=1".
      Request the <one> from "\${base}/ships/\${v}?q=\${v}&n=1".
      Call the <two> from the <http: get> with { url: "\${base}/?q=\${v}" }.
      Read the <three> from the <url: "\${base}\${rest}">.
      Create the <up> with "../admin".
      Read the <four> from the <url: "\${base}/ships/\${up}">.`,
    );
    const query = "a%20b%2Fc%3Fd%3D1%26e%23f%25";
    expect(server.requests.map(({ url }) => url)).toEqual([
      `/ships/a%20b/c%3Fd%3D1%26e%23f%25?q=${query}&n=1`,
      `/?q=${query}`,
      "/x?y=1",
    ]);
    expect(printed).toContain('cannot hold ".." as a folder');
  });

  test("a header cannot hold a line break", async () => {
    const server = await serving("");
    expect(
      await against(server, 'Request the <r> from <base> with { headers: { A: "1\\r\\nB: 2" } }.'),
    ).toContain("the header A cannot hold a line break");
    expect(server.requests).toEqual([]);
  });

  test("requests share a connection", async () => {
    const server = await serving("ok");
    await against(server, "for <n> from 0 to 5 { Request the <r> from <base>. }");
    expect([server.requests.length, new Set(server.requests.map(({ socket }) => socket)).size]).toEqual([
      5, 1,
    ]);
  });

  test("a GET is repeated where the server had closed that connection, and a POST is not", async () => {
    const used = new Set();
    const server = await stubServer(({ socket }, response) =>
      used.has(socket) ? socket.destroy() : used.add(socket) && response.end("ok"),
    );
    const printed = await against(
      server,
      "Request the <a> from <base>. Request the <b> from <base>. Log <b: body> to the <console>. Request the <c> to <base>.",
    );
    expect(printed).toMatch(/^ok\n[^]*the other side closed the connection/);
    expect(server.requests.map(({ method }) => method)).toEqual(["GET", "GET", "GET", "POST"]);
  });
});

test("Configure sets the time-out, and how often an unanswered GET is tried again", async () => {
  const flaky = await stubServer(({ socket }, response) =>
    flaky.requests.length % 3 === 0 ? response.end("ok") : socket.destroy(),
  );
  const get = (retries: number) =>
    `Configure the <http-client: retries> with ${retries}. Read the <d> from the <url: base>. Log <d> to the <console>.`;
  expect(await against(flaky, get(2))).toBe("ok\n");
  expect(await against(flaky, get(1))).toContain("the other side closed the connection");
  expect(
    await against(await stubServer(() => {}), `Configure the <http-client: timeout> with 50. ${get(0)}`),
  ).toContain("timed out after 0.05 seconds");
});

test("a document goes from a URL to a file, and from there to another URL", async () => {
  const server = await serving('{"title":"Tides","id":1}', JSON_TYPE);
  const path = join(folderWith(), "copy.json");
  const printed = await against(
    server,
    `Read the <remote> from the <url: "\${base}/posts/1">.
    Write the <remote> to the <file: "${path}">.
    Read the <local> from the <file: "${path}">.
    Write the <local> to the <url: "\${base}/posts">.`,
  );
  expect([printed, server.requests[1].url, server.requests[1].body.toString()]).toEqual([
    "",
    "/posts",
    '{"title":"Tides","id":1}',
  ]);
});

test("a URL that arrives where a path was meant is not requested", async () => {
  const server = await serving("");
  expect(await against(server, "Read the <d> from <base>.")).toContain("write <url: …>");
  expect(server.requests).toEqual([]);
});

describe("what is bound", () => {
  test("Call gives status, headers and body, whatever the status", async () => {
    const server = await serving('{"why":"sunk"}', JSON_TYPE, 410);
    const printed = await against(
      server,
      `Call the <r> from the <http: get> with { url: <base> }.
      Log [<r.status>, <r.body.why>, <r: headers.Content-Type>, <r: headers.content-type>] to the <console>.
      Transform the <all: json> from <r>. Log <all> to the <console>.`,
    );
    const [first, second] = printed.split("\n");
    expect(first).toBe("[410, sunk, application/json, application/json]");
    expect(JSON.parse(second)).toMatchObject({
      status: 410,
      headers: { "Content-Type": "application/json" },
      body: { why: "sunk" },
    });
  });

  test("Request also has the fields of its body", async () => {
    const printed = await against(
      await serving('{"depth":9007199254740993}'),
      "Request the <r> from <base>. Log [<r: depth>, <r: statusCode>, <r: isSuccess>] to the <console>.",
    );
    expect(printed).toBe("[9007199254740993, 200, true]\n");
  });

  test.each([
    ["application/vnd.api+json", "/", '{"a":1}', '["a": 1]'],
    ["text/csv", "/", "a\n1\n", '[["a": 1]]'],
    ["text/yaml", "/", "a: 1", '["a": 1]'],
    ["text/plain", "/x.toml", "a = 1", '["a": 1]'],
    ["text/plain", "/", "a=1", "a=1"],
    ["application/octet-stream", "/", "[1]", "[1]"],
    ["text/html", "/x.json", '{"a":1}', '{"a":1}'],
  ])("Read parses %s at %s", async (type, path, body, shown) => {
    const server = await serving(body, { "content-type": type });
    expect(
      await against(server, `Read the <d> from "${server.url}${path}". Log "\${d}" to the <console>.`),
    ).toBe(`${shown}\n`);
  });

  test.each([
    ["text/plain; charset=windows-1252", Buffer.from([0xe9, 0x80]), "é€"],
    ['text/plain; charset="Shift_JIS"', Buffer.from([0x8a, 0x43]), "海"],
    ["text/plain; charset=nonsense", Buffer.from("é"), "é"],
    ["text/plain", Buffer.from("\ufeffé", "utf16le"), "é"],
    ["text/plain", Buffer.from([0xe9]), "é"],
    ["text/html", Buffer.from("<meta charset=koi8-r>\xc1", "latin1"), "<meta charset=koi8-r>а"],
  ])("%s is decoded", async (type, body, decoded) => {
    expect(
      await against(
        await serving(body, { "content-type": type }),
        "Read the <d> from the <url: base>. Log <d> to the <console>.",
      ),
    ).toBe(`${decoded}\n`);
  });

  test.each([
    ["gzip", gzipSync],
    ["br", brotliCompressSync],
  ])("%s is unpacked, and bytes go back out unchanged", async (coding, pack) => {
    const picture = Buffer.from([0x89, 0x50, 0, 0xff]);
    const server = await serving(pack(picture), { "content-type": "image/png", "content-encoding": coding });
    await against(server, "Read the <d> from the <url: base>. Write the <d> to the <url: base>.");
    expect(server.requests[1].body).toEqual(picture);
  });

  test("Write binds <response>, and leaves the name to a program that wants it", async () => {
    const printed = await against(
      await serving('{"id":7}', JSON_TYPE, 201),
      `Create the <ship> with { name: "Skua" }.
      Write the <ship> to the <url: base>.
      Write the <created: ship> to the <url: base>.
      Log [<response: status>, <response: body.id>, <created: id>] to the <console>.
      Create the <response> with "mine".
      Write the <ship> to the <url: base>.
      Log <response> to the <console>.`,
    );
    expect(printed).toBe("[201, 7, 7]\nmine\n");
  });

  test("Probe answers whether or not the server does", async () => {
    const probe = "Probe the <p> from <base>";
    expect(
      await against(
        await serving("", {}, 503),
        `${probe} with { timeout: 30 }. Log [<p.reachable>, <p.status>, <p.latency> > 0] to the <console>.`,
      ),
    ).toBe("[true, 503, true]\n");
    const report = "Log [<p.reachable>, <p.reason>] to the <console>.";
    expect(await against({ url: `http://127.0.0.1:${await closedPort()}` }, `${probe}. ${report}`)).toBe(
      "[false, the connection was refused]\n",
    );
    expect(await against(await stubServer(() => {}), `${probe} with { timeout: 0.05 }. ${report}`)).toBe(
      "[false, timed out after 0.05 seconds]\n",
    );
    expect(await against({ url: "harbour" }, `${probe}.`)).toContain('"harbour" is not a valid URL');
  });
});

describe("redirects", () => {
  const countdown = () =>
    stubServer(({ url }, response) =>
      url === "/0"
        ? response.end("there")
        : response.writeHead(302, { location: String(Number(url!.slice(1)) - 1) }).end(),
    );

  test("are followed up to the limit", async () => {
    const server = await countdown();
    const get = (hops: number, options = "{}") =>
      against(
        server,
        `Request the <r> from "\${base}/${hops}" with ${options}. Log <r: status> to the <console>.`,
      );
    expect(await get(10)).toBe("200\n");
    expect(await get(11)).toContain("more than 10 redirects");
    expect(await get(11, "{ max-redirects: 11 }")).toBe("200\n");
    expect(await get(1, "{ follow-redirects: false }")).toBe("302\n");
  });

  test.each([
    [303, "GET", ""],
    [307, "POST", "cargo"],
  ])("%i to another origin takes no secrets along", async (status, method, body) => {
    const other = await serving("");
    await against(
      await serving("", { location: other.url }, status),
      'Write "cargo" to the <url: base> with { headers: { Authorization: "a", X-Key: "b", Accept: "c" } }.',
    );
    const [got] = other.requests;
    expect([
      got.method,
      got.body.toString(),
      got.headers.accept,
      got.headers.authorization,
      got.headers["x-key"],
    ]).toEqual([method, body, "c", undefined, undefined]);
  });
});

describe("a failure names the URL and the cause", () => {
  const READ = "Read the <d> from the <url: base>";

  test("a status, without the URL's secrets", async () => {
    const { port } = await serving("", {}, 404);
    const printed = await against(
      { url: `http://ada:hunter2@127.0.0.1:${port}/a?token=hunter2&n=1` },
      `${READ}.`,
    );
    expect(printed).toContain(`cause: GET http://127.0.0.1:${port}/a?token=***&n=1: HTTP 404 Not Found`);
    expect(printed).not.toContain("hunter2");
  });

  test("a body that never ends, is cut short, or is damaged", async () => {
    expect(
      await against(
        await stubServer((_request, response) => response.write("a")),
        `${READ} with { timeout: 0.3 }.`,
      ),
    ).toContain("timed out after 0.3 seconds");
    expect(
      await against(
        await stubServer(({ socket }, response) => response.write("a", () => socket.destroy())),
        `${READ}.`,
      ),
    ).toContain("the other side closed the connection");
    expect(await against(await serving("plain", { "content-encoding": "gzip" }), `${READ}.`)).toContain(
      "the compressed body is damaged",
    );
    expect(await against(await serving("{", JSON_TYPE), `${READ}.`)).toMatch(/GET http.*line 1/);
    expect(await against(await serving("", { location: "file:///x" }, 302), `${READ}.`)).toContain(
      "which is no HTTP URL",
    );
  });

  test("a body beyond the limit, counted after unpacking", async () => {
    const server = await serving(gzipSync("x".repeat(5000)), { "content-encoding": "gzip" });
    expect(await against(server, `${READ} with { max-bytes: 5000 }. Log <d: length> to the <console>.`)).toBe(
      "5000\n",
    );
    expect(await against(server, `${READ} with { max-bytes: 4999 }.`)).toContain(
      "the body is larger than 4999 bytes",
    );
  });

  test("https to a server without TLS", async () => {
    expect(await against({ url: `https://127.0.0.1:${(await serving("")).port}` }, `${READ}.`)).toContain(
      "does not speak TLS",
    );
  });
});

test.each([
  ["Call the <r> from the <http: grab> with { url: 1 }.", 'the http service has no method "grab"'],
  ["Call the <r> from the <http: get> with { }.", 'the request needs a "url"'],
  ['Request the <r> from "http://a" with { header: {} }.', 'did you mean "headers"?'],
  ['Stream the <Tide> from "http://a".', "nothing handles the events of this stream"],
])("the compiler notices %s", async (statement, message) => {
  expect(await problemsIn(start(statement))).toContain(message);
});

test.each([
  ['Read the <d> from "https://example.com/a.json".', "", ["connect"]],
  ["Read the <d> from the <url: place>.", "", ["connect"]],
  ["Read the <d> from <place>.", "", ["read"]],
  ["Stream the <Tide> from <place>.", "", ["read"]],
  ["Stream the <Tide> from <place>.", "(Note: Tide Handler) { }", ["connect"]],
])("%s needs only what it uses", async (statement, others, needed) => {
  const image = await imageOf(start(`Extract the <place> from the <env: PLACE>. ${statement}`, others));
  expect([...(await resolveImports(image, library)).capabilities]).toEqual(needed);
});
