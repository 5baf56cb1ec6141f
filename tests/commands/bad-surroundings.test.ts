/** Every command ends cleanly at a closed pipe, on a full disk and in a read-only folder. */
import { execFileSync, spawnSync } from "node:child_process";
import {
  chmodSync,
  closeSync,
  cpSync,
  existsSync,
  lstatSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { COMMANDS } from "../../tools/aro/commands/index.ts";
import { folderWith, start } from "../support/application.ts";
import { ARO, aro, spawnAro } from "../support/command.ts";

/** A copy of the command that any user can read, and an application with an image, a plugin and a release. */
let shared: string;

beforeAll(() => {
  shared = mkdtempSync(join(tmpdir(), "aro-test-"));
  cpSync(dirname(ARO), join(shared, "dist"), { recursive: true, filter: (path) => !path.includes(".cache") });
  cpSync("starters", join(shared, "starters"), { recursive: true });
  writeFileSync(
    join(shared, "drop-root.cjs"),
    "if (process.getuid() === 0) { process.setgid(65534); process.setuid(65534); }",
  );
  const script = `
    mkdir plugin work work/app && cd plugin
    echo 'name: tides\nprovides: [{ type: aro-files }]' > plugin.yaml && echo '(Height: Action) { }' > tides.aro
    git init -q && git add . && git -c user.name=test -c user.email=test@example.com commit -qm Tides
    cd ../work && echo "$2" > app/main.aro
    "$0" "$1" add "$PWD/../plugin" -d app && "$0" "$1" compile app && "$0" "$1" ship app.aroc released
    chmod -R a+rX ..`;
  const source = start('Log "ahoy" to the <console>.', "(holds: App Test) { Assert 1 < 2. }");
  execFileSync("sh", ["-ec", script, process.execPath, ARO, source], { cwd: shared });
});

afterAll(() => rmSync(shared, { recursive: true, force: true }));

function workingFolder() {
  const cwd = folderWith();
  cpSync(join(shared, "work"), cwd, { recursive: true, verbatimSymlinks: true });
  chmodSync(cwd, 0o755);
  return cwd;
}

const argumentsOf = (line: string) =>
  line.split(" ").map((word) => word.replace("PLUGIN", join(shared, "plugin")));
const contents = (folder: string) => readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();

function unprivileged(line: string, cwd: string) {
  const args = [
    "--require",
    join(shared, "drop-root.cjs"),
    join(shared, "dist/aro.cjs"),
    ...argumentsOf(line),
  ];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd, input: "1 + 1", encoding: "utf8" });
  return { status, stderr };
}

const PRINTING = [
  "--help",
  "run app",
  "check app",
  "test app",
  "compile app",
  "vm app.aroc",
  "keygen",
  "ship app.aroc released",
  "inspect app.aroc --code",
  "actions",
  "bench app -n 1",
  "add PLUGIN -d app",
  "remove tides -d app",
  "plugins -d app",
  "new other",
  "repl",
  "debug app",
];

test("the cases cover every command", () => {
  // `lsp` has a test of its own below, and `build` prints as `compile` does, but takes seconds.
  const covered = [...PRINTING.map((line) => line.split(" ")[0]), "lsp", "build"];
  expect(covered).toEqual(expect.arrayContaining(Object.keys(COMMANDS)));
});

describe("a closed pipe", () => {
  test.each([...PRINTING, "run --watch app"])("ends aro %s quietly", async (line) => {
    const { child, exited, printed } = spawnAro(argumentsOf(line), { cwd: workingFolder() });
    child.stdout!.destroy();
    child.stdin!.on("error", () => undefined).end("1 + 1\n");
    expect([await exited, printed.stderr]).toEqual([141, ""]);
  });

  test("ends aro lsp", async () => {
    const { child, exited, printed } = spawnAro(["lsp"]);
    const request = JSON.stringify({
      jsonrpc: "2.0",
      id: 1,
      method: "initialize",
      params: { capabilities: {} },
    });
    child.stdout!.destroy();
    child.stdin!.write(`Content-Length: ${request.length}\r\n\r\n${request}`);
    expect([await exited, printed.stderr]).toEqual([1, expect.stringMatching(/^(?:error: .*\n)?$/)]);
  });
});

