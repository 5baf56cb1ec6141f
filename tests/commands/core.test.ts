import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { api } from "../http/serve.ts";
import { folderWith, start } from "../support/application.ts";
import { ARO, aro, spawnAro } from "../support/command.ts";
import { closedPort, stubServer } from "../support/loopback.ts";

const HELLO = resolve(import.meta.dirname, "../../examples/hello");

describe("usage", () => {
  test("--version is the package's", () => {
    expect(aro(["--version"]).stdout.trim()).toBe(JSON.parse(readFileSync("package.json", "utf8")).version);
  });

  test.each(["run", "check", "compile", "vm", "inspect", "actions", "bench"])(
    "%s has help with an example",
    (command) => {
      expect(aro([command, "--help"])).toMatchObject({
        status: 0,
        stdout: expect.stringContaining(`  aro ${command} `),
      });
    },
  );

  test.each([
    [["rnu"], "Did you mean run?"],
    [["run"], "missing required argument"],
    [["check", ".", "--format", "xml"], "text, json"],
  ])("%j is wrong usage", (args, message) => {
    expect(aro(args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  });

  test.each([
    [["run", "nowhere"], "there is no file or directory nowhere"],
    [["./nowhere"], "there is no file or directory nowhere"],
    [["nowhere.aroc"], "nowhere.aroc: there is no such file"],
    [["run", ".", "-e", "Application-Strat"], 'did you mean "Application-Start"?'],
    [["compile", ".", "-o", "."], ". is a directory"],
    [["compile", ".", "-o", "ships.store"], "ships.store is a part of the application"],
    [["vm", "nowhere.aroc"], "nowhere.aroc: there is no such file"],
    [["vm", "main.aro"], "this is not an ARO image"],
    [["compile", ".", "-o", "main.aro/app.aroc"], "cannot write main.aro/app.aroc"],
    [["compile", ".", "-o", "main.aro"], "the name of a source file"],
    [["actions", "comput"], "did you mean Compute?"],
  ])("%j fails in one line", (args, message) => {
    const { status, stderr } = aro(args, { cwd: folderWith({ "main.aro": start(""), "ships.store": "[]" }) });
    expect({ status, lines: stderr.trimEnd().split("\n") }).toEqual({
      status: 1,
      lines: [expect.stringContaining(message)],
    });
  });
});

describe("run and vm", () => {
  test("an image runs without its sources", () => {
    const cwd = folderWith({ "hello/main.aro": readFileSync(join(HELLO, "main.aro")) });
    expect(aro(["compile", "hello"], { cwd }).stdout).toMatch(
      /Application-Start {2}Hello {2}main.aro[^]*Wrote hello.aroc/,
    );
    rmSync(join(cwd, "hello"), { recursive: true });
    expect(aro(["vm", "hello.aroc", "--name", "Ada"], { cwd })).toEqual({
      status: 0,
      stdout: "Hello, Ada!\n",
      stderr: "",
    });
    expect(aro(["hello.aroc"], { cwd }).stdout).toBe("Hello, world!\n");
    expect(aro(["inspect", "hello.aroc", "--code"], { cwd }).stdout).toMatch(
      /version 1[^]*core.log[^]*; 4: Log[^]*Act/,
    );
  });

  test("flags become typed parameters, and the environment is read", () => {
    const folder = folderWith(
      start('Log "${parameter} ${<env: BERTH>}|${<env: UNSET>}|${<env: UNSET> exists}" to the <console>.'),
    );
    const { stdout } = aro(
      ["run", folder, "--n", "5", "--zip=007", "--rate", "-1.5", "-xy", "--dry", "--", "--debug"],
      { env: { BERTH: "7" } },
    );
    expect(stdout).toBe(
      '["n": 5, "zip": "007", "rate": -1.5, "x": true, "y": true, "dry": true, "debug": true] 7||false\n',
    );
  });

  test("a program that reads --data or --workers keeps them for itself", () => {
    const cwd = folderWith(
      start(
        'Store { id: 1 } into the <x-repository>. Log "${<parameter: data>} ${<parameter: workers>}" to the <console>.',
      ),
    );
    expect(aro(["run", ".", "--data", "in.csv", "--workers", "3"], { cwd })).toEqual({
      status: 0,
      stdout: "in.csv 3\n",
      stderr: "",
    });
    expect(existsSync(join(cwd, "in.csv"))).toBe(false);
  });

  test("the summary closes the output, with types under --debug", () => {
    const folder = folderWith(
      start(
        "Create the <tide> with { high: 1.5 }.\nLog <tide> to the <console>.\nReturn an <OK: status> for the <tide>.",
      ),
    );
    expect(aro(["run", folder]).stdout).toBe("high: 1.50\n[OK] tide\n  tide.high: 1.50\n");
    expect(`\n${aro(["run", folder, "--debug"]).stdout}`).toMatchSnapshot();
  });

  test("a failure is the statement's own words, and no stack trace", () => {
    const folder = folderWith(start("Create the <crew> with 0.\n  Compute the <share> from 12 / <crew>."));
    const stderr =
      "Cannot compute the share from 12 / crew.\n  cause: division by zero\n  at main.aro:3:3, in Application-Start\n";
    expect(aro(["run", folder])).toEqual({ status: 1, stdout: "", stderr });
    expect(aro(["run", folder], { env: { ARO_DEBUG: "1" } }).stderr).toContain("at divide");
  });

  test("a closed pipe ends an endless program quietly", () => {
    const folder = folderWith(start('while true { Log "y" to the <console>. }'));
    const { stdout, stderr } = spawnSync(
      "sh",
      ["-c", '"$0" "$1" run "$2" | head -2', process.execPath, ARO, folder],
      { encoding: "utf8" },
    );
    expect({ stdout, stderr }).toEqual({ stdout: "y\ny\n", stderr: "" });
  });

  test("aro vm loads neither the compiler nor other domains", () => {
    const cwd = folderWith({
      "spy.cjs":
        'const fs = require("fs"), read = fs.readFileSync; let all = ""; fs.readFileSync = (path, ...rest) => { const got = read(path, ...rest); if (/\\.cjs$/.test(path)) all += got; return got; }; process.on("exit", () => fs.writeFileSync("loaded", all));',
    });
    aro(["compile", HELLO], { cwd });
    aro(["vm", "hello.aroc"], { cwd, env: { NODE_OPTIONS: "--require ./spy.cjs" } });
    const loaded = readFileSync(join(cwd, "loaded"), "utf8");
    const found = ["core.log", "ATNDeserializer", "nothing binds", "collections.filter"].filter((sign) =>
      loaded.includes(sign),
    );
    expect(found).toEqual(["core.log"]);
  });
});

describe("signals", () => {
  const END = '(Application-End: Success) { Log "bye after ${<shutdown: signal>}" to the <console>. }';
  const FIBONACCI = `(Fib: Action takes <n>) {
    Return an <OK: status> with 1 when <input: n> < 2.
    Application.Fib the <a> from <input: n> - 1. Application.Fib the <b> from <input: n> - 2.
    Return an <OK: status> with <a: value> + <b: value>. }`;
  const busy = {
    loop: "while true { }",
    recursion: "Application.Fib the <f> from 90.",
    sleep: "Sleep for 100 days.",
  };

  describe.each(["interpreter", "translated"])("%s", (tier) => {
    test.each(Object.entries(busy))("Ctrl-C ends a long %s", async (_name, statement) => {
      const app = spawnAro(
        ["run", folderWith(start(`Log "busy" to the <console>. ${statement}`, END + FIBONACCI))],
        { env: { ARO_TIER: tier } },
      );
      await app.waitFor("busy");
      app.child.kill("SIGINT");
      expect(await app.exited).toBe(130);
      expect(app.printed).toEqual({ stdout: "busy\nbye after SIGINT\n", stderr: "" });
    });
  });

  test.each(["SIGINT", "SIGTERM"] as const)("%s ends Keepalive gracefully", async (signal) => {
    const source = start(
      'Log "up" to the <console>. Keepalive the <application> for the <events>. Log "down" to the <console>.',
      END,
    );
    const app = spawnAro(["run", folderWith(source), "--keep-alive"]);
    await app.waitFor("up");
    app.child.kill(signal);
    expect(await app.exited).toBe(0);
    expect(app.printed.stdout).toBe(`up\ndown\nbye after ${signal}\n`);
  });

  test("with piped output and nothing to wait for, Keepalive returns", () => {
    expect(aro(["run", folderWith(start("Keepalive the <application> for the <events>."))]).status).toBe(0);
  });
});

test("check prints JSON, and --syntax stops after parsing", () => {
  const folder = folderWith(start("Log <gone> to the <console>."));
  const { status, stdout } = aro(["check", folder, "--format", "json"]);
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toEqual({
    ok: false,
    diagnostics: [
      { severity: "error", message: "nothing binds <gone>", file: "main.aro", line: 2, column: 5 },
    ],
  });
  expect(aro(["check", folder, "--syntax"])).toMatchObject({
    status: 0,
    stdout: "1 feature set in 1 file: no errors\n",
  });
});

test("bench counts the runs of each feature set", () => {
  const folder = folderWith(
    start(
      "for <n> from 0 to 1200 { Application.Work the <done> with {}. }",
      '(Work: Action) { Log "quiet" to the <console>. }',
    ),
  );
  const { stdout } = aro(["bench", folder, "--runs", "2"]);
  expect(stdout).toMatch(/^2 runs: median [^]*Work +1,200 /);
  expect(stdout).not.toContain("quiet");
});

test("bench stops a server once it is ready, and each run has the port and its requests anew", async () => {
  const other = await stubServer((_request, response) => response.end("ok"));
  const statements = `Request the <answer> from "${other.url}". Keepalive the <application> for the <events>.`;
  const folder = folderWith(api({ "GET /": { does: "" } }, { start: statements }));
  const { printed, exited } = spawnAro(["bench", folder, "-n", "3", "--port", `${await closedPort()}`]);
  expect(await exited).toBe(0);
  expect(printed).toEqual({
    stdout: expect.stringMatching(/^3 runs: median [^]*Application-Start +1 /),
    stderr: "",
  });
  expect(other.requests).toHaveLength(4);
});

describe("the warnings that a run leaves out", () => {
  const body = (divisor: number, warnings = 1) =>
    `${"Configure the <http-client: region> with 1.\n".repeat(warnings)}Compute the <n> from 1 / ${divisor}.`;
  const shown = (stderr: string) => stderr.split("the client has no setting").length - 1;

  test.each<[string, (statements: string) => ReturnType<typeof aro>]>([
    ["run", (statements) => aro(["run", folderWith(start(statements))])],
    ["test", (statements) => aro(["test", folderWith(`(divides: Sums Test) {\n${statements}\n}`)])],
    ["a piped program", (input) => aro([], { input })],
  ])("follow a failure of %s, and only that", (_name, runOf) => {
    expect(runOf(body(1))).toMatchObject({ status: 0, stderr: "" });
    const { status, stderr } = runOf(body(0));
    expect([status, shown(stderr)]).toEqual([1, 1]);
  });

  test("are shown once, five at most, and in the log's format", () => {
    const folder = folderWith(start(body(0, 6)));
    expect(shown(aro(["run", folder, "-v"]).stderr)).toBe(6);
    const { stderr } = aro(["run", folder], { env: { ARO_LOG_FORMAT: "json" } });
    const entries = stderr
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(entries.map(({ level }) => level)).toEqual(["error", ...Array(6).fill("warn")]);
    expect([shown(stderr), entries.at(-1).message]).toEqual([5, "`aro check` shows 1 more warning"]);
  });
});
