import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { compile, definePlugin, run } from "../../tools/api/index.ts";
import { folderWith, start } from "../support/application.ts";
import { aro } from "../support/command.ts";

const MAIN = start(`
  Call the <depth> from the <sonar: ping> with { at: <parameter: port> }.
  Log "\${depth} m" to the <console>.
  Return an <OK: status> with { depth: <depth> }.`);

const sonar = definePlugin({
  name: "sonar",
  services: { sonar: { ping: ({ at }: { at: string }) => at.length } },
});

function capture() {
  const stream = { text: "", write: (text: string) => (stream.text += text) };
  return stream;
}

test("a Node program registers a service and runs an image", async () => {
  const image = await compile(folderWith(MAIN), { plugins: [sonar] });
  const [stdout, stderr] = [capture(), capture()];
  const options = { plugins: [sonar], stdout, stderr };
  expect(await run(image, { ...options, parameters: { port: "Oslo" } })).toEqual({
    ok: true,
    status: "OK",
    value: { depth: 4 },
  });
  expect(stdout.text).toBe("4 m\n");
  expect(await run(image, options)).toMatchObject({ ok: false });
  expect(stderr.text).toContain("main.aro:3");
});

test("its plugin stands in for the one in an image from `aro compile`", async () => {
  const own = `export default { name: "sonar", services: { sonar: { ping: () => 0 } } };`;
  const folder = folderWith({ "main.aro": MAIN, "plugins/sonar.js": own });
  aro(["compile", folder, "-o", join(folder, "app.aroc")]);
  const options = { parameters: { port: "Kiel" }, stdout: capture() };
  expect((await run(join(folder, "app.aroc"), options)).value).toEqual({ depth: 0 });
  expect((await run(join(folder, "app.aroc"), { ...options, plugins: [sonar] })).value).toEqual({ depth: 4 });
});

test("mistakes reject with their cause", async () => {
  await expect(compile(folderWith(MAIN))).rejects.toThrow(/does not compile[^]*there is no service "sonar"/);
  await expect(run(await compile(folderWith(MAIN), { plugins: [sonar] }))).rejects.toThrow(
    "must pass it to run()",
  );
  await expect(run(await compile(folderWith(start(""))), { plugins: [sonar] })).rejects.toThrow(
    "knows no plugin sonar",
  );
  await expect(run(new Uint8Array([1, 2]))).rejects.toThrow("not an ARO image");
});

test("a signal shuts the application down gracefully", async () => {
  const stopping = new AbortController();
  const watch = definePlugin({
    name: "watch",
    start: (context) => context.hold(),
    actions: { Relieve: () => void setImmediate(() => stopping.abort()) },
  });
  const source = start(
    "Watch.Relieve. Keepalive the <application> for the <events>.",
    '(Application-End: Success) { Log "ended" to the <console>. }',
  );
  const stdout = capture();
  const image = await compile(folderWith(source), { plugins: [watch] });
  expect(await run(image, { plugins: [watch], stdout, signal: stopping.signal })).toMatchObject({ ok: true });
  expect(stdout.text).toBe("ended\n");
});

test("the packed package serves import, require and TypeScript", () => {
  const folder = folderWith({
    "app/main.aro": MAIN,
    "app/plugins/own.ts": 'export default { name: "own" };',
  });
  const inFolder = (program: string, ...args: string[]) =>
    execFileSync(program, args, { cwd: folder, encoding: "utf8" });
  // npm runs `prepare` whatever it is told, which would rebuild dist/ under the other tests.
  const { scripts: _, ...manifest } = JSON.parse(readFileSync("package.json", "utf8"));
  mkdirSync(join(folder, "source"));
  writeFileSync(join(folder, "source/package.json"), JSON.stringify(manifest));
  cpSync("dist", join(folder, "source/dist"), {
    recursive: true,
    filter: (path) => !path.includes(".cache"),
  });
  inFolder("tar", "-xzf", inFolder("npm", "pack", "--silent", "./source").trim());
  mkdirSync(join(folder, "node_modules"));
  renameSync(join(folder, "package"), join(folder, "node_modules/aro-vm"));
  for (const name of Object.keys(manifest.dependencies)) {
    mkdirSync(dirname(join(folder, "node_modules", name)), { recursive: true });
    symlinkSync(resolve("node_modules", name), join(folder, "node_modules", name));
  }

  const body = `
    const plugins = [definePlugin({ name: "sonar", services: { sonar: { ping: () => 7 } } })];
    void compile("app", { plugins }).then((image) => run(image, { plugins, parameters: { port: "" } }));`;
  const imported = `import { compile, definePlugin, run } from "aro-vm";${body}`;
  writeFileSync(join(folder, "host.mjs"), imported);
  writeFileSync(join(folder, "host.cjs"), `const { compile, definePlugin, run } = require("aro-vm");${body}`);
  expect([inFolder(process.execPath, "host.mjs"), inFolder(process.execPath, "host.cjs")]).toEqual([
    "7 m\n",
    "7 m\n",
  ]);

  const typed = ["host.mts", "host.cts"];
  for (const file of typed) writeFileSync(join(folder, file), imported);
  writeFileSync(join(folder, "example.mts"), readFileSync("examples/logbook/plugins/navigation.ts"));
  const options = "--noEmit --strict --module nodenext --lib es2023,dom".split(" ");
  expect(inFolder(resolve("node_modules/.bin/tsc"), ...options, ...typed, "example.mts")).toBe("");

  expect(inFolder(process.execPath, "-p", 'Object.keys(require("aro-vm")).sort().join(" ")'))
    .toMatchInlineSnapshot(`
    "PluginError compile definePlugin run
    "
  `);
  const declared = ["index", "definition"]
    .map((name) => readFileSync(`dist/api/${name}.d.cts`, "utf8"))
    .join("");
  expect(declared.replace(/^\s*\/\*\*.*\*\/\n/gm, "")).toMatchSnapshot();
});
