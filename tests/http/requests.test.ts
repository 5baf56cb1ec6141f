import { describe, expect, test } from "vitest";
import { dial, json, object, serve } from "./serve.ts";

const echo = (name: string) => `Return an <OK: status> with { got: <${name}> }.`;
const ECHO_BODY = echo("request: body");
const integer = { type: "integer" };
const integers = { type: "array", items: integer };

describe("routing", () => {
  test("a literal segment wins over a parameter, which still takes other methods", async () => {
    const { ask } = await serve({
      "GET /ships/{ship-id}": { does: echo("pathParameters") },
      "DELETE /ships/{name}": { does: echo("pathParameters") },
      "GET /ships/mine": { does: echo("request: path") },
      "GET /logs/{day}.{kind}": { does: echo("pathParameters") },
      "POST /ships/{id}:launch": { does: echo("pathParameters") },
      "GET /a:b": { does: echo("request: method") },
    });
    expect((await ask("/ships/a%2Fb%20%C3%A9%2525")).body.got).toEqual({ "ship-id": "a/b é%25" });
    expect((await ask("/ships/mine")).body.got).toBe("/ships/mine");
    expect((await ask("/ships/mine", { method: "DELETE" })).body.got).toEqual({ name: "mine" });
    expect((await ask("/logs/monday.txt")).body.got).toEqual({ day: "monday", kind: "txt" });
    expect((await ask("/ships/7:launch", { method: "POST" })).body.got).toEqual({ id: "7" });
    expect((await ask("/a:b")).body.got).toBe("GET");
    expect((await ask("/axb")).status).toBe(404);
    for (const bad of ["%E0%A4%A", "..%2Fsecret", "a%5C..%5Cb"])
      expect((await ask(`/ships/${bad}`)).status).toBe(400);
    expect((await ask("/ships/a..b")).status).toBe(200);
  });

  test("404, 405 with Allow, OPTIONS, HEAD and 501", async () => {
    const { ask } = await serve({
      "GET /ships": { does: 'Return an <OK: status> with "fleet".' },
      "POST /ships": { does: "" },
      "GET /later": { operationId: undefined },
    });
    expect(await ask("/boats?a=1")).toMatchObject({
      status: 404,
      body: { error: "Not Found", path: "/boats" },
    });
    for (const [method, status] of [
      ["PUT", 405],
      ["OPTIONS", 204],
    ] as const) {
      const answer = await ask("/ships", { method });
      expect([answer.status, answer.headers.get("allow")]).toEqual([status, "GET, HEAD, POST"]);
    }
    const head = await ask("/ships", { method: "HEAD" });
    expect([head.status, head.text, head.headers.get("content-length")]).toEqual([200, "", "17"]);
    expect((await ask("/later")).status).toBe(501);
  });

  test("the path of the contract's server may be given or left out, and webhooks are routes", async () => {
    const { ask, post } = await serve(
      { "GET /ships": { does: "" } },
      {
        contract: { servers: [{ url: "https://example.com/v1/" }], webhooks: { moored: { post: {} } } },
        source: `(moored: Hooks) { ${ECHO_BODY} }`,
      },
    );
    expect([(await ask("/ships")).status, (await ask("/v1/ships")).status]).toEqual([200, 200]);
    expect((await post("/moored", { berth: 4 })).body.got).toEqual({ berth: 4 });
  });

  test("an offer of HTTP/2 is passed over", async () => {
    const { port } = await serve({ "POST /echo": { does: ECHO_BODY } });
    const { socket, hears } = dial(port);
    for (const body of ["[1]", "[2]"]) {
      socket.write(
        `POST /echo HTTP/1.1\r\nHost: a\r\nConnection: Upgrade\r\nUpgrade: h2c\r\nContent-Length: 3\r\n\r\n${body}`,
      );
      await hears(`{"got":${body}}`);
    }
  });
});

