import { execFileSync } from "node:child_process";
import { chmodSync, readlinkSync, rmSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { describe, expect, test, vi } from "vitest";
import { imageOf, launch } from "../support/application.ts";
import { aro } from "../support/command.ts";
import { workspace } from "./folder.ts";

const TREE = { "b.csv": "", "a.TXT": "", "sub/c.txt": "", "sub/deep/d.txt": "" };

describe("List", () => {
  test.each([
    ["", "a.TXT b.csv loop sub"],
    ['matching "*.txt"', "a.TXT"],
    ['matching "*.{csv,txt}" recursively', "a.TXT b.csv sub/c.txt sub/deep/d.txt"],
    ['matching "sub/*.txt"', "sub/c.txt"],
    ['matching "**/d.*"', "sub/deep/d.txt"],
    ['matching "*a*.*t*x*t*"', "a.TXT"],
    ["recursively", "a.TXT b.csv loop sub sub/c.txt sub/deep sub/deep/d.txt"],
  ])("%s", async (clause, paths) => {
    const space = workspace(TREE);
    symlinkSync(".", space.at("loop"));
    const { stdout } = await space.run(`
      List the <entries> from the <directory: "@/"> ${clause}.
      for each <entry> in <entries> { Log <entry: path> to the <console>. }`);
    expect(stdout.trim().split("\n")).toEqual(paths.split(" ").map((path) => `@/${path}`));
  });

  test("is what the folder held at the statement", async () => {
    const ran = await workspace(TREE).run(`
      List the <files> from the <directory: "@/"> matching "*.*".
      for each <file> in <files> { Delete the <file: path>. }
      Compute the <count: length> from the <files>.
      Exists the <left> for the <file: "@/b.csv">.
      Log "\${count} \${left}" to the <console>.`);
    expect(ran).toEqual({ stdout: "2 false\n", stderr: "" });
  });
});

test("Stat and Exists", async () => {
  const space = workspace({ "a.txt": "12345" });
  chmodSync(space.at("a.txt"), 0o640);
  utimesSync(space.at("a.txt"), 0, 86_400);
  const { stdout } = await space.run(`
    Stat the <a> for the <file: "@/a.txt">.
    Log "\${a.name} \${a.size} \${a.isFile} \${a.modified} \${a.permissions} \${a.owner}" to the <console>.
    Exists the <one> for the <file: "@/a.txt">.
    Exists the <two> for the <directory: "@/a.txt">.
    Exists the <three> for the <path: "@/a.txt/b">.
    Log [<one>, <two>, <three>] to the <console>.`);
  expect(stdout).toBe(
    `a.txt 5 true 1970-01-02T00:00:00Z rw-r----- ${userInfo().username}\n[true, false, false]\n`,
  );
});

test("Make, Copy, Move and Delete", async () => {
  const space = workspace({
    "src/a.txt": "new",
    "src/in/b.txt": "b",
    "copy/a.txt": "old",
    "copy/own.txt": "own",
  });
  symlinkSync("a.txt", space.at("src/link"));
  const { stderr } = await space.run(`
    Make the <directory> at the <path: "@/x/y">.
    Make the <directory> at the <path: "@/x/y">.
    <Touch> the <file> at the <path: "@/copy/own.txt">.
    Touch the <file> at the <path: "@/t/empty">.
    Make the <note: file> at "@/copy/own.txt".
    Copy the <directory: "@/src"> to the <destination: "@/copy">.
    Copy the <file: "@/src/a.txt"> to the <destination: "@/x">.
    Move the <file: "@/src/in/b.txt"> to the <destination: "@/done/">.
    Rename the <file: "@/t/empty"> to the <destination: "@/t/void">.
    Delete the <directory: "@/src">.
    Delete the <file: "@/never/there">.`);
  expect(stderr).toBe("");
  expect(space.names().join(" ")).toBe(
    "copy copy/a.txt copy/in copy/in/b.txt copy/link copy/own.txt done done/b.txt t t/void x x/a.txt x/y",
  );
  expect([space.text("copy/a.txt"), space.text("copy/own.txt"), readlinkSync(space.at("copy/link"))]).toEqual(
    ["new", "own", "a.txt"],
  );
});

test("Delete takes a path as the other actions do", async () => {
  const space = workspace(TREE);
  await space.run(
    'Delete "@/a.TXT". Delete the <file> at "@/b.csv". Delete the <directory> at the <path: "@/sub">.',
  );
  expect(space.names()).toEqual([]);
});

test.each([
  ['Move the <file: "@/link"> to the <destination: "@/a.txt">.', "it would be replaced by a link to itself"],
  ['Move the <file: "@/a.txt"> to the <destination: "@/pipe">.', "something that is no file stands there"],
])("%s is refused", async (statement, cause) => {
  const space = workspace({ "a.txt": "precious" });
  symlinkSync("a.txt", space.at("link"));
  execFileSync("mkfifo", [space.at("pipe")]);
  expect((await space.run(statement)).stderr).toContain(cause);
  expect(space.text("a.txt")).toBe("precious");
});

test("deleting a link to a folder leaves the folder", async () => {
  const space = workspace({ "real/a.txt": "" });
  symlinkSync("real", space.at("link"));
  await space.run('Delete the <directory: "@/link/">.');
  expect(space.names()).toEqual(["real", "real/a.txt"]);
});

test.each([
  ['Stat the <x> for the <file: "@/none">.', "@/none: there is no such file or folder"],
  ['List the <x> from the <directory: "@/b.csv">.', "a file stands where a folder is needed"],
  ['Copy the <file: "@/none"> to the <destination: "@/new/x">.', "@/none: there is no such file or folder"],
  [
    'Copy the <directory: "@/sub"> to the <destination: "@/sub/deep/x">.',
    "a folder cannot be put inside itself",
  ],
  [
    'Move the <directory: "@/sub/deep"> to the <destination: "@/sub">.',
    "a folder that is not empty stands there",
  ],
  ['Delete the <file: "@/sub">.', "it is a folder"],
  ['Delete "@/sub".', "it is a folder"],
  ['Delete the <directory: "">.', "the path is empty"],
])("%s fails and changes nothing", async (statement, message) => {
  const space = workspace(TREE);
  const before = space.names();
  expect((await space.run(statement)).stderr).toContain(message);
  expect(space.names()).toEqual(before);
});

test("the working directory is not deleted", () => {
  const space = workspace({ "main.aro": '(Application-Start: Test) { Delete the <directory: ".">. }' });
  expect(aro(["run", "."], { cwd: space.folder }).stderr).toContain(
    "it is the working directory, or holds it",
  );
  expect(space.names()).toEqual(["main.aro"]);
});

describe("the file monitor", () => {
  const HANDLERS = `
    (Import Created or Modified: File Event Handler) {
      Read the <content> from the <event: path>.
      Log "\${<event: change>} \${<event: name>} \${content}" to the <console>.
    }
    (Note Deleted: File Event Handler) { Log "gone \${<event: path>}" to the <console> when <event: type> is "deleted". }`;

  async function watching(space: ReturnType<typeof workspace>, statements: string) {
    const program = space.program(
      `${statements} Log "ready" to the <console>. Keepalive the <application> for the <events>.`,
      HANDLERS,
    );
    const running = await launch(await imageOf(program));
    const sees = (line: string) =>
      vi.waitFor(() => expect(running.printed.stdout).toContain(`${line}\n`), { timeout: 30_000 });
    await sees("ready");
    return { ...running, sees };
  }

  test.each([
    'Start the <file-monitor> with "@/in".',
    'Start the <file-monitor> with { directory: "@/in" }.',
    'Watch the <file-monitor> for the <directory> with "@/in".',
    'Listen the <changes> for the <directory: "@/in">.',
  ])("%s", async (statement) => {
    const space = workspace({ "in/deep/old.txt": "" });
    const { sees, stop } = await watching(space, statement);
    const path = space.at("in/deep/a.txt");
    writeFileSync(path, "one");
    await sees("created a.txt one");
    writeFileSync(path, "second");
    await sees("modified a.txt second");
    rmSync(path);
    await sees(`gone ${path}`);
    expect((await stop()).stdout).not.toContain("old.txt");
  });

  test("sees Write as a change to its file alone", async () => {
    const space = workspace({ "a.txt": "old" });
    const { sees, stop } = await watching(
      space,
      'Start the <file-monitor> with "@/". Write "newer" to "@/a.txt".',
    );
    await sees("modified a.txt newer");
    expect((await stop()).stdout).not.toMatch(/created|gone/);
  });

  test("no longer keeps the application alive after Stop", async () => {
    const ran = await workspace().run(
      'Start the <file-monitor> with "@/". Stop the <file-monitor>. Keepalive the <application> for the <events>.',
    );
    expect(ran).toEqual({ stdout: "", stderr: "" });
  });

  test("fails for a folder that is not there", async () => {
    expect((await workspace().run('Start the <file-monitor> with "@/none".')).stderr).toContain(
      "@/none: there is no such file or folder",
    );
  });
});
