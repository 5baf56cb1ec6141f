import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, problemsIn, run, start } from "../support/application.ts";
import { aro, spawnAro } from "../support/command.ts";
import { workspace } from "./folder.ts";

const CREW = 'Create the <crew> with [{ id: 1, name: "Ada" }, { id: 2, name: "Bo" }].';

describe("Read and Write", () => {
  test.each(["json", "JSONL", "ndjson", "yml", "toml", "xml", "CSV", "tsv", "txt"])(
    "a list goes through .%s",
    async (extension) => {
      const ran = await workspace().run(`${CREW}
      Write the <crew> to "@/new/folder/crew.${extension}".
      Read the <back> from the <file: "@/new/folder/crew.${extension}">.
      Log "same" to the <console> when <back> == <crew>.`);
      expect(ran).toEqual({ stdout: "same\n", stderr: "" });
    },
  );

  test("a qualifier names the format, or bypasses it", async () => {
    const space = workspace({ "a.json": '{"n": 1}', "b.dat": "n;m\n1;2\n" });
    const ran = await space.run(`
      Read the <one: String> from "@/a.json".
      Read the <two: raw> from "@/a.json".
      Read the <three: as String> from the <file> with "@/a.json".
      Read the <rows: csv> from "@/b.dat" with { header: false }.
      Log "\${one} \${two} \${three} \${rows}" to the <console>.
      Create the <page> with "<p>".
      Write the <page: raw> to "@/raw.html".
      Write the <page> to "@/safe.html".
      Write the <rows: json> to "@/rows.dat".`);
    expect(ran).toEqual({ stdout: '{"n": 1} {"n": 1} {"n": 1} [["n", "m"], ["1", "2"]]\n', stderr: "" });
    expect([space.text("raw.html"), space.text("safe.html"), space.text("rows.dat")[0]]).toEqual([
      "<p>",
      "&lt;p&gt;",
      "[",
    ]);
  });

  test("a log gains dated entries", async () => {
    const space = workspace({ "app.log": "old" });
    await space.run(`
      Write the <message> to "@/app.log" with "Server started".
      Write "two\\nlines" to "@/app.log".`);
    expect(space.text("app.log")).toMatch(/^old\n[\dT:-]{19}Z: Server started\n[\dT:-]{19}Z: two\\nlines\n$/);
  });

  test("a replaced file keeps its permissions and the links to it", async () => {
    const space = workspace({ "real.json": "1" });
    chmodSync(space.at("real.json"), 0o640);
    symlinkSync("real.json", space.at("link.json"));
    await space.run('Write [2] to "@/link.json".');
    expect(lstatSync(space.at("link.json")).isSymbolicLink()).toBe(true);
    expect([space.text("real.json"), statSync(space.at("real.json")).mode & 0o777]).toEqual([
      "[\n  2\n]\n",
      0o640,
    ]);
    expect(space.names()).toEqual(["link.json", "real.json"]);
  });

  test("of writes at the same time, the last wins", async () => {
    const space = workspace({ "n.txt": "" });
    await space.run('parallel for each <n> in [1, 2, 3, 4, 5, 6, 7, 8] { Write the <n> to "@/n.txt". }');
    expect(space.text("n.txt")).toBe("8");
  });

  test.each([
    ['Read the <x> from "@/bad.json".', "cause: @/bad.json, line 2: not valid JSON"],
    ['Read the <x> from "@/none.csv".', "cause: @/none.csv: there is no such file or folder"],
    ['Stream the <x> from "@/none.csv".', "cause: @/none.csv: there is no such file or folder"],
    ['Read the <x> from "@/".', "it is a folder, not a file"],
    ['Write "x" to "@/bad.json/inner.txt".', "a file stands where a folder is needed"],
    [
      'Read the <x> from "@/bad.json" with { delimeter: ";" }.',
      'there is no option "delimeter"; did you mean "delimiter"?',
    ],
    ['Write "x" to "@/new/".', "@/new/: it names a folder; add the name of the file"],
    ['Append [1] to "@/bad.json".', "a list or a record cannot be added to this format"],
  ])("%s fails", async (statement, message) => {
    expect((await workspace({ "bad.json": "[1,\n]" }).run(statement)).stderr).toContain(message);
  });

  test("a mistyped variable for a path gets a warning", async () => {
    const writing = (path: string) =>
      problemsIn(start(`Create the <target> with "a.txt". Write <target> to the <file: ${path}>.`));
    expect(await writing("targt")).toMatch(/the path is "targt".*did you mean <target>/s);
    for (const path of ["target", '"targt"', "notes"]) expect(await writing(path)).toBe("");
  });

  test("a row of totals is data, with a warning", async () => {
    const ran = await workspace({ "a.csv": "port,n\nBergen,2\nTotal,2\n" }).run(
      'Read the <rows> from "@/a.csv". Log <rows: length> to the <console>.',
    );
    expect(ran.stdout).toBe("2\n");
    expect(ran.stderr).toContain("warning: @/a.csv, line 3: the last row looks like totals");
  });

  test("standard input and output make a filter", () => {
    const { folder, program } = workspace();
    const application = folderWith(
      program('Stream the <rows: csv> from the <stdin>. Write the <rows: jsonl> to "/dev/stdout".'),
    );
    expect(aro(["run", application], { input: "a;b\n1;x\n", cwd: folder })).toMatchObject({
      stdout: '{"a":1,"b":"x"}\n',
      stderr: "",
    });
  });

  test("a filter prints each row before its input has ended", async () => {
    const application = folderWith(
      start('Stream the <rows: jsonl> from the <stdin>. Write the <rows: yaml> to "/dev/stdout".'),
    );
    const { child, waitFor, exited } = spawnAro(["run", application]);
    child.stdin!.write('{"ship":"Tern"}\n');
    await waitFor("- ship: Tern\n");
    child.stdin!.end();
    expect(await exited).toBe(0);
  });
});

