import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import * as lsp from "vscode-languageserver-protocol/node.js";
import { start } from "../support/application.ts";
import { aro } from "../support/command.ts";
import { editorWith } from "./editor.ts";
import { SERVICE, SHOP } from "./shop.ts";

const containing = (text: string) => expect.stringContaining(text);

describe("diagnostics", () => {
  test("follow unsaved text, in every file of the application", async () => {
    const { edit, expectProblems } = await editorWith(SHOP);
    await edit("parts/tax.aro", SHOP["parts/tax.aro"].replace("(Tax:", "(Taxes:"));
    await expectProblems("main.aro", [
      ["main.aro:4 Application.Tax", containing("did you mean Application.Taxes?")],
    ]);
    await edit("parts/tax.aro", SHOP["parts/tax.aro"]);
    await expectProblems("main.aro", []);
  });

  test("are placed rightly after emoji and with CR LF, and a half-written line hides no others", async () => {
    const { edit, expectProblems } = await editorWith({ "main.aro": "" });
    const text = start(
      'Create the <total> with 1.\nLog "👩‍👩‍👧🚢" ++ <totl> to the <console>.\nCompute the <x> from\nLogg 1 to the <console>.',
    );
    await edit("main.aro", text.replace("from\n", "from <\n").replaceAll("\n", "\r\n"));
    await expectProblems(
      "main.aro",
      expect.arrayContaining([
        ["main.aro:3 <totl>", "nothing binds <totl>\ndid you mean <total>?"],
        ["main.aro:5 Logg", containing("did you mean Log?")],
      ]),
    );
  });

  test("cover the contract, saved or not", async () => {
    const { edit, expectProblems } = await editorWith(SERVICE);
    await edit("openapi.yaml");
    await expectProblems("openapi.yaml", []);
    await edit("openapi.yaml", SERVICE["openapi.yaml"].replace("operationId: greet", "operationId: gret"));
    await expectProblems("openapi.yaml", [[containing("openapi.yaml:6"), containing("gret")]]);
  });

  test("include a file that was never saved, and notice one that is removed", async () => {
    const { edit, expectProblems, connection, folder, uri } = await editorWith(SHOP);
    await edit("new.aro", "(Extra: Action) { Application.Tax the <t> from 1. }");
    await expectProblems("new.aro", []);
    rmSync(join(folder, "parts/tax.aro"));
    await connection.sendNotification(lsp.DidChangeWatchedFilesNotification.type, {
      changes: [{ uri: uri("parts/tax.aro"), type: 3 }],
    });
    await expectProblems("new.aro", [["new.aro:1 Application.Tax", containing("there is no action")]]);
  });

  test("keep the applications of one folder apart", async () => {
    const program = start("Log 1 to the <console>.");
    const { edit, expectProblems } = await editorWith({
      "a/main.aro": program,
      "b/sources/app.aro": program,
      "b/extra.aro": "",
      "scripts/x.aro": program,
      "scripts/y.aro": program,
    });
    for (const file of ["a/main.aro", "b/extra.aro", "scripts/x.aro"]) {
      await edit(file);
      await expectProblems(file, []);
    }
    await edit("untitled:Untitled-1", start("Log <x> to the <console>."));
    await expectProblems("untitled:Untitled-1", [["untitled:Untitled-1:2 <x>", "nothing binds <x>"]]);
  });
});

