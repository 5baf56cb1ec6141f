import { describe, expect, test } from "vitest";
import { compilePath, folderWith, problemsIn, run, start } from "../support/application.ts";

const MISTAKES: Record<string, string | Record<string, string>> = {
  "every kind at once": start(`    Create the <total> with 1.
    Comptue the <more> from <total> + 1.
    Log <totl> ++ <more> to the <console>
    Create the <total> with 3.
    Compute the <size: lenght> from the <total>.
    Log <size> against the <console>.`),
  "a missing value": start("    Create the <x> with .\n    Log <x> to the <console>."),
  "an unclosed string": start('    Log "open to the <console>.\n    Log <nothing> to the <console>.'),
  "an unclosed name": start("    Log <user: name to the <console>.\n    Log <user name> to the <console>."),
  "an unclosed comment": start("    (* never ends\n    Log 1 to the <console>."),
  "an unclosed block":
    "(Application-Start: A) {\n    for each <x> in [1] {\n        Log <y> to the <console>.\n}\n\n(Other: Action) {\n    Log <z> to the <console>.\n}\n",
  "an unclosed record": start(
    "    Create the <x> with { a: 1, b 2 }.\n    Create the <y> with [1, 2.\n    Log <x> ++ <y> to the <console>.",
  ),
  "curly quotes and a semicolon": start(
    "    Log “hi” to the <console>.\n    Log 1 to the <console>;\n    Log 🌊 to the <console>.",
  ),
  "habits from other languages": start(`    Create the <x> = 1.
    Log 1 to the <console> when <x> > 0 && <x> < 2.
    Log 1 to the <console> when <x> > 0 || <x> < 2.
    Log 1 to the <console> when !<x>.
    Log 1 to the <console> when <x> === 1.
    Set the <x> += 1.
    Log <x> between 1 to the <console>.
    # a remark
    for <y> in [1] { }
    Log <x> to the <consol>.`),
  "forms that were only sketched": start(`    Create the <depth> with 3.
    When <depth> is 3: Log "shallow" to the <console>.
    Compare the <depth> <= 3 then <shallow> = true.
    Then the <depth> should be 3.
    (* outer (* inner *) outer *)
    Log 1 to the <console>.
    match "7" { case '\\d+' { Log 2 to the <console>. } }
    Notify the <depth> to the <pilot>.
    Compute the <depth-hash> for the <depth>.
    Request the <tides> from "http://127.0.0.1:9" via the <relay>.`),
  "a misspelt start": "(Application-start: A) { }",
  "bad literals": start(
    String.raw`    Log "C:\dock" ++ 99999999999999999999 ++ 1e999 to the <console> when "a" matches /(/.`,
  ),
  "a bad header":
    "(Application-Start) {\n}\n\nLog 1 to the <console>.\n\n(Fine: Action) {\n    Log <gone> to the <console>.\n}\n",
  "a bad loop": start("    for each x in [1] {\n        Log 1 to the <console>.\n    }\n    break.\n    42."),
  "no start": "(Other: Action) { }",
  "two starts": { "main.aro": start(""), "sub/other.aro": start("") },
  "no sources": { "notes.txt": "" },
  "a missing import": `import ./elsewhere\n${start("")}`,
  "user-defined actions": start(
    "    Application.Dobule the <a> from 1.\n    Double the <b> from 1.\n    Application.Double the <c> from 1.",
    "(Double: Action) {\n    Log <event: n> ++ <shutdown> to the <console>.\n}\n(Double: Action) { }",
  ),
  "unreachable statements": start(
    "    Return an <OK: status> for the <start>.\n    Log 1 to the <console>.\n    Log 2 to the <console>.",
  ),
  "a change that a loop forgets": start(
    "    Create the <sum> with 0.\n    for each <n> in [1] { Set the <sum> to <sum> + <n>. }\n    Log <sum> to the <console>.",
  ),
  "a variable of a finished loop": start(
    "    for each <n> in [1] { Create the <inner> with <n>. }\n    Log <inner> to the <console>.",
  ),
  "wide characters before the mistake": start('    Log "港 🌊" ++ <porrt> to the <console>.'),
};

test.each(Object.keys(MISTAKES))("%s", async (name) => {
  const report = (await problemsIn(MISTAKES[name])).replace(/\S*aro-test-\w+/g, "app");
  expect(report).not.toMatch(/mismatched|viable|extraneous|token/i);
  expect(`\n${report}\n`).toMatchSnapshot();
});

test("brackets may be nested 100 deep, and no deeper", async () => {
  const nested = (depth: number) =>
    start(`Log ${"(".repeat(depth - 1)}1${")".repeat(depth - 1)} to the <console>.`);
  expect((await run(nested(100))).stdout).toBe("1\n");
  expect(await problemsIn(nested(101))).toContain("brackets are nested more than 100 deep");
});

test("an expression without end is refused, not a crash", async () => {
  expect(await problemsIn(start(`Log 1${" + 1".repeat(30_000)} to the <console>.`))).toContain(
    "too long to compile",
  );
});

describe("however a source was saved", () => {
  const source = start('Log """\n  Grüße\n  🌊\n  """ to the <console>.\nLog 1 / 0 to the <console>.');
  const utf16 = (text: string) => Buffer.from(text, "utf16le");
  const saved = {
    "a byte-order mark": `\ufeff${source}`,
    CRLF: source.replaceAll("\n", "\r\n"),
    "UTF-16": utf16(`\ufeff${source.replaceAll("\n", "\r\n")}`),
    "UTF-16 without a mark": utf16(source),
    "big-endian UTF-16": utf16(`\ufeff${source}`).swap16(),
  };

  test.each(Object.entries(saved))("with %s it compiles the same", async (_name, bytes) => {
    const [plain, other] = await Promise.all(
      [source, bytes].map((content) => compilePath(folderWith({ "main.aro": content }))),
    );
    expect(other.image!.routines).toEqual(plain.image!.routines);
  });

  test("another encoding is named with its line", async () => {
    expect(await problemsIn({ "main.aro": Buffer.from(source, "latin1") })).toContain(
      "line 3 is not valid UTF-8",
    );
  });
});

test("an import brings feature sets, once, and not the other application's start", async () => {
  const folder = folderWith({
    "shop/main.aro": `import ../tax\n${start("Application.Rate the <rate> with {}. Log <rate: value> to the <console>.")}`,
    "tax/main.aro": `import ../shop\n${start('Log "not me" to the <console>.', "(Rate: Action) { Return an <OK: status> with 19. }")}`,
  });
  const { image, report } = await compilePath(`${folder}/shop`);
  expect(report).toBe("");
  expect(image!.featureSets.map(({ name }) => name)).toEqual(["Application-Start", "Rate"]);
  expect(image!.files).toEqual(["main.aro", "../tax/main.aro"]);
});
