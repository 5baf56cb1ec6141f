import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { MAX_OUTPUT_BYTES } from "../../src/stdlib/process/children.ts";
import { folderWith, problemsIn, run, start } from "../support/application.ts";
import { spawnAro } from "../support/command.ts";
import { eventually } from "../support/loopback.ts";
import { aroInTerminal, KEYS } from "../support/terminal.ts";

async function exec(options: Record<string, unknown>) {
  const { stdout, stderr } = await run(
    start(
      `Exec the <r> with ${JSON.stringify(options)}. Transform the <j: json> from <r>. Log <j> to the <console>.`,
    ),
  );
  expect(stderr).toBe("");
  return JSON.parse(stdout) as { error: boolean; message: string; output: string; exitCode: number };
}

function isRunning(pid: string) {
  return /^\s*[^Z\s]/.test(spawnSync("ps", ["-o", "stat=", "-p", pid.trim()], { encoding: "utf8" }).stdout);
}

describe("the result", () => {
  test.each([
    ["echo out; echo err >&2", true, "out\nerr", 0],
    ["echo out; echo err >&2", false, "out", 0],
    ["echo out; echo err >&2; exit 2", true, "err", 2],
    ["echo out; echo err >&2; exit 2", false, "out", 2],
    ["echo out; exit 1", true, "out", 1],
    ["kill -s KILL $$", true, "", 137],
    ["cat", true, "", 0],
  ])("of %s, captureStderr: %s", async (command, captureStderr, output, exitCode) => {
    expect(await exec({ command, captureStderr })).toMatchObject({
      command,
      output,
      exitCode,
      error: exitCode !== 0,
    });
  });

  test("says why a command could not start", async () => {
    expect(await exec({ command: "true", workingDirectory: "/no/such" })).toMatchObject({
      exitCode: -1,
      error: true,
      message: 'Command could not start: there is no directory "/no/such"',
    });
    expect((await exec({ command: "true", shell: "/no/shell" })).message).toContain(
      'there is no program "/no/shell"',
    );
  });

  test.each([
    [{ shell: "" }, "the shell's name is empty"],
    [{ shell: "/" }, '"/" is no program that may be run'],
    [{ shell: "/bin/sh/x" }, 'there is no program "/bin/sh/x"'],
    [{ workingDirectory: "" }, 'the directory\'s name is empty; "." is the current one'],
    [{ workingDirectory: "/bin/sh" }, '"/bin/sh" is a file, and no directory'],
    [{ workingDirectory: "/bin/sh/x" }, 'there is no directory "/bin/sh/x"'],
    [{ workingDirectory: "x".repeat(300) }, "the directory's name is too long"],
  ])("names what is wrong with %j", async (options, cause) => {
    expect((await exec({ command: "true", ...options })).message).toBe(`Command could not start: ${cause}`);
  });

  test("holds output up to the limit, and ends a command that prints more", async () => {
    const most = await exec({ command: `head -c ${MAX_OUTPUT_BYTES} /dev/zero | tr '\\0' x` });
    expect([most.exitCode, most.output.length]).toEqual([0, MAX_OUTPUT_BYTES]);
    const more = await exec({ command: "yes" });
    expect([more.exitCode, more.message]).toEqual([-1, "Command printed more than 16 MiB"]);
    expect(more.output.length).toBeLessThanOrEqual(MAX_OUTPUT_BYTES);
  });
});

describe("processes", () => {
  test.each([false, true])(
    "a time-out ends the whole group, even one that ignores SIGTERM (tty: %s)",
    async (tty) => {
      const result = await exec({
        command: "trap '' TERM HUP; sleep 50 & echo $!; wait",
        timeout: 1500,
        tty,
      });
      expect(result).toMatchObject({ exitCode: -1, error: true, message: "Command timed out after 1500 ms" });
      expect(result.output).toMatch(/^\d+$/);
      await eventually(() => expect(isRunning(result.output)).toBe(false));
    },
  );

  test("one left in the background lives until the application ends", async () => {
    const { stdout } = await run(
      start(`Exec the <first> with "sleep 50 & echo $!".
      Exec the <second> with "kill -0 \${first.output}".
      Log "\${second.exitCode} \${first.output}" to the <console>.`),
    );
    const [exitCode, pid] = stdout.split(" ");
    expect(exitCode).toBe("0");
    await eventually(() => expect(isRunning(pid)).toBe(false));
  });

  test.each(["SIGTERM", "SIGKILL"] as const)("none outlives an application that gets %s", async (signal) => {
    const cwd = folderWith(
      start('Exec the <ready> with "true". Exec the <r> with "sleep 50 & echo $! > pid; wait".'),
    );
    const app = spawnAro(["run", "."], { cwd });
    const pid = await eventually(() => /^\d+\n/.exec(readFileSync(join(cwd, "pid"), "utf8"))![0]);
    expect(isRunning(pid)).toBe(true);
    app.child.kill(signal);
    await app.exited;
    await eventually(() => expect(isRunning(pid)).toBe(false));
  });

  test("other work goes on while one runs", async () => {
    const flag = join(folderWith(), "flag");
    const { stdout } = await run(
      start(`parallel for each <command> in ["until [ -e ${flag} ]; do sleep 0.02; done", "touch ${flag}"] {
      Exec the <r> with <command>.
      Log <r.exitCode> to the <console>.
    }`),
    );
    expect(stdout).toBe("0\n0\n");
  });
});