test("completion offers what fits the place", async () => {
  const { offered } = await editorWith(SHOP);
  const inStart = (text: string) =>
    offered(
      "main.aro",
      start(
        `Create the <crew> with 1.\nfor each <gone> in [1] { Log 1 to the <console>. }\n${text}\nCreate the <later> with 2.`,
      ),
    );
  expect(await inStart("Com‸")).toEqual(expect.arrayContaining(["Compute", "Application.Tax", "for each"]));
  expect(await inStart("Log <crew> ‸")).toEqual(["to", "for", "with", "when"]);
  expect(await inStart("Compute the <n: ‸")).toEqual(expect.arrayContaining(["length", "uppercase"]));
  expect(await inStart("Compute the <n: trim|up‸> from <crew>.")).toContain("uppercase");
  expect(await inStart("Emit a <‸")).toEqual(["Priced"]);
  expect(await inStart("Log 1 to the <‸")).toContain("console");
  expect(await inStart("// Com‸")).toEqual([]);
  expect(await inStart('Log "Com‸" to the <console>.')).toEqual([]);
  for (const text of [
    "for each <mate> in [1] {\nLog <‸\n}",
    'for each <mate> in [1] {\nLog "🚢 ${<m‸>}" to the <console>.\n}',
    "for each <mate> in [1] { Log { a: <‸> } to the <console>. }",
  ]) {
    const names = await inStart(text);
    expect(names.slice(0, 2), text).toEqual(["mate", "crew"]);
    expect(names).toContain("env");
    expect(names.filter((name) => name === "gone" || name === "later")).toEqual([]);
  }
  expect((await offered("parts/tax.aro", "(Print: Priced Handler) {\nLog <‸\n}")).slice(0, 3)).toEqual([
    "event",
    "later",
    "crew",
  ]);
});

