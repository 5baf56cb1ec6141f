import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { library } from "../../src/stdlib/index.ts";
import { resolveImports } from "../../src/vm/index.ts";
import {
  BOTH_TIERS,
  compilePath,
  folderWith,
  imageOf,
  launch,
  problemsIn,
  run,
  start,
} from "../support/application.ts";

const DECK = `export default { name: "deck", services: { deck: { scrub() {} } }, actions: { Hoist() {} }, qualifiers: { coil() {} } };`;
const TYPOS = start(`
  Call the <a> from the <deck: scrab>.
  Call the <b> from the <dekc: scrub>.
  Deck.Hoost the <c> from <a>.
  Compute the <d: Deck.coyl> from [<b>, <c>].`);

test("the checker knows a plugin's names", async () => {
  const report = await problemsIn({ "plugins/deck.js": DECK, "main.aro": TYPOS });
  expect(report.match(/did you mean .*/g)).toEqual([
    'did you mean "scrub"?',
    'did you mean "deck"?',
    "did you mean Deck.Hoist?",
    'did you mean "Deck.coil"?',
  ]);
});

test("an untrusted folder runs nothing: its words are all accepted until a trusted check has cached them", async () => {
  const marker = join(folderWith(), "ran");
  const folder = folderWith({
    "plugins/deck.js": `require("node:fs").writeFileSync(${JSON.stringify(marker)}, "");\n${DECK}`,
    "main.aro": TYPOS,
  });
  const untrusted = () => compilePath(folder, { trusted: false, until: "check" });
  expect((await untrusted()).report).toBe("");
  expect([existsSync(marker), existsSync(join(folder, ".aro-cache"))]).toEqual([false, false]);
  const { report } = await compilePath(folder);
  rmSync(marker);
  expect((await untrusted()).report).toBe(report);
  expect(existsSync(marker)).toBe(false);
});

test("in an untrusted folder, the manifest's handle limits what is accepted", async () => {
  const folder = folderWith({
    "plugins/deck/plugin.yaml": "name: deck\nhandle: Deck\nprovides: [{ type: c-plugin, path: . }]",
    "plugins/deck/deck.c": "#error never built",
    "main.aro": start("Deck.Hoist the <a>. Hoist the <b>. Mast.Hoist the <c>."),
  });
  const { diagnostics } = await compilePath(folder, { trusted: false, until: "check" });
  expect(diagnostics.map(({ message }) => message)).toEqual(["there is no action Mast.Hoist"]);
});

describe("ARO plugins", () => {
  const files = {
    "Plugins/fees/plugin.yaml":
      "name: harbour-fees\nhandle: Fees\nprovides: [{ type: aro-files, path: features/ }]",
    "Plugins/fees/features/fees.aro": `
      (Quote: Action takes <tons>) { Return an <OK: status> with { fee: <input: tons> * 3 }. }
      (Audit: Docked Handler) { Log "audited" to the <console>. }`,
    "Plugins/fees/sample.aro": "not compiled",
    "plugins/bell.aro": '(Ring: Docked Handler) { Log "rung" to the <console>. }',
    "main.aro": start(`
      Fees.Quote the <a> from 2.
      Call the <b> from the <fees: quote> with { tons: 5 }.
      Log <a: fee> + <b: fee> to the <console>.
      Emit a <Docked: event> with {}.`),
  };

  test.each(BOTH_TIERS)("add handlers, actions and a service (%s)", async (tier) => {
    expect(await run(files, { tier })).toMatchObject({ stdout: "21\naudited\nrung\n", stderr: "" });
  });

  test("need no capability", async () => {
    expect(await imageOf(files)).toMatchObject({ capabilities: [] });
  });
});

test.each([
  ["name: [", /malformed plugin\.yaml/],
  ["version: 1", /needs a "name"/],
  ["name: ../up\nprovides: []", /needs a "name"[^]*plugin\.yaml:1/],
  ["name: p", /needs a "provides" list/],
  ["name: p\nprovides:\n- type: go-plugin", /unknown type, "go-plugin"[^]*plugin\.yaml:3/],
  ["name: p\nprovides:\n- { type: aro-files, path: a/../../.. }", /path that leaves its folder/],
  ["name: p\nprovides:\n- { type: aro-files, path: none }", /has no \.aro file at none/],
  ["name: p\nprovides:\n- { type: c-plugin, path: src }", /has neither sources nor a \.\w+ library at src/],
  ["name: p\ntimeout: 0\nprovides: [{ type: aro-files }]", /"timeout" in seconds/],
  ["name: p\nhandle: Application\nprovides: [{ type: aro-files }]", /"Application" is taken by the language/],
  [
    "name: p\nprovides: [{ type: aro-files }]\ndependencies: { q: { git: ../q, ref: v1 } }",
    /aro add \.\.\/q --ref v1/,
  ],
])("the manifest %j is refused", async (manifest, message) => {
  const files = {
    "plugins/p/plugin.yaml": manifest,
    "plugins/p/p.aro": "(Go: Action) {}",
    "main.aro": start(""),
  };
  expect(await problemsIn(files)).toMatch(message);
});

test("two plugins cannot share a handle or a service, and shared code is no plugin", async () => {
  const report = await problemsIn({
    "plugins/_shared.js": "export const knots = 1;",
    "plugins/a.js": DECK,
    "plugins/b.js": DECK,
    "plugins/notes/readme.txt": "",
    "main.aro": start(""),
  });
  expect(report.match(/^\w+: .*/gm)).toEqual([
    'error: the handle "Deck" is taken by plugins/a.js',
    'error: the service "deck" is taken by plugins/a.js',
    "warning: this folder has no plugin.yaml, so it is not loaded as a plugin",
  ]);
});

describe("capabilities come from what an image holds, not from what it says", () => {
  const needs = async (statement: string, files = {}) => {
    const image = await imageOf({ ...files, "main.aro": start(statement) });
    return [...(await resolveImports({ ...image, capabilities: [] }, library)).capabilities].sort();
  };

  test.each([
    ['Call the <r> from the <sqlite: query> with { sql: "SELECT 1" }.', ["read", "write"]],
    ['Call the <r> from the <postgres: query> with { sql: "SELECT 1" }.', ["connect"]],
    ['Call the <r> from the <zip: list> with { archive: "a.zip" }.', ["read"]],
    ['Call the <r> from the <zip: extract> with { archive: "a.zip" }.', ["read", "write"]],
  ])("%s", async (statement, capabilities) => {
    expect(await needs(statement)).toEqual(capabilities);
  });

  test("a plugin that no statement calls", async () => {
    expect(await needs("", { "plugins/deck.js": DECK })).toEqual(["plugins"]);
  });

  test("an import without its plugin does not link", async () => {
    const image = await imageOf({ "plugins/deck.js": DECK, "main.aro": start("Deck.Hoist the <r>.") });
    await expect(launch({ ...image, resources: {} })).rejects.toThrow(
      "uses the plugin deck, but does not hold it",
    );
  });
});
