import { resolve } from "node:path";
import { expect, test } from "vitest";
import { imageAt, launch } from "../support/application.ts";
import { ANYWHERE, json, object, serve, serving } from "./serve.ts";

test("the tool library", async () => {
  const folder = resolve(import.meta.dirname, "../../examples/tool-library");
  const options = { flags: ANYWHERE, env: { KEEPER_TOKEN: "secret" }, sourceDirectory: folder };
  const { ask, url, printed } = await serving(await launch(await imageAt(folder), options));
  const send = (method: string, path: string, body?: object, token = "secret") =>
    ask(path, {
      method,
      headers: { "content-type": "application/json", authorization: `Bearer ${token}` },
      body: JSON.stringify(body),
    });
  const names = async (query: string) => (await ask(`/tools${query}`)).body.map(({ name }) => name);
  const news = (await fetch(`${url}/news`)).body!.pipeThrough(new TextDecoderStream()).getReader();

  expect((await send("POST", "/tools", { name: "Saw" }, "guess")).status).toBe(403);
  expect((await send("POST", "/tools", { name: "" })).status).toBe(400);
  const added = await send("POST", "/tools", { name: "<Axe>", status: "lent" });
  const axe = added.headers.get("location")!;
  expect([added.status, (await ask(axe)).body]).toEqual([
    201,
    { id: added.body.id, name: "<Axe>", deposit: 0, status: "available" },
  ]);
  expect((await news.read()).value).toBe(`data: {"change":"created","id":"${added.body.id}"}\n\n`);
  expect(await names("?limit=2")).toEqual(["<Axe>", "Hammer drill"]);
  expect((await ask("/")).text).toContain("<li>&lt;Axe&gt;: available</li>");

  const borrow = () => send("PUT", "/tools/ladder/loan", { borrower: "ada@example.com" });
  expect((await borrow()).body.status).toBe("lent");
  expect(await borrow()).toMatchObject({ status: 409, body: { error: "The Ladder is out on loan." } });
  expect(await names("?status=lent")).toEqual(["Ladder"]);
  expect((await ask("/tools?status=lent", { headers: { accept: "text/csv" } })).text).toBe(
    "id,name,deposit,status\nladder,Ladder,20,lent\n",
  );
  expect((await send("DELETE", "/tools/ladder/loan")).body.status).toBe("available");
  expect([(await send("DELETE", axe)).status, (await ask(axe)).status]).toEqual([204, 404]);
  expect(printed.stderr).not.toContain("breaks the contract");
});

test("a lookup that finds nothing answers 404, in either spelling", async () => {
  const parameters = [{ name: "id", in: "path", schema: { type: "integer" } }];
  const finding = (where: string, schema: object) => ({
    parameters,
    responses: { 200: json(schema) },
    does: `Extract the <id> from the <pathParameters: id>.
      Retrieve the <user> from the <user-repository> ${where}. Return an <OK: status> with <user>.`,
  });
  const { ask } = await serve({
    "GET /bare/{id}": finding("where id = <id>", object({})),
    "GET /one/{id}": finding("where <id> is <id>", object({})),
    "GET /many/{id}": finding("where <id> is <id>", { type: "array" }),
    "GET /all/{id}": finding("", object({})),
  });
  expect(await ask("/bare/530")).toMatchObject({
    status: 404,
    body: { error: "Cannot retrieve the user from the user-repository where id = 530." },
  });
  expect((await ask("/one/530")).status).toBe(404);
  expect([(await ask("/many/530")).body, (await ask("/all/530")).body]).toEqual([[], { data: [] }]);
});

test("a template or an asset brings its content type, and a client's text does not", async () => {
  const files = {
    "templates/page.html": "<p>{{ <name> }}</p>",
    "templates/app.js": "go();",
    "templates/dot.png": Uint8Array.of(255, 0),
  };
  const { ask } = await serve(
    {
      "GET /page": {
        does: 'Transform the <page> from the <template: page.html> with { name: "<b>" }. Return an <OK: status> with <page>.',
      },
      "GET /early": { does: "Return an <OK: status> with <script>." },
      "GET /echo": {
        does: "Transform the <unused> from the <template: app.js>. Return an <OK: status> with <queryParameters: say>.",
      },
      "GET /static/{name}": {
        does: "Extract the <name> from the <pathParameters: name>. Transform the <file> from the <template: name>. Return an <OK: status> with <file>.",
      },
    },
    { files, start: "Transform the <early> from the <template: app.js>. Publish as <script> <early>." },
  );
  expect(await ask("/page")).toMatchObject({ type: "text/html; charset=utf-8", text: "<p>&lt;b&gt;</p>" });
  expect(await ask("/early")).toMatchObject({ type: "text/javascript; charset=utf-8", text: "go();" });
  expect((await ask("/echo?say=<html>")).type).toBe("application/json");
  expect([(await ask("/static/dot.png")).type, (await ask("/static/none.png")).status]).toEqual([
    "image/png",
    404,
  ]);
});

test("a command's result is flat where the contract declares its fields, and otherwise in an envelope", async () => {
  const does = 'Exec the <result> for the <command: "echo"> with "hi". Return an <OK: status> with <result>.';
  const { ask } = await serve({
    "GET /flat": { does, responses: { 200: json(object({ output: {} })) } },
    "GET /": { does },
  });
  const result = (await ask("/flat")).body;
  expect(result).toMatchObject({ error: false, exitCode: 0, output: "hi" });
  expect((await ask("/")).body).toEqual({ status: "OK", reason: "success", data: { result } });
});

test.each([
  ["strict", 409],
  ["loose", 500],
])("with a %s contract a refused transition is %i", async (mode, code) => {
  const does =
    'Create the <order> with { status: "paid" }. Accept the <transition: draft_to_placed> on <order: status>.';
  const { ask } = await serve({ "GET /": { does } }, { env: { ARO_CONTRACT: mode } });
  expect((await ask("/")).status).toBe(code);
});

test("new records get rising ids of twenty hex digits", async () => {
  const does = `for <n> from 0 to 500 { Create the <ship: Ship> with {}. Store the <ship> into the <ship-repository>. }
    Return an <OK: status> with <ship-repository>.`;
  const ids: string[] = (await (await serve({ "GET /": { does } })).ask("/")).body.data.map(({ id }) => id);
  expect(ids.filter((id) => /^[\da-f]{20}$/.test(id))).toHaveLength(500);
  expect(ids).toEqual([...new Set(ids)].sort());
});
