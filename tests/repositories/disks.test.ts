/** A full disk, a read-only folder and a closed pipe, under SQLite and under a writable store file. */
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { folderWith, imageAt, launch, start } from "../support/application.ts";
import { ARO, aro, spawnAro } from "../support/command.ts";
import { eventually } from "../support/loopback.ts";

/** A limit on the size of files fails a write half-way, as a full disk does, and needs no privileges. */
function withLittleRoom(cwd: string, args: string[]) {
  const command = ['trap "" XFSZ; ulimit -f 400; exec "$@"', "sh", process.execPath, ARO, ...args];
  return spawnSync("sh", ["-c", ...command], { cwd, encoding: "utf8", env: { TMPDIR: folderWith() } });
}

/** Permissions do not bind root, so then another user runs a copy of the command. */
function withReadOnly(cwd: string, args: string[]) {
  const home = folderWith();
  cpSync(dirname(ARO), join(home, "dist"), { recursive: true });
  chmodSync(home, 0o777);
  chmodSync(cwd, 0o555);
  onTestFinished(() => chmodSync(cwd, 0o700));
  const user = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : {};
  const options = { ...user, cwd, encoding: "utf8", env: { TMPDIR: home } } as const;
  return spawnSync(process.execPath, [join(home, "dist/aro.cjs"), ...args], options);
}

const storing = (count: number) =>
  start(`for <n> from 0 to ${count} {
    Store { id: <n>, text: "x" * 5000 } into the <note-repository>.
    Log <note-repository: count> to the <console>.
  }`);

describe("--data", () => {
  const files = {
    "fill.aro": storing(1000),
    "count.aro": start("Log <note-repository: count> to the <console>."),
  };
  const running = (file: string) => ["run", file, "--data", "app.db"];

  test("a Store fails when space runs out, and every one before it is kept", () => {
    const cwd = folderWith(files);
    let acknowledged = "";
    // The log is full first, and later the file that it is copied into.
    for (let round = 0; round < 8; round++) {
      const { status, stdout, stderr } = withLittleRoom(cwd, running("fill.aro"));
      expect([status, stderr]).toEqual([
        1,
        expect.stringMatching(/^Cannot store .*\n {2}cause: the database refused: .*\n.*\n$/),
      ]);
      acknowledged = stdout.trimEnd().split("\n").at(-1)!;
    }
    expect(Number(acknowledged)).toBeGreaterThan(10);
    const counted = { status: 0, stdout: `${acknowledged}\n`, stderr: "" };
    expect(withLittleRoom(cwd, running("count.aro"))).toMatchObject(counted);
    expect(aro(running("count.aro"), { cwd })).toEqual(counted);
  });

  test("a read-only folder stops the start", () => {
    const cwd = folderWith({ ...files, "fill.aro": storing(2) });
    aro(running("fill.aro"), { cwd });
    for (const name of readdirSync(cwd)) chmodSync(join(cwd, name), 0o666);
    expect(withReadOnly(cwd, running("fill.aro"))).toMatchObject({
      status: 1,
      stdout: "",
      stderr: "error: cannot keep data in app.db: permission is denied\n",
    });
    chmodSync(cwd, 0o700);
    expect(aro(running("count.aro"), { cwd }).stdout).toBe("2\n");
  });
});

describe("a writable store file", () => {
  const SEEDS = "- id: first\n";
  const countIn = (path: string) => readFileSync(path, "utf8").match(/^- id:/gm)?.length;

  function application(main: string, path = "notes.store") {
    const folder = folderWith({ "main.aro": main, [path]: SEEDS });
    chmodSync(join(folder, path), 0o666);
    return folder;
  }

  test("is left whole when space runs out, and the loss is told", () => {
    const cwd = application(storing(100));
    const { status, stderr } = withLittleRoom(cwd, ["run", "."]);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/cannot write notes.store: the file would be larger.*the changes are lost/),
    ]);
    expect([readFileSync(join(cwd, "notes.store"), "utf8"), readdirSync(cwd)]).toEqual([
      SEEDS,
      ["main.aro", "notes.store"],
    ]);
  });

  test("is saved elsewhere when its folder is read-only", () => {
    const cwd = application(storing(3));
    const { status, stderr } = withReadOnly(cwd, ["run", "."]);
    const told =
      /cannot write notes.store: permission is denied; it is left as it was, and what it should hold is in (.*)/.exec(
        stderr,
      );
    expect([status, countIn(join(cwd, "notes.store")), told && countIn(told[1])], stderr).toEqual([1, 1, 4]);
  });

  test("is written once that is possible again, without another change", async () => {
    const main = start("Store { id: 1 } into the <note-repository>. Keepalive the <application>.");
    const folder = application(main, "data/notes.store");
    const { printed } = await launch(await imageAt(folder), {
      sourceDirectory: folder,
      flags: { keepAlive: true },
    });
    renameSync(join(folder, "data"), join(folder, "away"));
    await eventually(() =>
      expect(printed.stderr).toMatch(/^error: cannot write data.notes.store: .*; trying again\n$/),
    );
    mkdirSync(join(folder, "data"));
    await eventually(() => expect(countIn(join(folder, "data/notes.store"))).toBe(2));
  });

  test("is written when a closed pipe ends the process", async () => {
    const cwd = application(start('Store { id: 1 } into the <note-repository>. Log "y" to the <console>.'));
    const { child, exited } = spawnAro(["run", "."], { cwd });
    child.stdout!.destroy();
    expect([await exited, countIn(join(cwd, "notes.store"))]).toEqual([141, 2]);
  });
});