describe("parameters", () => {
  const parameters = [
    { name: "id", in: "path", required: true, schema: { type: "integer", minimum: 1 } },
    { name: "limit", in: "query", schema: { type: "integer", default: 20 } },
    { name: "ratio", in: "query", schema: { type: "number", default: 1 } },
    { name: "code", in: "query", schema: { type: "string" } },
    { name: "X-Urgent", in: "header", required: true, schema: { type: "boolean" } },
    { name: "deck", in: "cookie", schema: { enum: ["upper", "lower"], default: "upper" } },
  ];
  const does = `Return an <OK: status> with {
    next: <pathParameters: id> + 1, query: <queryParameters>, half: <queryParameters: ratio> / 2,
    urgent: <headerParameters: X-URGENT>, raw: <headers: X-Urgent>, deck: <cookieParameters: deck> }.`;

  test("are typed and defaulted", async () => {
    const { ask } = await serve({ "GET /ships/{id}": { parameters, does } });
    expect((await ask("/ships/7?code=007&other=a+b", { headers: { "x-urgent": "true" } })).body).toEqual({
      next: 8,
      query: { code: "007", limit: 20, other: "a b", ratio: 1 },
      half: 0.5,
      urgent: true,
      raw: "true",
      deck: "upper",
    });
    const { text } = await ask("/ships/9007199254740993?ratio=5", {
      headers: { "x-urgent": "false", cookie: "a=1; deck=lower" },
    });
    expect(text).toContain('"deck":"lower","half":2.5,"next":9007199254740994');
  });

  test("a 400 names each bad one", async () => {
    const { ask } = await serve({ "GET /ships/{id}": { parameters, does } });
    const { status, body } = await ask("/ships/0?limit=1.5&ratio=1e999", {
      headers: { cookie: "deck=middle" },
    });
    expect(status).toBe(400);
    expect(body.problems).toEqual([
      { in: "path", field: "id", message: "must be >= 1" },
      { in: "query", field: "limit", message: "must be an integer" },
      { in: "query", field: "ratio", message: "must be a number" },
      { in: "header", field: "X-Urgent", message: "is required" },
      { in: "cookie", field: "deck", message: 'must be one of "upper", "lower"' },
    ]);
    expect(body.error).toContain("the query parameter limit must be an integer; ");
  });

  test.each([
    [{ schema: integers }, "p=1&p=2", [1, 2]],
    [{ schema: integers }, "p=1", [1]],
    [{ schema: integer }, "p=1&p=2", 1],
    [{ schema: integers, explode: false }, "p=1,2", [1, 2]],
    [{ schema: integers, style: "pipeDelimited" }, "p=1|2", [1, 2]],
    [{ schema: integers, style: "spaceDelimited" }, "p=1%202", [1, 2]],
    [
      { schema: object({ a: integer }), style: "deepObject" },
      "p[a]=1&p[__proto__]=x",
      JSON.parse('{"a":1,"__proto__":"x"}'),
    ],
    [{ schema: object({ a: integer }) }, "a=1&b=2", { a: 1 }],
    [{ schema: object({ a: integer }), explode: false }, "p=a,1", { a: 1 }],
    [json(object({ a: integer })), 'p={"a":1}', { a: 1 }],
  ])("%j reads %s", async (parameter, query, value) => {
    const { ask } = await serve({
      "GET /": { parameters: [{ name: "p", in: "query", ...parameter }], does: echo("queryParameters: p") },
    });
    expect((await ask(`/?${query}`)).body.got).toEqual(value);
  });

  test.each([
    ["simple", false, "1,2"],
    ["label", true, ".1.2"],
    ["matrix", true, ";p=1;p=2"],
  ])("a path's %s style", async (style, explode, written) => {
    const parameter = { name: "p", in: "path", style, explode, schema: integers };
    const { ask } = await serve({ "GET /{p}": { parameters: [parameter], does: echo("pathParameters: p") } });
    expect((await ask(`/${written}`)).body.got).toEqual([1, 2]);
  });
});

