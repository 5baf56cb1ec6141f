import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, lstatSync, statSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith } from "../support/application.ts";
import { ARO, aro } from "../support/command.ts";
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
    ['Append [1] to "@/bad.json".', "a list or a record cannot be added to this format"],
  ])("%s fails", async (statement, message) => {
    expect((await workspace({ "bad.json": "[1,\n]" }).run(statement)).stderr).toContain(message);
  });

  test("a file beyond the limit is refused unread", async () => {
    const space = workspace({ "huge.csv": "" });
    truncateSync(space.at("huge.csv"), 2 ** 28 + 1);
    expect((await space.run('Read the <x> from "@/huge.csv".')).stderr).toContain(
      "larger than 256 MiB, the most that is read at once; go through it with Stream",
    );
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
});

describe("a failed write loses nothing", () => {
  const STATEMENTS = [
    'Read the <big: raw> from "@/big.txt". Write the <big> to "@/kept/data.txt".',
    'Stream the <lines> from "@/big.txt". Write the <lines> to "@/kept/data.txt".',
    'Read the <big: raw> from "@/big.txt". Append the <big> to "@/kept/data.txt".',
    'Copy the <file: "@/big.txt"> to the <destination: "@/kept/data.txt">.',
  ];

  function attempt(statement: string) {
    const space = workspace({ "big.txt": "a line\n".repeat(100_000), "kept/data.txt": "precious" });
    writeFileSync(space.at("main.aro"), space.program(statement));
    const expectIntact = () => {
      expect(space.text("kept/data.txt")).toBe("precious");
      expect(space.names().filter((name) => name.startsWith("kept/"))).toEqual(["kept/data.txt"]);
    };
    return { ...space, expectIntact };
  }

  // A limit on the size of files fails a write half-way, as a full disk does, and needs no privileges.
  test.each(STATEMENTS)("when space runs out: %s", (statement) => {
    const { at, expectIntact } = attempt(statement);
    const command = [
      'trap "" XFSZ; ulimit -f 64; exec "$@"',
      "sh",
      process.execPath,
      ARO,
      "run",
      at("main.aro"),
    ];
    const { status, stderr } = spawnSync("sh", ["-c", ...command], { encoding: "utf8" });
    expect([status, stderr]).toEqual([
      1,
      expect.stringContaining("data.txt: the file would be larger than the system allows"),
    ]);
    expectIntact();
  });

  test("in a read-only folder", () => {
    const { at, folder, expectIntact } = attempt(STATEMENTS[0]);
    // Permissions do not bind root, so then another user runs a copy of the command.
    const user = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : {};
    cpSync(dirname(ARO), at("dist"), { recursive: true });
    chmodSync(folder, 0o755);
    chmodSync(at("kept/data.txt"), 0o666);
    chmodSync(at("kept"), 0o555);
    const { status, stderr } = spawnSync(process.execPath, [at("dist/aro.cjs"), "run", at("main.aro")], {
      ...user,
      cwd: folder,
      encoding: "utf8",
    });
    chmodSync(at("kept"), 0o755);
    expect([status, stderr]).toEqual([1, expect.stringContaining("data.txt: permission is denied")]);
    expectIntact();
  });

  test("when a stream turns out to be malformed", async () => {
    const space = workspace({ "in.jsonl": `${'{"n":1}\n'.repeat(50_000)}oops\n`, "out.csv": "precious" });
    const { stderr } = await space.run(
      'Stream the <rows> from "@/in.jsonl". Write the <rows> to "@/out.csv".',
    );
    expect(stderr).toContain("cause: @/in.jsonl, line 50001: not valid JSON");
    expect([space.text("out.csv"), space.names()]).toEqual(["precious", ["in.jsonl", "out.csv"]]);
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
