/** A full disk and a read-only folder end each action with their cause, and lose nothing. */
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { ARO } from "../support/command.ts";
import { workspace } from "./folder.ts";

const LINE = "a line\n";

function attempt(statement: string) {
  const space = workspace({ "big.txt": LINE.repeat(100_000), "kept/data.txt": "precious\n" });
  writeFileSync(space.at("main.aro"), space.program(statement));
  const expectIntact = () => {
    expect(space.text("kept/data.txt")).toBe("precious\n");
    expect(space.text("big.txt")).toHaveLength(100_000 * LINE.length);
    expect(space.names().filter((name) => name.startsWith("kept/"))).toEqual(["kept/data.txt"]);
  };
  return { ...space, expectIntact };
}

const WRITES = [
  'Read the <big: raw> from "@/big.txt". Write the <big> to "@/kept/data.txt".',
  'Stream the <lines> from "@/big.txt". Write the <lines> to "@/kept/data.txt".',
  'Copy the <file: "@/big.txt"> to the <destination: "@/kept/data.txt">.',
];
const APPEND = 'Read the <big: raw> from "@/big.txt". Append the <big> to "@/kept/data.txt".';
const MOVE = 'Move the <file: "@/big.txt"> to the <destination: "@/kept/data.txt">.';
const NEW_ENTRIES = [
  'Write "x" to "@/kept/deep/er/new.txt".',
  'Append "x" to "@/kept/new.txt".',
  'Make the <directory> at the <path: "@/kept/deep/er">.',
  'Touch the <file> at the <path: "@/kept/new.txt">.',
];
const REMOVALS = [
  'Delete the <file: "@/kept/data.txt">.',
  'Delete the <directory: "@/kept">.',
  'Move the <file: "@/kept/data.txt"> to the <destination: "@/away.txt">.',
];

// A limit on the size of files fails a write half-way, as a full disk does, and needs no privileges.
describe("when space runs out", () => {
  function runOutOfSpace(path: string) {
    const script = 'trap "" XFSZ; ulimit -f 300; exec "$@"';
    const { status, stderr } = spawnSync("sh", ["-c", script, "sh", process.execPath, ARO, "run", path], {
      encoding: "utf8",
    });
    expect([status, stderr]).toEqual([
      1,
      expect.stringContaining("data.txt: the file would be larger than the system allows"),
    ]);
  }

  test.each([...WRITES, APPEND])("%s", (statement) => {
    const { at, expectIntact } = attempt(statement);
    runOutOfSpace(at("main.aro"));
    expectIntact();
  });

  test("a stream that is appended leaves only whole lines", () => {
    const { at, text } = attempt(
      'Stream the <lines> from "@/big.txt". Append the <lines> to "@/kept/data.txt".',
    );
    runOutOfSpace(at("main.aro"));
    expect(new Set(text("kept/data.txt").split("\n"))).toEqual(new Set(["precious", "a line", ""]));
  });
});

const canMount = spawnSync("unshare", ["-rm", "mount", "-t", "tmpfs", "none", dirname(ARO)]).status === 0;

describe.runIf(canMount)("on a disk of its own", () => {
  /** Mounts a small disk over `kept`, in a namespace that ends with the command, and copies back what is on it. */
  function expectFailure(statement: string, options: string, cause: string) {
    const { folder, expectIntact } = attempt(statement);
    const script = `mount -t tmpfs -o size=64k none kept && echo precious > kept/data.txt && mount -o remount,${options} kept &&
      { "$@"; status=$?; cp -R kept after && umount kept && rm -r kept && mv after kept && exit $status; }`;
    const command = ["-rm", "sh", "-c", script, "sh", process.execPath, ARO, "run", "main.aro"];
    const { status, stderr } = spawnSync("unshare", command, { cwd: folder, encoding: "utf8" });
    expect([status, stderr]).toEqual([1, expect.stringContaining(cause)]);
    expectIntact();
  }

  test.each([WRITES[0], MOVE])("that is full: %s", (statement) =>
    expectFailure(statement, "rw", "data.txt: the disk is full"),
  );

  test.each([NEW_ENTRIES[0], NEW_ENTRIES[2], APPEND])("that is read-only: %s", (statement) =>
    expectFailure(statement, "ro", "the file system is read-only"),
  );
});

test.runIf(existsSync("/dev/full"))("a device that is full", async () => {
  expect((await workspace().run('Write "x" to "/dev/full".')).stderr).toContain(
    "/dev/full: the disk is full",
  );
});

test.each([...WRITES, MOVE, ...NEW_ENTRIES, ...REMOVALS])("in a read-only folder: %s", (statement) => {
  const { at, folder, expectIntact } = attempt(statement);
  // Permissions do not bind root, so then another user runs a copy of the command.
  const isRoot = process.getuid?.() === 0;
  if (isRoot) cpSync(dirname(ARO), at("dist"), { recursive: true });
  chmodSync(folder, 0o777);
  chmodSync(at("kept/data.txt"), 0o666);
  chmodSync(at("kept"), 0o555);
  const { status, stderr } = spawnSync(
    process.execPath,
    [isRoot ? at("dist/aro.cjs") : ARO, "run", at("main.aro")],
    {
      ...(isRoot && { uid: 65_534, gid: 65_534 }),
      cwd: folder,
      encoding: "utf8",
    },
  );
  chmodSync(at("kept"), 0o755);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/kept\S*: permission is denied/)]);
  expectIntact();
});

test("a stream that turns out to be malformed", async () => {
  const space = workspace({ "in.jsonl": `${'{"n":1}\n'.repeat(50_000)}oops\n`, "out.csv": "precious" });
  const { stderr } = await space.run('Stream the <rows> from "@/in.jsonl". Write the <rows> to "@/out.csv".');
  expect(stderr).toContain("cause: @/in.jsonl, line 50001: not valid JSON");
  expect([space.text("out.csv"), space.names()]).toEqual(["precious", ["in.jsonl", "out.csv"]]);
});