describe("bodies", () => {
  const ship = object(
    {
      id: { type: "string", readOnly: true },
      name: { type: "string", minLength: 2 },
      tons: { type: "number", default: 10 },
      insured: { type: "boolean" },
      crew: { type: "array", items: object({ email: { type: "string", format: "email" } }) },
      ports: { type: "array", items: integer, uniqueItems: true },
    },
    { required: ["id", "name"], additionalProperties: false },
  );
  const accepting = (...types: string[]) => ({
    required: true,
    content: Object.fromEntries(types.map((type) => [type, { schema: ship }])),
  });

  test("JSON is validated, typed and defaulted, and loses what is readOnly", async () => {
    const does = "Return an <OK: status> with { got: <body>, quarter: <body: tons> / 4 }.";
    const { post } = await serve({ "POST /": { requestBody: accepting("application/json"), does } });
    expect((await post("/", { name: "Skua", id: "mine" })).body).toEqual({
      got: { name: "Skua", tons: 10 },
      quarter: 2.5,
    });
    expect((await post("/", '\ufeff{"name":"Skua"}', "Application/JSON; charset=UTF-8")).status).toBe(200);
    const { status, body } = await post("/", {
      tons: "9",
      crew: [{}, { email: "x" }],
      ports: [1, 1],
      flag: 1,
    });
    expect(status).toBe(400);
    expect(body.error).toBe(
      "The request is not valid: name is required; flag is not allowed; tons must be a number; " +
        "crew[1].email must be a valid email; ports must not repeat an item.",
    );
    expect((await post("/", "")).body.error).toContain("the body is required");
    expect((await post("/", '{"name":')).body.error).toContain("The body is not valid JSON");
    expect((await post("/", Uint8Array.of(34, 255, 34))).body.error).toBe("The body is not valid UTF-8.");
    expect(await post("/", "name=Skua", "text/plain")).toMatchObject({
      status: 415,
      body: { error: "The body must be application/json, not text/plain." },
    });
  });

  test("any text is a key", async () => {
    const schema = object({ constructor: integer, 2025: integer }, { required: ["constructor"] });
    const { post } = await serve({ "POST /": { requestBody: json(schema), does: ECHO_BODY } });
    const sent = '{"2025":1,"__proto__":{"a":1},"constructor":2}';
    expect((await post("/", sent)).text).toBe(`{"got":${sent}}`);
    const { problems } = (await post("/", '{"2025":"x"}')).body;
    expect(problems.map(({ field }) => field).sort()).toEqual(["[2025]", "constructor"]);
  });

  test("forms are typed by the schema, and no other media type gets round it", async () => {
    const types = ["application/x-www-form-urlencoded", "application/yaml", "text/*"];
    const { post } = await serve({ "POST /": { requestBody: accepting(...types), does: ECHO_BODY } });
    expect((await post("/", "name=12&insured=on&ports=4", types[0])).body.got).toEqual({
      name: "12",
      insured: true,
      ports: [4],
      tons: 10,
    });
    expect((await post("/", "name=Skua&tons=many", types[0])).status).toBe(400);
    expect((await post("/", "name: Skua", types[1])).body.got).toEqual({ name: "Skua", tons: 10 });
    expect((await post("/", "name: [", types[1])).status).toBe(400);
    expect((await post("/", '{"flag":1}', "text/plain")).status).toBe(400);
  });

  test("a multipart file is bytes, and the request describes it", async () => {
    const schema = object({ berth: integer, chart: { type: "string", format: "binary", maxLength: 3 } });
    const { ask, post } = await serve({
      "POST /": {
        requestBody: { content: { "multipart/form-data": { schema } } },
        does: "Return an <OK: status> with { body: <body>, files: <request: files> }.",
      },
    });
    const upload = (...bytes: number[]) => {
      const body = new FormData();
      body.set("berth", "7");
      body.set("chart", new Blob([Uint8Array.from(bytes)], { type: "image/png" }), "Ærø.png");
      return ask("/", { method: "POST", body });
    };
    expect((await upload(0, 255, 1)).body).toEqual({
      body: { berth: 7, chart: "AP8B" },
      files: [{ field: "chart", filename: "Ærø.png", contentType: "image/png", size: 3, content: "AP8B" }],
    });
    expect((await upload(0, 255, 1, 2)).status).toBe(400);
    expect((await post("/", "--b\r\nbroken", "multipart/form-data; boundary=b")).status).toBe(400);
    expect((await post("/", "x", "multipart/form-data")).status).toBe(400);
    const parts = (count: number) =>
      `${'--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n1\r\n'.repeat(count)}--b--`;
    expect((await post("/", parts(10_000), "multipart/form-data; boundary=b")).status).toBe(200);
    expect((await post("/", parts(10_001), "multipart/form-data; boundary=b")).status).toBe(413);
  });

  test("text is decoded by its character set", async () => {
    const requestBody = { content: { "text/plain": { schema: { type: "string", maxLength: 4 } } } };
    const { post } = await serve({ "POST /": { requestBody, does: ECHO_BODY } });
    expect((await post("/", Uint8Array.of(0xe9), "text/plain; charset=iso-8859-1")).body.got).toBe("é");
    expect((await post("/", "[1]", "text/plain")).body.got).toBe("[1]");
    expect((await post("/", "longer", "text/plain")).status).toBe(400);
    expect((await post("/", "a", "text/plain; charset=runic")).status).toBe(415);
  });

  test("size and depth have limits, and the connection survives a refusal", async () => {
    const start =
      "Start the <http-server> with { maxBodySize: 100, maxJsonDepth: 3 }. Keepalive the <application>.";
    const { post, port } = await serve({ "POST /": { does: ECHO_BODY } }, { start });
    expect((await post("/", "a".repeat(100), "text/plain")).status).toBe(200);
    expect((await post("/", "a".repeat(101), "text/plain")).body.error).toBe(
      "The body is larger than 100 bytes.",
    );
    expect((await post("/", '[[["[[\\"[["]]]')).status).toBe(200);
    expect((await post("/", "[[[[]]]]")).body.error).toBe("The body is nested more than 3 deep.");

    const { socket, hears } = dial(port);
    const chunk = `40\r\n${"a".repeat(64)}\r\n`;
    socket.write(`POST / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n${chunk}${chunk}`);
    await hears("413 ");
    socket.write(
      `${chunk}0\r\n\r\nPOST / HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\nExpect: 100-continue\r\n\r\n`,
    );
    await hears("100 Continue");
    socket.write("hi");
    await hears('{"got":"hi"}');
  });

  test("a huge bad body is told its first problem", async () => {
    const { post } = await serve({ "POST /": { requestBody: json(integers), does: "" } });
    expect((await post("/", Array(9000).fill("a"))).body.problems).toHaveLength(50);
    expect((await post("/", Array(11_000).fill("a"))).body.problems).toHaveLength(1);
  });

  test("ARO_CONTRACT=loose validates nothing and sends the reference's shapes", async () => {
    const { ask, post } = await serve(
      {
        "POST /": { requestBody: accepting("application/json"), does: ECHO_BODY },
        "GET /{id}": {
          parameters: [{ name: "id", in: "path", schema: integer }],
          responses: { 200: json(integers) },
          does: "Return an <OK: status> with [<pathParameters: id>].",
        },
      },
      { env: { ARO_CONTRACT: "loose" } },
    );
    expect((await post("/", { flag: 1 })).body.got).toEqual({ flag: 1 });
    expect((await ask("/7")).body).toEqual({ data: ["7"] });
  });
});