describe("mistakes", () => {
  test("a sandbox is refused, written or computed, and nothing runs", async () => {
    const flag = join(folderWith(), "flag");
    const options = `{ command: "touch ${flag}", sandbox: { network: false } }`;
    expect(await problemsIn(start(`Exec the <r> with ${options}.`))).toMatch(/error.*there is no sandbox/);
    expect((await run(start(`Create the <job> with ${options}. Exec the <r> with <job>.`))).stderr).toContain(
      "there is no sandbox",
    );
    expect(existsSync(flag)).toBe(false);
  });

  test.each([
    ['with { command: "true", timeOut: 5 }', 'did you mean "timeout"?'],
    ["on the <system> with { timeout: 5 }", "Exec needs a command"],
    ['for the <command: "ls"> with { command: "ls" }', "the command is given twice"],
  ])("%s does not compile", async (clauses, message) => {
    expect(await problemsIn(start(`Exec the <r> ${clauses}.`))).toContain(message);
  });

  test.each([
    ['with ""  ++ " "', "the command is empty"],
    ['with ["echo", "a\\0b"]', "cannot hold a NUL character"],
    ['with { command: "true", timeout: -1 }', "the timeout, in milliseconds, must be a whole number"],
    ['with { command: "true", tty: "yes" }', "tty must be true or false"],
  ])("%s fails", async (clauses, cause) => {
    expect((await run(start(`Exec the <r> ${clauses}.`))).stderr).toContain(cause);
  });
});

describe("a command from a client", () => {
  const check = (statements: string) =>
    problemsIn(
      start(
        "",
        `(Data Received: Socket Event Handler) { Extract the <v> from the <packet: message>. ${statements} }`,
      ),
    );

  test.each([
    "Exec the <r> for the <command> with <v>.",
    'Create the <line> with "ls ${v}". Exec the <r> with <line>.',
    'Exec the <r> with "ls " ++ <v>.',
    'Exec the <r> with "${v} -l".',
    "Exec the <r> with { command: <packet: message> }.",
    "Exec the <r> for the <command: v>.",
    "Exec the <r> with <event: data>.",
    "for each <line> in <v> { Exec the <r> with <line>. }",
    "parallel for each <n> in [1] { Exec the <r> with <v>. }",
  ])("is warned of: %s", async (statements) => {
    expect(await check(statements)).toMatch(
      /this comes from the request, through <\w+>, so a client can run anything/,
    );
  });

  test.each([
    'Exec the <r> with "ls ${v}".',
    'Exec the <r> for the <command: "ls"> with [<v>].',
    'Create the <jobs> with { up: "uptime" }. Exec the <r> with <jobs>[<v>].',
  ])("is not: %s", async (statements) => {
    expect(await check(statements)).toBe("");
  });
});

describe("tty: true", () => {
  test("gives the command a terminal where the application has none", async () => {
    const command = "test -t 0 && test -t 1 && printf '\\033[1m%s\\033[0m\\n' terminal; stty size; exit 4";
    expect(await exec({ command, tty: true })).toMatchObject({ output: "terminal\n24 80", exitCode: 4 });
  });

  test("loses none of what a command prints just before it ends", async () => {
    const lines = Array.from({ length: 5000 }, (_, at) => `${at + 1}€`).join("\n");
    for (let round = 0; round < 10; round++)
      expect((await exec({ command: "seq -f '%g€' 5000", tty: true })).output).toBe(lines);
  });

  test("may print up to the limit", async () => {
    const printing = (bytes: number) =>
      exec({ command: `head -c ${bytes} /dev/zero | tr '\\0' ' '`, tty: true });
    expect(await printing(MAX_OUTPUT_BYTES)).toMatchObject({ exitCode: 0 });
    expect(await printing(MAX_OUTPUT_BYTES + 1)).toMatchObject({
      message: "Command printed more than 16 MiB",
    });
  });

  test("joins it to the user's keyboard and window, and hands them back", async () => {
    const folder = folderWith(
      start(`
      Exec the <first> with { command: "stty size; read name; until [ \\"$(stty size)\\" = '20 60' ]; do sleep 0.02; done; echo hello $name", tty: true }.
      Exec the <second> with { command: "echo waiting; exec sleep 50", tty: true }.
      Log "\${first.exitCode} \${second.exitCode}" to the <console>.`),
    );
    const terminal = aroInTerminal(["run", folder], { columns: 100, rows: 30 });
    await terminal.waitFor("30 100");
    terminal.resize(60, 20);
    terminal.type(`Ada${KEYS.enter}`);
    await terminal.waitFor("waiting");
    terminal.type(KEYS.ctrlC);
    expect(await terminal.exited).toBe(0);
    expect(terminal.screen()).toMatch(/^30 100\nAda\nhello Ada\nwaiting\n(\^C)?0 130$/);
  });
});