describe("Append", () => {
  test("adds a text as it is", async () => {
    const space = workspace();
    await space.run(
      'Append "a" to the <file: "@/x/notes.txt">. Append the <more> to the <file: "@/x/notes.txt"> with "\\nb".',
    );
    expect(space.text("x/notes.txt")).toBe("a\nb");
  });

  test("adds records under a table's own header", async () => {
    const space = workspace({ "old.csv": "name;id\nCy;0" });
    const { stderr } = await space.run(`${CREW}
      Append the <crew> to "@/old.csv".
      for each <sailor> in <crew> { Append the <sailor> to "@/new.csv". Append the <sailor> to "@/new.jsonl". }
      Append { id: 3, rank: "mate" } to "@/new.csv".`);
    expect(space.text("old.csv")).toBe("name;id\nCy;0\nAda;1\nBo;2\n");
    expect(space.text("new.csv")).toBe("id,name\n1,Ada\n2,Bo\n");
    expect(space.text("new.jsonl")).toBe('{"id":1,"name":"Ada"}\n{"id":2,"name":"Bo"}\n');
    expect(stderr).toContain('the table has no column "rank"');
  });

  test.each([
    ["a;m\nx;1,5\n", "y;2,25\n"],
    ["a;m\nx;1,500\n", "y;2,25\n"],
    ["a;m\nx,z;1.5\n", "y;2.25\n"],
    ["Calls\n\nm,a\n" + "1,x\n".repeat(200), "2.25,y\n"],
  ])("follows the ways of table %#", async (table, row) => {
    const space = workspace({ "t.csv": table });
    await space.run('Append { a: "y", m: 2.25 } to "@/t.csv".');
    expect(space.text("t.csv")).toBe(table + row);
  });

  test("takes back the rows of a table whose first column has no name", async () => {
    const space = workspace({ "t.csv": ",a\n0,x\n" });
    await space.run('Read the <rows> from "@/t.csv". Append the <rows> to "@/t.csv".');
    expect(space.text("t.csv")).toBe(",a\n0,x\n0,x\n");
  });

  test("does not mix two encodings in a table", async () => {
    const space = workspace({ "t.csv": Buffer.from("ship\nMöwe\n", "latin1") });
    const { stderr } = await space.run(
      'Append { ship: "Tern" } to "@/t.csv". Append { ship: "Åse" } to "@/t.csv".',
    );
    expect(stderr).toContain("it is not UTF-8, and only UTF-8 is added");
    expect(readFileSync(space.at("t.csv"), "latin1")).toBe("ship\nMöwe\nTern\n");
  });
});

test("the berth-bills example bills the calls", () => {
  const { folder, text } = workspace();
  const ran = aro(["run", ".", "--out", folder], {
    cwd: resolve(import.meta.dirname, "../../examples/berth-bills"),
  });
  expect(ran).toMatchObject({ status: 0, stdout: `3 bills for 419.5 EUR are in ${folder}\n` });
  expect(text("bills.csv")).toBe(
    "ship,berth,due\nSeeschwalbe,007,65.0\nFram; the younger,012,325.0\nMöwe,104,29.5\n",
  );
  expect(JSON.parse(text("summary.json"))).toEqual({ bills: 3, total: 419.5, currency: "EUR" });
  expect(text("dues.log")).toMatch(/Z: Billed 3 calls\n$/);
});

test("a page from a markup template is written as it is, and any other text is escaped", async () => {
  const out = workspace();
  const { stderr } = await run({
    "templates/page.html": "<h1>{{ <title> }}</h1>",
    "templates/feed.xml": "<feed>{{ <title> }}</feed>",
    "templates/plain.tpl": "<p>{{ <title> }}</p>",
    "main.aro": out.program(`Create the <title> with "<b>".
      Transform the <page> from the <template: page.html>.
      Transform the <feed> from the <template: feed.xml>.
      Transform the <plain> from the <template: plain.tpl>.
      Write the <page> to "@/page.html".
      Write the <feed> to "@/feed.xml".
      Write the <page> to "@/page.json".
      Write the <plain> to "@/plain.html".
      Write <page> ++ <title> to "@/joined.html".`),
  });
  expect(stderr).toBe("");
  expect(out.text("page.html")).toBe("<h1>&lt;b&gt;</h1>");
  expect(out.text("feed.xml")).toBe("<feed>&lt;b&gt;</feed>");
  expect(JSON.parse(out.text("page.json"))).toBe("<h1>&lt;b&gt;</h1>");
  expect(out.text("plain.html")).toBe("&lt;p&gt;&lt;b&gt;&lt;/p&gt;");
  expect(out.text("joined.html")).not.toContain("<");
});
