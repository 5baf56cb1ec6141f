/** A reader that goes away, as `head` does. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, start } from "../support/application.ts";
import { ARO, spawnAro } from "../support/command.ts";
import { eventually } from "../support/loopback.ts";
import { inTerminal, KEYS } from "../support/terminal.ts";

test.each([
  'Render "y" to the <console>.',
  "Prompt the <word>. Log <word> to the <console>.",
  'Exec the <r> with "echo y". Log <r.output> to the <console>.',
  'Exec the <r> with { command: "echo y", tty: true }. Log <r.output> to the <console>.',
])("ends an endless loop of %s quietly", async (statements) => {
  const { child, printed, exited, waitFor } = spawnAro([
    "run",
    folderWith(start(`while true { ${statements} }`)),
  ]);
  child.stdin!.on("error", () => undefined).write("y\n");
  await waitFor("y\n");
  child.stdout!.destroy();
  child.stdin!.write("y\n");
  expect([await exited, printed.stderr]).toEqual([141, ""]);
});

test("leaves no command running", async () => {
  const cwd = folderWith(
    start(`Exec the <r> with "(trap '' TERM; while :; do sleep 0.05; done) >/dev/null 2>&1 & echo $! > pid".
      while true { Log "y" to the <console>. }`),
  );
  const { child, exited, waitFor } = spawnAro(["run", "."], { cwd });
  await waitFor("y\n");
  child.stdout!.destroy();
  await exited;
  const pid = readFileSync(join(cwd, "pid"), "utf8").trim();
  await eventually(() =>
    expect(spawnSync("ps", ["-o", "stat=", "-p", pid]).stdout.toString()).toMatch(/^\s*(?:Z|$)/),
  );
});

test("gives the keyboard back as it was", async () => {
  const folder = folderWith(start("while true { Prompt the <word>. Log <word> to the <console>. }"));
  const script = `was=$(stty -g); "$@" | { read -r word; exec <&-; echo "took $word"; }; [ "$(stty -g)" = "$was" ] && echo same`;
  const terminal = inTerminal("sh", ["-c", script, "sh", process.execPath, ARO, "run", folder]);
  await terminal.waitFor("word:");
  terminal.type(`one${KEYS.enter}`);
  await terminal.waitFor("took one");
  terminal.type(`two${KEYS.enter}`);
  await terminal.exited;
  expect(terminal.screen()).toMatch(/two\nsame$/);
});
