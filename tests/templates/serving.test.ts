import { expect, test } from "vitest";
import { ANYWHERE, api, serving } from "../http/serve.ts";
import { imageOf, launch } from "../support/application.ts";

const ASSETS = [
  ["logo.png", "image/png", Buffer.of(0x89, 0x50, 0, 0xff, 0x7b, 0x7b, 0x0d, 0x0a)],
  ["site.css", "text/css", Buffer.from("\ufeffa{}\r\n")],
  ["app.js", "text/javascript", Buffer.from('if(a){{b("{{")}}')],
] as const;

async function site() {
  const files = Object.fromEntries(ASSETS.map(([name, , bytes]) => [`templates/${name}`, bytes]));
  const does = `Extract the <name> from the <pathParameters: name>.
    Create the <visitor> with "<Ada>".
    Transform the <content> from the <template: name>.
    Return an <OK: status> with <content>.`;
  const pages = { "templates/a.html": "<p>{{ <visitor> }}", "templates/b.html.tpl": "<p>{{ <visitor> }}" };
  const parameters = [{ name: "name", in: "path", required: true, schema: { type: "string" } }];
  const image = await imageOf(
    api({ "GET /{name}": { does, parameters } }, { files: { ...files, ...pages } }),
  );
  return serving(await launch(image, { flags: ANYWHERE }));
}

test.each(ASSETS)("%s is served from the image byte for byte", async (name, type, bytes) => {
  const response = await fetch(`${(await site()).url}/${name}`);
  expect(response.headers.get("content-type")).toContain(type);
  expect(Buffer.from(await response.arrayBuffer())).toEqual(bytes);
});

test.each(["a.html", "b.html.tpl"])("%s is served as HTML, with its values escaped", async (name) => {
  const { ask } = await site();
  expect(await ask(`/${name}`)).toMatchObject({ type: "text/html; charset=utf-8", text: "<p>&lt;Ada&gt;" });
});

test("a name that is no template is not found", async () => {
  expect((await (await site()).ask("/main.aro")).status).toBe(404);
});
