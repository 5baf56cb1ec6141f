import { execFileSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { folderWith, imageOf, launch, problemsIn, run, start } from "../support/application.ts";
import { isInstalled } from "../support/tools.ts";
import { holdClock, reached, releaseClock } from "./held-clock.ts";

afterEach(releaseClock);

const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };

/** A place where a process waits while the held clock moves on. */
function gate() {
  const folder = folderWith();
  return {
    shell: `touch ${folder}/here; while [ -d ${folder} ] && [ ! -e ${folder}/go ]; do sleep 0.01; done`,
    async openAfter(ms: number) {
      await reached(() => existsSync(join(folder, "here")));
      vi.advanceTimersByTime(ms);
      vi.useRealTimers();
      writeFileSync(join(folder, "go"), "");
    },
  };
}

async function printedBy(ended: Promise<{ stdout: string; stderr: string }>) {
  const { stdout, stderr } = await ended;
  return stdout + stderr;
}

test.each([
  [29_999, "exit 0"],
  [30_000, "exit -1: Command timed out after 30000 ms"],
])("a command that takes %i ms gives %j", async (ms, outcome) => {
  const wait = gate();
  holdClock();
  const ended = run(
    start(
      `Exec the <r> with { command: "${wait.shell}" }. Log "exit \${r.exitCode}: \${r.message}" to the <console>.`,
    ),
  );
  await wait.openAfter(ms);
  expect(await printedBy(ended)).toContain(outcome);
});

/** Commits in a new repository, whose hook runs these shell commands first. */
function commitWith(hook: string) {
  const folder = folderWith({ "chart.txt": "one\n" });
  for (const command of [
    "init --quiet",
    "config user.name Test",
    "config user.email test@example.com",
    "add .",
  ])
    execFileSync("git", command.split(" "), { cwd: folder, env, stdio: "pipe" });
  writeFileSync(join(folder, ".git/hooks/pre-commit"), `#!/bin/sh\n${hook}\n`, { mode: 0o755 });
  const statements = `Commit the <r> to the <git: "${folder}"> with "First". Log "committed!" to the <console>.`;
  return printedBy(run(start(statements), { env }));
}

test.each([
  [599_999, /^committed!\n$/],
  [600_000, /git timed out after 600000 ms/],
])("a git command that takes %i ms gives %s", async (ms, outcome) => {
  const wait = gate();
  holdClock();
  const printed = commitWith(wait.shell);
  await wait.openAfter(ms);
  expect(await printed).toMatch(outcome);
});

test("git may print 16 MiB", async () => {
  // Git adds a few lines of its own.
  expect(await commitWith(`head -c ${2 ** 24 - 1000} /dev/zero`)).toBe("committed!\n");
  expect(await commitWith(`head -c ${2 ** 24 + 1} /dev/zero`)).toContain("git printed more than 16 MiB");
});

describe.runIf(isInstalled("python3"))("a Python plugin", () => {
  const plugin = ({ manifest = "", load = "", init = "pass", call = "pass" }) => ({
    "main.aro": start("Slow.Ponder the <n>. Log <n> to the <console>."),
    "plugins/slow/plugin.yaml": `name: slow\n${manifest}\nprovides: [{ type: python-plugin, path: src/ }]`,
    "plugins/slow/src/plugin.py": `
import os
${load}
def aro_plugin_info(): return {"actions": ["Ponder"]}
def aro_plugin_init(): ${init}
def aro_action_ponder(text):
    ${call}
    return 4242
`,
  });

  test.each([
    ["call", 29_999, "4242\n"],
    ["call", 30_000, "it gave no reply within 30 s"],
    ["init", 119_999, "4242\n"],
    ["init", 120_000, "it gave no reply within 120 s"],
  ])("whose %s takes %i ms gives %j", async (step, ms, outcome) => {
    const wait = gate();
    const image = await imageOf(plugin({ [step]: `os.system("${wait.shell}")` }));
    holdClock();
    const printed = printedBy(launch(image).then(({ ended }) => ended)).catch(String);
    await wait.openAfter(ms);
    expect(await printed).toContain(outcome);
  });

  test.each([
    [119_999, "4242\n"],
    [120_000, "it gave no reply within 120 s"],
  ])("whose import takes %i ms gives %j", async (ms, outcome) => {
    const wait = gate();
    holdClock();
    const printed = printedBy(run(plugin({ load: `os.system("${wait.shell}")` }))).catch(String);
    await wait.openAfter(ms);
    expect(await printed).toContain(outcome);
  });

  test("may ask for a day", async () => {
    expect(await printedBy(run(plugin({ manifest: "timeout: 86400" })))).toBe("4242\n");
    expect(await problemsIn(plugin({ manifest: "timeout: 86401" }))).toContain("up to 86400");
  });
});
