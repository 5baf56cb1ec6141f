import { describe, expect, test } from "vitest";
import { folderWith } from "../support/application.ts";
import { json, object, serve, until } from "./serve.ts";

const text = { type: "string" };
const list = { type: "array" };
const ship = object({ id: { type: "integer" }, name: text, secret: { ...text, writeOnly: true } });
const typed = (...types: string[]) => ({
  200: { content: Object.fromEntries(types.map((type) => [type, {}])) },
});

async function answerTo(does: string, responses?: object) {
  return (await serve({ "GET /": { does, responses } })).ask("/");
}

describe("statuses", () => {
  test.each([
    ["Created", 201],
    ["NoContent", 204],
    ["SeeOther", 303],
    ["not-found", 404],
    ["UnprocessableContent", 422],
    ["TooManyRequests", 429],
    ["ServerError", 500],
    ["ServiceUnavailable", 503],
    ["Shipshape", 200],
    ["Continue", 200],
  ])("Return %s is %i", async (name, code) => {
    expect((await answerTo(`Return a <${name}: status> with "so".`)).status).toBe(code);
  });

  test.each([
    ["Extract the <x> from the <queryParameters: x>.", 400],
    ["Validate the <queryParameters> is not empty.", 422],
    ["Compute the <x> from 1 / <queryParameters: zero>.", 500],
    ["Throw a <Conflict: error> for the <berth>.", 409],
    ["Throw an <AuthenticationError> for the <pass>.", 401],
    ["Throw a <NotFoundError> for the <berth>.", 404],
    ["Throw a <Mutiny: error> for the <crew>.", 500],
    ["Throw an <OK: error> for the <crew>.", 500],
  ])("%s fails with %i", async (statement, code) => {
    expect((await answerTo(statement)).status).toBe(code);
  });

  test("the client is told the statement, and the log its cause and place", async () => {
    const { ask, printed } = await serve({
      "GET /": { does: "Extract the <x> from the <queryParameters: x>." },
    });
    expect((await ask("/")).body).toEqual({ error: "Cannot extract the x from the queryParameters: x." });
    expect(printed.stderr).toMatch(/cause: the record has no field "x"\n {2}at main.aro:\d+:1, in op0/);
  });
});

describe("shapes", () => {
  test.each([
    ["with [1, 2]", undefined, '{"data":[1,2]}'],
    ["with 7", undefined, '{"value":7}'],
    ["for the <berth>", undefined, '{"reason":"berth","status":"OK"}'],
    ['with { b: { d: 1, c: 2 }, a: "</p>" }', undefined, '{"a":"<\\/p>","b":{"c":2,"d":1}}'],
    ['with "<html></html>"', undefined, '{"value":"<html><\\/html>"}'],
    ["with [1, 2]", list, "[1,2]"],
    ["with []", list, "[]"],
    ["with { id: 1 }", list, '[{"id":1}]'],
    ["with []", object({ ships: list }), '{"ships":[]}'],
    ['with "hi"', object({ message: text }), '{"message":"hi"}'],
    ['with "hi"', { allOf: [object({ a: text, b: text }), { required: ["b"] }] }, '{"b":"hi"}'],
    ['with "hi"', ship, '{"value":"hi"}'],
    ['with "hi"', text, '"hi"'],
    ["for the <skua>", undefined, '{"skua":{"id":1,"secret":"s"}}'],
    ["for the <skua>", ship, '{"id":1}'],
    ["for the <skua>", object({ skua: ship }), '{"skua":{"id":1}}'],
    ["with [<skua>]", { type: "array", items: ship }, '[{"id":1}]'],
  ])("Return %s, promised as %j", async (returned, schema, sent) => {
    const does = `Create the <skua> with { id: 1, secret: "s" }. Return an <OK: status> ${returned}.`;
    expect(await answerTo(does, schema && { 200: json(schema) })).toMatchObject({
      text: sent,
      type: "application/json",
    });
  });

  test("a status is looked up by its code, then its class, then the default", async () => {
    const responses = { "4XX": json(object({ problem: text })), default: json(object({ note: text })) };
    expect((await answerTo('Return a <Gone: status> with "x".', responses)).body).toEqual({ problem: "x" });
    expect((await answerTo('Return an <OK: status> with "x".', responses)).body).toEqual({ note: "x" });
  });

  test("`aro run` warns once of each breach, and `aro vm` does not look", async () => {
    const operations = {
      "GET /": { does: 'Return an <OK: status> with { id: "one" }.', responses: { 200: json(ship) } },
      "GET /made": { does: "Return a <Created: status>.", responses: { 200: {} } },
    };
    const [run, vm] = [await serve(operations, { sourceDirectory: "." }), await serve(operations)];
    for (const { ask } of [run, vm])
      for (const path of ["/", "/", "/made"]) expect((await ask(path)).status).toBeLessThan(300);
    expect(run.printed.stderr).toBe(
      "warning: the 200 response of op0 breaks the contract: id must be an integer\n" +
        "warning: the 201 response of op1 breaks the contract: it declares no such status\n",
    );
    expect(vm.printed.stderr).toBe("");
  });
});