describe("security", () => {
  const contract = {
    security: [{ token: [] }, { login: [] }],
    components: {
      securitySchemes: {
        token: { type: "http", scheme: "bearer" },
        login: { type: "http", scheme: "basic" },
        key: { type: "apiKey", in: "header", name: "X-Key" },
        session: { type: "apiKey", in: "cookie", name: "session" },
      },
    },
  };
  const does = echo("request: credentials");

  test("credentials must be present and well formed, and reach the program", async () => {
    const { ask } = await serve(
      {
        "GET /": { does },
        "GET /open": { does, security: [] },
        "GET /optional": { does, security: [{}, { token: [] }] },
        "GET /both": { does, security: [{ key: [], session: [] }] },
      },
      { contract },
    );
    const as = (authorization: string, path = "/") => ask(path, { headers: { authorization } });
    const refused = await ask("/");
    expect(refused.status).toBe(401);
    expect(refused.headers.get("www-authenticate")).toBe('Bearer, Basic realm="api", charset="UTF-8"');
    expect((await as("bearer abc")).body.got).toEqual({ scheme: "token", token: "abc" });
    expect((await as(`Basic ${btoa("ada:a:b")}`)).body.got).toEqual({
      scheme: "login",
      username: "ada",
      password: "a:b",
    });
    for (const bad of ["Bearer", "Basic abc", "Digest abc"]) expect((await as(bad)).status).toBe(401);
    expect((await ask("/open")).status).toBe(200);
    expect((await ask("/optional")).body.got).toEqual({});
    expect((await as("Bearer abc", "/optional")).body.got.token).toBe("abc");
    expect((await ask("/both", { headers: { "x-key": "k", cookie: "old-session=s" } })).status).toBe(401);
    expect((await ask("/both", { headers: { "x-key": "k", cookie: "session=s" } })).body.got.key).toBe("k");
  });
});