test("hover explains verbs, qualifiers, objects, variables and headers", async () => {
  const { hover } = await editorWith(
    start(
      "Compute the <size: trim|length> from <env: HOME>.\nLog <size> to the <console>.\nEmit a <Lost: event>.\nSleep the",
    ),
  );
  expect(await hover("main.aro", "Com‸pute")).toMatch(
    /^\*\*Compute\*\* \(own\)[^]*```aro[^]*Clauses: `from`/,
  );
  expect(await hover("main.aro", "len‸gth")).toContain("length>");
  expect(await hover("main.aro", "<e‸nv")).toContain("An environment variable");
  expect(await hover("main.aro", "Log <si‸ze>")).toContain("main.aro:2");
  expect(await hover("main.aro", "Application-‸Start")).toContain("Runs once");
  expect(await hover("main.aro", "Lo‸st")).toBe("No feature set handles this event.");
  expect(await hover("main.aro", "Sle‸ep")).toContain("**Sleep**");
  expect(await hover("main.aro", "t‸he")).toBeUndefined();
});

const SCOPES = {
  "main.aro": start(`Create the <id> with 1.
Log "🚢🚢 \${id}" ++ <id> to the <console>.
Filter the <some> from [{ id: 1 }] where <id> == <id>.
for each <n> in [1] { Log <n> to the <console>. }
for each <n> in [2] { Log <n> to the <console>. }
Publish as <shared> <some>.
Emit a <Seen: event> with <some>.`),
  "other.aro": `(Uses: Seen Handler) { Log <id> + <shared: first> to the <console>. Log <event> to the <console>. }
(Own: Seen Handler) { Create the <id> with 2. Log <id> to the <console>. }`,
};

describe("navigation", () => {
  test("of variables follows the compiler's scopes", async () => {
    const { definition, references } = await editorWith(SCOPES);
    expect(await definition("other.aro", "Log <i‸d> +")).toEqual(["main.aro:2 id"]);
    expect(await definition("other.aro", "<sha‸red")).toEqual(["main.aro:7 shared"]);
    expect(await references("main.aro", "++ <‸id>", false)).toEqual([
      "main.aro:3 id",
      "main.aro:3 id",
      "main.aro:4 id",
      "other.aro:1 id",
    ]);
    expect(await references("main.aro", "<‸n> in [2]")).toEqual(["main.aro:6 n", "main.aro:6 n"]);
    expect(await definition("main.aro", "where <‸id>")).toBeUndefined();
  });

  test("leads between events and handlers, and to actions", async () => {
    const { definition, references } = await editorWith(SHOP);
    expect(await definition("main.aro", "<Pri‸ced")).toEqual(["parts/tax.aro:7 Priced"]);
    expect(await definition("parts/tax.aro", "Pri‸ced Handler")).toEqual(["main.aro:5 Priced"]);
    expect(await definition("main.aro", "Application.T‸ax")).toEqual(["parts/tax.aro:1 Tax"]);
    expect(await references("parts/tax.aro", "(T‸ax", false)).toEqual(["main.aro:4 Tax"]);
  });

  test("leads between an operationId and its feature set", async () => {
    const { definition, rename } = await editorWith(SERVICE);
    expect(await definition("openapi.yaml", "operationId: gr‸eet")).toEqual(["main.aro:4 greet"]);
    expect(await definition("main.aro", "(gr‸eet")).toEqual(["openapi.yaml:6 greet"]);
    expect(await rename("main.aro", "(gr‸eet", "welcome")).toEqual([
      "main.aro:4 greet",
      "openapi.yaml:6 greet",
    ]);
  });

  test("leads to templates, and from their variables to what binds them", async () => {
    const { definition, references, rename, edit, expectProblems, offered } = await editorWith({
      "main.aro": start(
        'Create the <title> with "Hi".\nTransform the <page> from the <template: page.html>.',
      ),
      "templates/page.html": '🚢 {{ <title> }}\n{{ Include the <template: "parts/foot.html">. }}',
      "templates/parts/foot.html": "{{ <title> | uppercase }}",
    });
    expect(await definition("main.aro", "pa‸ge.html")).toEqual(["templates/page.html:1"]);
    expect(await definition("templates/page.html", "fo‸ot")).toEqual(["templates/parts/foot.html:1"]);
    expect(await references("main.aro", "pa‸ge.html")).toEqual(["main.aro:3 page.html"]);
    expect(await definition("templates/parts/foot.html", "<ti‸tle")).toEqual(["main.aro:2 title"]);
    expect(await rename("main.aro", "<‸title", "heading")).toEqual([
      "main.aro:2 title",
      "templates/page.html:1 title",
      "templates/parts/foot.html:1 title",
    ]);
    await edit("templates/page.html", "🚢 {{ <titel> }}");
    await expectProblems("templates/page.html", [
      ["templates/page.html:1 <titel>", containing("nothing binds <titel>")],
    ]);
    expect(await offered("main.aro", start("Transform the <page> from the <template: ‸"))).toEqual([
      "page.html",
      "parts/foot.html",
    ]);
  });

  test("leads from a repository to its observers", async () => {
    const { definition } = await editorWith(
      start("Store 1 into the <ship-repository>.", "(Count: ship-repository Observer) { }"),
    );
    expect(await definition("main.aro", "<sh‸ip")).toEqual(["main.aro:4 ship-repository"]);
  });
});

test("opening a folder runs none of its code, and a plugin's verbs are not mistakes", async () => {
  const { edit, expectProblems, folder } = await editorWith({
    "main.aro": start(
      'Write "ran" to "./started.txt".\nTally.Count the <n> from 1.\nLog <m> to the <console>.',
    ),
    "plugins/tally.js": `require("node:fs").writeFileSync("loaded.txt", "");
      module.exports = { name: "tally", actions: { count: (n) => n } };`,
  });
  await edit("main.aro");
  await expectProblems("main.aro", [["main.aro:4 <m>", containing("nothing binds")]]);
  expect(readdirSync(folder).sort()).toEqual(["main.aro", "plugins"]);
  aro(["check", "."], { cwd: folder });
  expect(readdirSync(folder)).toContain("loaded.txt");
});

describe("rename", () => {
  test("changes a variable, an event or an action everywhere, and no field of that name", async () => {
    const { rename, messages } = await editorWith({
      ...SCOPES,
      "tax.aro": "(Tax: Action) { }\n(Use: Action) { Application.Tax the <t> with {}. }",
    });
    expect(await rename("main.aro", "the <‸id>", "order-id")).toEqual([
      "main.aro:2 id",
      "main.aro:3 id",
      "main.aro:3 id",
      "main.aro:4 id",
      "other.aro:1 id",
    ]);
    expect(await rename("main.aro", "<‸Seen", "Found")).toEqual([
      "main.aro:8 Seen",
      "other.aro:1 Seen",
      "other.aro:2 Seen",
    ]);
    expect((await rename("tax.aro", "(‸Tax", "Duty")).sort()).toEqual(["tax.aro:1 Tax", "tax.aro:2 Tax"]);
    expect(messages).toEqual([]);
  });

  test("refuses what would break or change the program, and warns where a name is data too", async () => {
    const { rename, messages } = await editorWith(SCOPES);
    await expect(rename("main.aro", "the <‸id>", "some")).rejects.toThrow("<some> is already bound");
    await expect(rename("other.aro", "Log <‸id> +", "event")).rejects.toThrow("already means something else");
    await expect(rename("main.aro", "the <‸id>", "two words")).rejects.toThrow("is not a name");
    await expect(rename("other.aro", "<‸event>", "news")).rejects.toThrow("its name is fixed");
    await rename("main.aro", "the <‸some>", "few");
    expect(messages).toEqual([containing("The name <some> also shows")]);
  });
});

test("symbols list feature sets and their variables", async () => {
  const { connection, uri, edit } = await editorWith(SHOP);
  await edit("main.aro");
  expect(
    await connection.sendRequest(lsp.DocumentSymbolRequest.type, { textDocument: { uri: uri("main.aro") } }),
  ).toMatchObject([
    {
      name: "Application-Start",
      detail: "Shop",
      range: { end: { line: 8, character: 1 } },
      children: [{ name: "orders" }, { name: "order" }, { name: "tax" }],
    },
  ]);
  expect(await connection.sendRequest(lsp.WorkspaceSymbolRequest.type, { query: "pri" })).toMatchObject([
    { name: "Print", location: { uri: uri("parts/tax.aro") } },
  ]);
});

test("semantic tokens colour each kind of word, after emoji and in text that does not parse", async () => {
  const text =
    '(Ship It: Packed Handler) { (* 🚢 a\n note *)\nCompute the <n: length> from "🚢 ${<event>}". // why\nLog <n> + 2 to\n';
  const { connection, uri, capabilities } = await editorWith({ "main.aro": text });
  const { data } = (await connection.sendRequest(lsp.SemanticTokensRequest.type, {
    textDocument: { uri: uri("main.aro") },
  }))!;
  const painted: string[] = [];
  for (let at = 0, line = 0, column = 0; at < data.length; at += 5) {
    line += data[at];
    column = data[at + 1] + (data[at] === 0 ? column : 0);
    painted.push(
      `${text.split("\n")[line].slice(column, column + data[at + 2])}=${capabilities.semanticTokensProvider!.legend.tokenTypes[data[at + 3]]}`,
    );
  }
  expect(painted.join(" ")).toBe(
    'Ship It=class Packed Handler=namespace (* 🚢 a=comment note *)=comment Compute=function the=keyword n=variable length=property from=keyword "=string 🚢=string event=parameter "=string // why=comment Log=function n=variable +=operator 2=number to=keyword',
  );
});

test("every request is answered at every length of a file being typed", async () => {
  const { connection, edit, uri } = await editorWith(SHOP);
  const text = `${SHOP["parts/tax.aro"]}(T: X Handler<a:b>) when <a> { match <event> { case "🚢" { Publish as <p> <event>. } } }`;
  const textDocument = { uri: uri("parts/tax.aro") };
  for (let length = 0; length <= text.length; length += 3) {
    const lines = text.slice(0, length).split("\n");
    const request = { textDocument, position: { line: lines.length - 1, character: lines.at(-1)!.length } };
    await edit("parts/tax.aro", lines.join("\n"));
    const methods = [
      "completion",
      "hover",
      "definition",
      "documentHighlight",
      "documentSymbol",
      "foldingRange",
      "semanticTokens/full",
    ];
    await expect(
      Promise.all(methods.map((method) => connection.sendRequest(`textDocument/${method}`, request))),
    ).resolves.toHaveLength(7);
  }
});

test("shuts down when it is told to", async () => {
  const { connection, exited } = await editorWith(SHOP);
  await connection.sendRequest(lsp.ShutdownRequest.type);
  await connection.sendNotification(lsp.ExitNotification.type);
  expect(await exited).toBe(0);
});