describe("content types", () => {
  test.each([
    ['"<p>é</p>"', "text/html", "<p>é</p>"],
    ['{ html: "<p>" }', "text/html", "<p>"],
    ["7", "text/plain", "7"],
    ['[{ a: 1, b: "x,y" }]', "text/csv", 'a,b\n1,"x,y"\n'],
    [
      '["a\\nb", { event: "tide\\n", data: { m: 2 } }]',
      "text/event-stream",
      'data: a\ndata: b\n\nevent: tide \ndata: {"m":2}\n\n',
    ],
  ])("%s as %s", async (value, type, sent) => {
    const answer = await answerTo(`Return an <OK: status> with ${value}.`, typed(type));
    expect(answer).toMatchObject({ text: sent, type: `${type}; charset=utf-8` });
    expect(answer.headers.get("x-content-type-options")).toBe("nosniff");
  });

  test("a streamed file is sent whole, with its length", async () => {
    const path = `${folderWith({ "ships.csv": "name\nSkua\nTern\n" })}/ships.csv`;
    const does = `Stream the <ships> from the <file: "${path}">. Return an <OK: status> with <ships>.`;
    const { ask } = await serve({
      "GET /": { does, responses: { 200: { content: { "application/x-ndjson": {} } } } },
    });
    const { text, headers } = await ask("/");
    expect([text, headers.get("content-length")]).toEqual(['{"name":"Skua"}\n{"name":"Tern"}\n', "32"]);
  });

  test("Accept chooses among several", async () => {
    const does = "Return an <OK: status> with [{ a: 1 }].";
    const { ask } = await serve({ "GET /": { does, responses: typed("text/csv", "application/json") } });
    const typeFor = async (accept: string) => (await ask("/", { headers: { accept } })).type;
    expect(await typeFor("*/*")).toBe("application/json");
    expect(await typeFor("application/json;q=0.5, text/*")).toBe("text/csv; charset=utf-8");
  });

  test("a file that was read brings its own, unless the contract rules that out", async () => {
    const picture = Uint8Array.of(0x89, 0x50, 0xff, 0);
    const folder = folderWith({
      "site.css": "p {}",
      "logo.png": picture,
      "big.svg": "<svg/>".repeat(50_000),
    });
    const does = `Read the <file> from "${folder}/\${<pathParameters: name>}". Return an <OK: status> with <file>.`;
    const { ask, url } = await serve({
      "GET /{name}": { does },
      "GET /images/{name}": { does, responses: typed("image/*") },
      "GET /plain/{name}": { does, responses: typed("text/plain") },
    });
    expect(await ask("/site.css")).toMatchObject({ type: "text/css; charset=utf-8", text: "p {}" });
    expect((await ask("/images/logo.png")).type).toBe("image/png");
    expect((await ask("/images/big.svg")).type).toBe("image/svg+xml");
    expect(new Uint8Array(await (await fetch(`${url}/logo.png`)).arrayBuffer())).toEqual(picture);
    expect((await ask("/plain/site.css")).type).toBe("text/plain; charset=utf-8");
    expect((await ask("/none.css")).status).toBe(404);
  });

  test("the extension of the contract's path counts, and that of a request does not", async () => {
    const does = 'Return an <OK: status> with "p {}".';
    const { ask } = await serve({ "GET /site.css": { does }, "GET /{name}": { does } });
    expect(await ask("/site.css")).toMatchObject({ type: "text/css; charset=utf-8", text: "p {}" });
    expect((await ask("/page.html")).type).toBe("application/json");
  });
});

