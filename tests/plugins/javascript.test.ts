import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { BOTH_TIERS, folderWith, imageAt, launch, problemsIn, run, start } from "../support/application.ts";
import { attempt } from "../support/attempts.ts";
import { aro } from "../support/command.ts";

function plugin(members: string, before = "") {
  return `import { definePlugin, PluginError } from "aro-vm";\n${before}\nexport default definePlugin({ name: "deck-hand", ${members} });`;
}

test.each(BOTH_TIERS)("actions and qualifiers get the value and the options (%s)", async (tier) => {
  const { stdout, stderr } = await run(
    {
      "plugins/deck.ts": plugin(`
        actions: { Show: (input, options) => JSON.stringify([input, options]), Ring: () => console.log("ding") },
        qualifiers: { twice: (n: number) => n * 2, "add-on": async (n, { amount = 1 }) => n + amount }`),
      "main.aro": start(`
        Create the <ship> with { name: "Fram", crew: 12 }.
        DeckHand.Show the <a> from the <ship: name> with { loud: true }.
        DeckHand.Show the <b> with { n: 1 }.
        deckhand.show the <c> with 5.
        Log <a> ++ <b> ++ <c> to the <console>.
        DeckHand.Ring.
        Extract the <crew> from the <ship: crew>.
        Compute the <more: DeckHand.twice | DeckHand.add-on> from the <crew> with { amount: 6 }.
        Log <more> to the <console>.
        Log <crew: deckhand.twice> to the <console>.`),
    },
    { tier },
  );
  expect(stderr).toBe("");
  expect(stdout).toBe('["Fram",{"loud":true}][{"n":1},{"n":1}][5,{}]\nding\n30\n24\n');
});

test("long Ints and awkward keys cross both ways", async () => {
  const { stdout } = await run({
    "plugins/deck.js": plugin(
      `services: { deck: { next: (args) => ({ n: args.n + 1n, constructor: args.constructor }) } }`,
    ),
    "main.aro": start(`
      Call the <r> from the <deck: next> with { n: 9223372036854775806, constructor: "yard" }.
      Log <r> to the <console>.`),
  });
  expect(stdout).toBe("constructor: yard\nn: 9223372036854775807\n");
});

test("a throw, a rejection or a circular result fails that statement only", async () => {
  const { stdout, stderr, failed } = await attempt(
    ["throws", "rejects", "circular", "fine"].map(
      (method) => `Call the <r> from the <deck: ${method}>. Log <r> to the <console>.`,
    ),
    {
      "plugins/deck.ts": plugin(`services: { deck: {
        throws() { throw new PluginError("no rope", "NotFound"); },
        rejects: () => Promise.reject("no sail"),
        async circular() { const loop = {}; loop.loop = loop; return loop; },
        fine: () => "aye",
      } }`),
    },
  );
  expect({ stdout, failed }).toEqual({ stdout: "aye\n", failed: false });
  expect(stderr).toMatch(/plugin deck: no rope[^]*plugin deck: no sail[^]*plugin deck: Maximum call stack/);
});

test("it starts first, hears and emits events, holds Keepalive, and stops last", async () => {
  const { stdout, stderr } = await run({
    "plugins/deck.ts": plugin(
      `start(context) { console.log("start"); release = context.hold(); },
       events: { "Ship*"({ name }, { emit }) { setImmediate(() => emit("Moored", { name }).then(release)); } },
       stop: () => console.log("stop")`,
      "let release;",
    ),
    "main.aro": start(
      `Emit a <ShipSighted: event> with { name: "Fram" }.
       Keepalive the <application> for the <events>.
       Log "done" to the <console>.`,
      `(Note: Moored Handler) { Log "moored " ++ <event: name> to the <console>. }`,
    ),
  });
  expect({ stdout, stderr }).toEqual({ stdout: "start\nmoored Fram\ndone\nstop\n", stderr: "" });
});

test("npm packages are bundled, and bundled again when they change", async () => {
  const folder = folderWith({
    "node_modules/knots/index.js": `module.exports = (n) => require("node:path").basename("a/" + n + " knots");`,
    "plugins/deck/plugin.yaml":
      "name: deck\nhandle: Log2\nprovides: [{ type: typescript-plugin, path: src/ }]",
    "plugins/deck/src/index.ts": plugin(`qualifiers: { speed: knots }`, `import knots from "knots";`),
    "main.aro": start(`Compute the <s: Log2.speed> from 9. Log <s> to the <console>.`),
  });
  const before = await imageAt(folder);
  writeFileSync(join(folder, "node_modules/knots/index.js"), `module.exports = (n) => n + " kn";`);
  const after = await imageAt(folder);
  rmSync(folder, { recursive: true });
  expect((await (await launch(before)).ended).stdout).toBe("9 knots\n");
  expect((await (await launch(after)).ended).stdout).toBe("9 kn\n");
});

test("a plugin wins over a built-in service", async () => {
  const { stdout, ...rest } = await run({
    "plugins/deck.ts": plugin(
      `services: { http: { get: () => "own http" }, zip: { list: () => "own zip" } }`,
    ),
    "main.aro": start(`
      Call the <a> from the <http: get>. Call the <b> from the <zip: list>.
      Log "\${a}, \${b}" to the <console>.`),
  });
  expect({ stdout, stderr: rest.stderr }).toEqual({ stdout: "own http, own zip\n", stderr: "" });
});

test.each([
  ["export const x = ;", /does not build[^]*deck\.ts:1:18: error: Unexpected ";"/],
  ['import "nowhere";', /Could not resolve "nowhere"/],
  ["export const x = 1;", /must have a default export/],
  ['throw new Error("leak")', /cannot load the plugin deck: leak/],
  [plugin("actions: { Go: 1 }"), /actions\.Go must be a function/],
])("%s is a compile error", async (source, message) => {
  expect(await problemsIn({ "plugins/deck.ts": source, "main.aro": start("") })).toMatch(message);
});

test("a start that fails keeps the application from starting", async () => {
  const files = {
    "plugins/deck.ts": plugin(`start() { throw new Error("aground"); }`),
    "main.aro": start(""),
  };
  await expect(run(files)).rejects.toThrow("cannot start the plugin deck: aground");
});

test.each([
  ["start: () => new Promise(() => {})", "", "its start() waits for a promise that can never settle"],
  ["stop: () => new Promise(() => {})", "", "its stop() waits for a promise that can never settle"],
  ["services: { hello() {} }", "", "services.hello must be an object of functions"],
  [
    "services: null, actions: { go() { throw { code: 7 }; } }",
    "P.Go the <x> from 1.",
    "it threw { code: 7 }",
  ],
])("a plugin with %s fails with its cause", (members, statement, cause) => {
  const folder = folderWith({
    "main.aro": start(statement),
    "plugins/p.js": `module.exports = { name: "p", ${members} };`,
  });
  expect(aro(["run", folder])).toMatchObject({ status: 1, stderr: expect.stringContaining(cause) });
});
