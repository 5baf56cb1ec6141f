import { describe, expect, test } from "vitest";
import { imageOf, start } from "../support/application.ts";
import { workspace } from "./folder.ts";

const ROWS = 60_000;
const rows = (line: (n: number) => string) => Array.from({ length: ROWS }, (_, n) => `${line(n)}\n`).join("");
const CSV = `n,hold\n${rows((n) => `${n},${n % 2 ? "aft" : "fore"}`)}`;
const JSONL = rows((n) => `{"n":${n},"hold":"${n % 2 ? "aft" : "fore"}"}`);

test.each([
  ["in.csv", CSV],
  ["in.jsonl", JSONL],
])("%s goes through Filter, Map, Reduce, Write and for each", async (name, content) => {
  const space = workspace({ [name]: content });
  const ran = await space.run(`
    Stream the <crates> from "@/${name}".
    Filter the <aft> from the <crates> where <hold> is "aft".
    Map the <doubled> from the <aft> with { twice: <n> * 2 }.
    Reduce the <most> from the <doubled> with max(<twice>).
    Write the <doubled> to "@/out.json".
    for each <crate> in <aft> { Log "\${<crate: n>} \${most}" to the <console>. break. }
    Read the <all> from "@/${name}".
    Log <all: length> to the <console>.`);
  expect(ran).toEqual({ stdout: `1 119998.0\n${ROWS}\n`, stderr: "" });
  expect(JSON.parse(space.text("out.json"))).toEqual(
    Array.from({ length: ROWS / 2 }, (_, n) => ({ twice: 4 * n + 2 })),
  );
});

test("any other file, and any file read raw, gives its lines", async () => {
  const ran = await workspace({ "a.log": "one\r\n\r\nthree", "a.csv": "a,b\n1,2\n" }).run(`
    Stream the <lines> from "@/a.log".
    for each <line> in <lines> { Log "[\${line}]" to the <console>. }
    Stream the <rows: raw> from "@/a.csv".
    Log <rows> to the <console>.`);
  expect(ran.stdout).toBe("[one]\n[]\n[three]\na,b\n1,2\n");
});

test("a column that turns up late is in the header", async () => {
  const space = workspace({ "in.jsonl": `${JSONL}{"late":true}\n` });
  await space.run('Stream the <rows> from "@/in.jsonl". Write the <rows> to "@/out.csv".');
  const lines = space.text("out.csv").split("\n");
  expect([lines.length, lines[0], lines[1], lines.at(-2)]).toEqual([
    ROWS + 3,
    "n,hold,late",
    "0,fore,",
    ",,true",
  ]);
});

test("a stream is the file as it was, even when that is extended, replaced and deleted", async () => {
  const ran = await workspace({ "in.csv": CSV }).run(`
    Stream the <crates> from "@/in.csv".
    Append the <crates> to "@/in.csv".
    Filter the <aft> from the <crates> where <hold> is "aft".
    Write the <aft> to "@/in.csv".
    Delete the <file: "@/in.csv">.
    Compute the <count: length> from the <crates>.
    Log <count> to the <console>.`);
  expect(ran).toEqual({ stdout: `${ROWS}\n`, stderr: "" });
});

describe("laziness", () => {
  const collects = async (statements: string) => {
    const { imports } = await imageOf(start(`Stream the <data> from "in.csv".\n${statements}`));
    return JSON.stringify(imports).includes("files.collect");
  };

  test.each([
    "for each <row> in <data> { Log <row> to the <console>. }",
    "parallel for each <row> in <data> { Log <row> to the <console>. }",
    'Filter the <few> from the <data> where <n> > 1. Map the <ns> from the <few> with <n>. Write the <ns> to "o.csv".',
    "Reduce the <result> from the <data> with sum(<n>). Return an <OK: status> for the <startup>.",
    "Sum the <total> from the <data: n>. Compute the <count: length> from the <data>.",
  ])("lasts through %s", async (statements) => expect(await collects(statements)).toBe(false));

  test("ends where a list is needed", async () => {
    expect(await collects("Log <data: first> to the <console>.")).toBe(true);
  });

  test.each([
    ["Log <list: 0> to the <console>. Log <list>[1] to the <console>.", "c\nb\n"],
    ['Log "${list}" to the <console> when <list> is not empty and <list> contains "b".', '["a", "b", "c"]\n'],
    [
      'Filter the <none> from the <list> where <line> is "z". Log "none" to the <console> when <none> is empty.',
      "none\n",
    ],
    ["Create the <box> with { inner: <list> }. Log <box> to the <console>.", "inner: a, b, c\n"],
    ["Application.Show the <shown> from <list>.", "a\n"],
    ["Emit a <Look: event> with { n: 1 }.", "c\n"],
  ])("is not noticed by %s", async (statements, stdout) => {
    const others = statements.startsWith("Emit")
      ? "(Peek: Look Handler) { Log <list: last> to the <console>. }"
      : "(Show: Action takes <items>) { Log <input: items.first> to the <console>. }";
    const ran = await workspace({ "a.txt": "a\nb\nc\n" }).run(
      `Stream the <list> from "@/a.txt".\n${statements}`,
      others,
    );
    expect(ran).toEqual({ stdout, stderr: "" });
  });
});