describe("headers", () => {
  test("come from the feature set and from the contract", async () => {
    const { headers, status } = await answerTo(
      `Set the <response-headers> with { Set-Cookie: ["a=1", "b=2"], X-Left-Out: null }.
       Set the <response-headers: Location> to "/ships/Ærø".
       Return a <SeeOther: status>.`,
      {
        303: {
          headers: {
            "Cache-Control": { schema: { const: "no-store" } },
            Location: { schema: { default: "/" } },
          },
        },
      },
    );
    expect([status, headers.get("location"), headers.get("cache-control")]).toEqual([
      303,
      "/ships/%C3%86r%C3%B8",
      "no-store",
    ]);
    expect([headers.getSetCookie(), headers.has("x-left-out")]).toEqual([["a=1", "b=2"], false]);
  });

  test("a client's text cannot add one, and a failure drops them", async () => {
    const { ask, printed } = await serve({
      "GET /": {
        does: 'Set the <response-headers: X-A> to "a". Set the <response-headers: X-B> to <queryParameters: b>.',
      },
      "GET /busy": {
        does: "Set the <response-headers: Retry-After> to 5. Throw a <TooManyRequests: error>.",
      },
    });
    const { status, headers } = await ask("/?b=x%0D%0ASet-Cookie:%20admin=1");
    expect([status, headers.has("set-cookie"), headers.has("x-a")]).toEqual([500, false, false]);
    expect(printed.stderr).toContain("the header X-B must not hold a line break");
    expect((await ask("/busy")).headers.get("retry-after")).toBe("5");
  });

  test("CORS is off until origins are named", async () => {
    const operations = { "PUT /": { does: "Set the <response-headers: X-Total> to 3." } };
    const from = (origin: string, method = "PUT") => ({
      method,
      headers: { origin, "access-control-request-method": "PUT", "access-control-request-headers": "x-key" },
    });
    const closed = await serve(operations);
    expect(
      (await closed.ask("/", from("https://a.example"))).headers.has("access-control-allow-origin"),
    ).toBe(false);

    const { ask } = await serve(operations, {
      env: { ARO_HTTP_CORS: "https://a.example, https://b.example" },
    });
    const preflight = await ask("/", from("https://b.example", "OPTIONS"));
    expect([preflight.status, Object.fromEntries(preflight.headers)]).toMatchObject([
      204,
      {
        "access-control-allow-origin": "https://b.example",
        "access-control-allow-methods": "PUT",
        "access-control-allow-headers": "x-key",
        "access-control-allow-credentials": "true",
      },
    ]);
    expect((await ask("/", from("https://a.example"))).headers.get("access-control-expose-headers")).toBe(
      "X-Total",
    );
    expect((await ask("/none", from("https://a.example"))).headers.has("access-control-allow-origin")).toBe(
      true,
    );
    expect((await ask("/", from("https://c.example"))).headers.has("access-control-allow-origin")).toBe(
      false,
    );

    const open = await serve(operations, { env: { ARO_HTTP_CORS: "*" } });
    const { headers } = await open.ask("/", from("https://c.example"));
    expect([
      headers.get("access-control-allow-origin"),
      headers.has("access-control-allow-credentials"),
    ]).toEqual(["*", false]);
  });
});

describe("one handler never harms the others", () => {
  const fine = { does: 'Return an <OK: status> with "fine".' };

  test.each([
    ["sleeps", "Sleep the <nap> for 1 hour."],
    ["loops", "Create the <n> with 0. while true { Compute the <n> from (<n> + 1) % 7. }"],
  ])("one that %s is cut off at its time limit", async (_name, does) => {
    const { ask, printed } = await serve(
      {
        "GET /": fine,
        "GET /stuck": { does: `Log "in" to the <console>. ${does}` },
        "GET /hurry": { does: "Configure the <http-server: timeout> with 50." },
      },
      { start: "Configure the <http-server> with { timeout: 3000 }." },
    );
    const first = ask("/stuck");
    await until(() => expect(printed.stdout).toContain("in\n"));
    expect((await ask("/hurry")).status).toBe(200);
    expect(await ask("/stuck")).toMatchObject({
      status: 504,
      body: { error: "The request took longer than 50 ms." },
    });
    expect((await first).status).toBe(504);
    await until(() => expect(printed.stderr).toContain("cause: the request took longer than 3000 ms"));
    expect((await ask("/")).status).toBe(200);
  });

  test("nor does one that recurses without end", async () => {
    const source =
      "(Dive: Action) { Application.Dive the <deeper> with { a: 1 }. Return an <OK: status> with <deeper>. }";
    const { ask } = await serve(
      { "GET /": fine, "GET /dive": { does: "Application.Dive the <x> with {}." } },
      { source },
    );
    expect([(await ask("/dive")).status, (await ask("/")).status]).toEqual([500, 200]);
  });
});
