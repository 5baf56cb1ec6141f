import { truncateSync, writeFileSync } from "node:fs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { checkSize, type FormatName, loadFormat, parse } from "../../src/stdlib/files/formats/index.ts";
import { workspace } from "../files/folder.ts";
import { imageOf, launch } from "../support/application.ts";
import { aro } from "../support/command.ts";
import { holdClock, reached, releaseClock } from "./held-clock.ts";

const MIB = 2 ** 20;

afterEach(releaseClock);

describe("a document", () => {
  const brackets = (depth: number) => "[".repeat(depth) + "]".repeat(depth);

  test.each<[FormatName, (depth: number) => string]>([
    ["json", brackets],
    ["jsonl", brackets],
    ["yaml", brackets],
    ["toml", (depth) => `a = ${brackets(depth - 1)}`],
    ["xml", (depth) => `${"<a>".repeat(depth + 1)}x${"</a>".repeat(depth + 1)}`],
    ["txt", (depth) => `${"a.".repeat(depth - 1)}a=1`],
  ])("nesting in %s", async (format, nested) => {
    expect(await parse(format, nested(500))).toBeTypeOf("object");
    for (const depth of [501, 20_000])
      await expect(parse(format, nested(depth))).rejects.toThrow("nested more than 500 deep");
  });

  const MILLIONS = 9_000_000;

  test.each<[FormatName, string, string, string]>([
    ["json", '{"1": "', '\\"', '", "n": 12345678901234567890123}'],
    ["env", 'a="', "\\a", '"'],
    ["env", "", "ā", "=1"],
    ["txt", '"', "\\n", '"=1'],
    ["txt", "", "ā ", "a=1"],
  ])("in %s, %s and millions of %s", async (format, before, piece, after) => {
    const value = await parse(format, before + piece.repeat(MILLIONS) + after);
    expect(Object.entries(value as object)[0].join("").length).toBeGreaterThan(MILLIONS);
  });

  test("XML elements with text beside their children", async () => {
    const mixed = (depth: number) => `${"<a>x".repeat(depth + 1)}${"</a>".repeat(depth + 1)}`;
    expect(await parse("xml", mixed(32))).toBeTypeOf("object");
    await expect(parse("xml", mixed(33))).rejects.toThrow("are nested more than 32 deep");
  });

  test("YAML aliases", async () => {
    const aliased = (times: number) => `- &a [${"0,".repeat(999)}]\n${"- *a\n".repeat(times)}`;
    expect(await parse("yaml", aliased(1000))).toHaveLength(1001);
    await expect(parse("yaml", aliased(1001))).rejects.toThrow(
      "line 1002: the aliases stand for more than 1,000,000 values",
    );
  });

  test("XML entities", async () => {
    const used = (times: number) =>
      `<!DOCTYPE r [<!ENTITY a "${"x".repeat(1000)}">]><r>${"&a;".repeat(times)}</r>`;
    expect(await parse("xml", used(1000))).toHaveLength(1_000_000);
    const doubling = Array.from({ length: 60 }, (_, n) => `<!ENTITY e${n + 1} "&e${n};&e${n};">`).join("");
    for (const source of [
      used(1001),
      `<!DOCTYPE r [<!ENTITY e0 "">${doubling}]><r>&e60;</r>`,
      '<!DOCTYPE r [<!ENTITY a "&a;">]><r>&a;</r>',
    ])
      await expect(parse("xml", source)).rejects.toThrow(
        "the entities stand for more than 1,000,000 characters",
      );
  });

  test.each([
    ["yaml", 16],
    ["toml", 64],
    ["xml", 64],
    ["csv", 256],
  ] as const)("the size of %s", async (name, mebibytes) => {
    const format = await loadFormat(name);
    expect(() => checkSize(format, mebibytes * MIB)).not.toThrow();
    expect(() => checkSize(format, mebibytes * MIB + 1)).toThrow(`larger than ${mebibytes} MiB`);
  });
});

test("a file beyond 256 MiB is refused unread", async () => {
  const space = workspace({ "huge.csv": "" });
  truncateSync(space.at("huge.csv"), 256 * MIB + 1);
  expect((await space.run('Read the <x> from "@/huge.csv".')).stderr).toContain(
    "larger than 256 MiB, the most that is read at once; go through it with Stream",
  );
});

describe("a small heap", () => {
  /** Each record is 3 bytes in the file, and about 60 in memory. */
  const wide = (count: number) => `[${"{},".repeat(999)}{}]\n`.repeat(count / 1000);

  const pairs = (count: number) => Array.from({ length: count }, (_, n) => `k${n}=${n}\n`).join("");

  function onSmallHeap(files: Record<string, string>, statements: string) {
    const space = workspace(files);
    writeFileSync(space.at("main.aro"), space.program(`${statements} Log "done" to the <console>.`));
    return aro(["run", space.at("main.aro")], {
      env: { NODE_OPTIONS: "--max-old-space-size=64 --max-semi-space-size=1" },
    });
  }

  test.each([
    ["a.json", (n: number) => `[${"{},".repeat(n)}{}]`, 300_000, 2_000_000],
    ["a.yaml", (n: number) => "- 1\n".repeat(n), 10_000, 200_000],
    ["a.toml", (n: number) => "[[a]]\nb = 1\n".repeat(n), 20_000, 500_000],
    ["a.xml", (n: number) => `<a>${"<b/>".repeat(n)}</a>`, 50_000, 1_000_000],
    ["a.txt", pairs, 50_000, 600_000],
    ["a.env", pairs, 50_000, 600_000],
    ["b.txt", (n: number) => "a\r\n".repeat(n), 3_000_000, 15_000_000],
    ["a.jsonl", wide, 300_000, 2_000_000],
  ])("holds a small %s, and refuses a large one", (name, content, small, large) => {
    const read = (count: number) =>
      onSmallHeap({ [name]: content(count) }, `Read the <all> from "@/${name}".`);
    expect(read(small)).toMatchObject({ status: 0, stdout: "done\n" });
    expect(read(large)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`${name}: the data does not fit in memory`),
    });
  });

  test.each([
    ['Write the <all> to "@/b.jsonl".', 0],
    ["Take the <some> from the <all> with 300.", 0],
    ["Take the <some> from the <all> with 2000.", 1],
    ["Reverse the <back> from the <all>.", 1],
    ['Write the <all> to "@/b.md".', 1],
  ])("and a stream that it cannot hold: %s", (statement, status) => {
    expect(
      onSmallHeap({ "a.jsonl": wide(2_000_000) }, `Stream the <all> from "@/a.jsonl". ${statement}`),
    ).toMatchObject({
      status,
      stderr: status === 0 ? "" : expect.stringContaining("the data does not fit in memory"),
    });
  });
});