describe.runIf(existsSync("/dev/full"))("a full disk", () => {
  test.each(PRINTING)("under the output of aro %s is named", (line) => {
    const full = openSync("/dev/full", "w");
    onTestFinished(() => closeSync(full));
    expect(
      aro(argumentsOf(line), { cwd: workingFolder(), input: "1 + 1\n", stdio: ["pipe", full, "pipe"] }),
    ).toMatchObject({
      status: 1,
      stderr: "error: cannot write the output: the disk is full\n",
    });
  });

  test("as the image is named, and a device is written to, not replaced", () => {
    const cwd = workingFolder();
    expect(unprivileged("compile app -o /dev/full", cwd)).toEqual({
      status: 1,
      stderr: "error: cannot write /dev/full: the disk is full\n",
    });
    expect(unprivileged("compile app -o /dev/null", cwd)).toEqual({ status: 0, stderr: "" });
  });
});

test("an image is written through a link", () => {
  const cwd = workingFolder();
  writeFileSync(join(cwd, "old.aroc"), "");
  symlinkSync("old.aroc", join(cwd, "link.aroc"));
  aro(["compile", "app", "-o", "link.aroc"], { cwd });
  expect(lstatSync(join(cwd, "link.aroc")).isSymbolicLink()).toBe(true);
  expect(readFileSync(join(cwd, "old.aroc"))).toEqual(readFileSync(join(cwd, "app.aroc")));
});

test.each([
  ["compile app", "cannot write app.aroc: file too large"],
  ["build app", "cannot write app/app: file too large"],
  ["keygen", "cannot write release.key: file too large"],
  ["new deep/other", "cannot write deep/other: file too large"],
  ["ship hello.aroc released", "cannot ship to released: file too large"],
  ["add PLUGIN -d app", "cannot fetch"],
])("where no byte can be written, aro %s leaves nothing half made", (line, message) => {
  const cwd = workingFolder();
  cpSync(join(cwd, "app/main.aro"), join(cwd, "hello.aro"));
  aro(["compile", "hello.aro"], { cwd });
  const [before, image] = [contents(cwd), readFileSync(join(cwd, "app.aroc"))];
  const command = [
    "-c",
    'ulimit -f 0; exec "$@"',
    "sh",
    process.execPath,
    join(shared, "dist/aro.cjs"),
    ...argumentsOf(line),
  ];
  const { status, stderr } = spawnSync("sh", command, { cwd, encoding: "utf8" });
  expect([status, stderr.split("\n")]).toEqual([1, [expect.stringContaining(`error: ${message}`), ""]]);
  expect([contents(cwd), readFileSync(join(cwd, "app.aroc"))]).toEqual([before, image]);
});

describe("in a read-only folder", () => {
  function readOnlyFolder() {
    const cwd = workingFolder();
    execFileSync("chmod", ["-R", "a+rX,a-w", cwd]);
    onTestFinished(() => void execFileSync("chmod", ["-R", "u+rwX", cwd]));
    return cwd;
  }

  test.each([
    "run app",
    "check app",
    "test app",
    "vm app.aroc",
    "inspect app.aroc",
    "bench app -n 1",
    "plugins -d app",
    "repl app",
    "debug app",
  ])("aro %s works", (line) =>
    expect(unprivileged(line, readOnlyFolder())).toEqual({ status: 0, stderr: "" }),
  );

  test.each([
    ["compile app", "write app.aroc"],
    ["build app", "write app/app"],
    ["keygen", "write release.key"],
    ["new other", "write other"],
    ["ship app.aroc other", "ship to other"],
    ["ship app.aroc released", "ship to released"],
    ["add PLUGIN -d app", "install a plugin in .*/app"],
    ["plugins update -d app", "install a plugin in .*/app"],
    ["remove tides -d app", "remove Plugins/tides"],
  ])("aro %s says what it cannot do", (line, task) => {
    expect(unprivileged(line, readOnlyFolder())).toEqual({
      status: 1,
      stderr: expect.stringMatching(new RegExp(`^error: cannot ${task}: permission denied\n$`)),
    });
  });

  test("a folder that cannot be entered is named", () => {
    const cwd = readOnlyFolder();
    chmodSync(join(cwd, "app"), 0);
    expect(unprivileged("run app/main.aro", cwd).stderr).toMatch(
      /^error: cannot .*app\/main.aro: permission denied\n$/,
    );
  });
});