describe("a streamed file", () => {
  const count = (name: string, content: string) =>
    workspace({ [name]: content }).run(
      `Stream the <all> from "@/${name}". Count the <n> from the <all>. Log <n> to the <console>.`,
    );

  test("has lines of up to 16 Mi characters", async () => {
    const lines = (length: number) => `a\r\n${"x".repeat(length)}\r\nb`;
    expect((await count("a.txt", lines(16 * MIB))).stdout).toBe("3\n");
    expect((await count("a.txt", lines(16 * MIB + 1))).stderr).toContain(
      "line 2: the line is longer than 16 MiB",
    );
  });

  test("has quoted cells of as many, give or take a piece", async () => {
    const table = (kibibytes: number) => `a\n"${`${"x".repeat(1023)}\n`.repeat(kibibytes)}"\n`;
    expect((await count("a.csv", table(16 * 1024 - 1))).stdout).toBe("1\n");
    expect((await count("a.csv", table(16 * 1024 + 200))).stderr).toContain(
      "line 2: a quote is opened and not closed within 16 MiB",
    );
  });

  test.each([
    [1023, '["120"] ["007"]'],
    [1100, '[120] ["007"]'],
  ])("types a column by its first MiB: a code after %i KiB", async (kibibytes, ends) => {
    const space = workspace({
      "a.csv": `n,note\n${`120,${"x".repeat(1019)}\n`.repeat(kibibytes)}007,late\n`,
    });
    const { stdout } = await space.run(`
      Stream the <rows> from "@/a.csv".
      First the <first> from the <rows> by <n>. Last the <last> from the <rows> by <n>.
      Log "\${[<first>]} \${[<last>]}" to the <console>.`);
    expect(stdout).toBe(`${ends}\n`);
  });
});

test("List holds 10,000 entries as they were, and walks a larger tree for each use", async () => {
  const names = Array.from({ length: 11_000 }, (_, n) => `d${n % 11}/${n}.${n % 11 === 0 ? "dat" : "txt"}`);
  const ran = await workspace(Object.fromEntries(names.map((name) => [name, ""]))).run(`
    List the <held> from the <directory: "@/"> matching "*.txt" recursively.
    List the <lazy> from the <directory: "@/"> matching "*.*" recursively.
    List the <whole> from the <directory: "@/"> recursively.
    Count the <before> from the <lazy>.
    Delete the <file: "@/d1/1.txt">.
    Count the <after> from the <lazy>.
    Count the <still> from the <held>.
    Log "\${still} \${before} \${after} \${<whole: length>} \${<whole: first.name>}" to the <console>.`);
  expect(ran).toEqual({ stdout: "10000 11000 10999 11011 d0\n", stderr: "" });
});

test.each([
  ['"*a*a*a*a*a*a*a*a*a"', "1\n"],
  ['"*a*a*a*a*a*a*a*a*b"', "the glob takes too long for one name"],
  ['"{*a,*a}" * 9 ++ "b"', "the glob takes too long for one name"],
  ['"?" * 4096', "0\n"],
  ['"?" * 4097', "the glob is longer than 4,096 characters"],
])("the glob %s", async (glob, outcome) => {
  const { stdout, stderr } = await workspace({ ["a".repeat(200)]: "" }).run(`
    Compute the <glob> from ${glob}.
    List the <found> from the <directory: "@/"> matching <glob>.
    Log <found: length> to the <console>.`);
  expect(stdout + stderr).toContain(outcome);
});

test("a watched file is reported once its size has stood still for 100 ms", async () => {
  const space = workspace();
  const image = await imageOf(
    space.program(
      'Start the <file-monitor> with "@/". Keepalive the <application> for the <events>.',
      "(Note Created: File Event Handler) { Log <event: name> to the <console>. }",
    ),
  );
  const { runtime, printed } = await launch(image);
  await reached(() => runtime.lifecycle.waiting);
  holdClock("Date");
  const settled = () =>
    reached(() => !process.getActiveResourcesInfo().some((kind) => kind.startsWith("FSReq")));
  const pass = async (ms: number) => {
    for (let gone = 0; gone < ms; gone += 25) {
      await settled();
      await vi.advanceTimersByTimeAsync(25);
    }
    await settled();
  };
  writeFileSync(space.at("a.txt"), "1");
  await reached(() => vi.getTimerCount() > 0);
  await pass(75);
  writeFileSync(space.at("a.txt"), "12");
  await pass(100);
  expect(printed.stdout).toBe("");
  await pass(100);
  await reached(() => printed.stdout !== "");
  expect(printed.stdout).toBe("a.txt\n");
});
