import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith } from "../support/application.ts";
import { aro } from "../support/command.ts";
import { KEYS } from "../support/terminal.ts";
import { REDRAWING, shellRunning } from "./session.ts";

const EXAMPLES = join(import.meta.dirname, "../../examples");

describe.each(REDRAWING)("%s", (term) => {
  test("the task board moves, adds and deletes tasks, fits the window, and leaves nothing behind", async () => {
    const terminal = shellRunning(["run", join(EXAMPLES, "task-board")], { term });
    await terminal.waitFor(/3 of 9 done[^]*To do \(4\).*Doing \(2\).*Done \(3\)/);
    terminal.type(`${KEYS.right}${KEYS.down} `);
    await terminal.waitFor(/4 of 9 done[^]*Doing \(1\).*Done \(4\)/);
    terminal.type("a");
    await terminal.waitFor("New task:");
    terminal.type(`Buy tar${KEYS.enter}${KEYS.down}u${KEYS.left}${KEYS.up}d`);
    await terminal.waitFor(/To do \(3\).*Doing \(2\)[^]*! Buy tar/);
    expect(terminal.screen()).not.toMatch(/New task|Chart the/);
    terminal.resize(50, 12);
    await terminal.waitFor(/^(?:╰─{14}╯){3}$/m);
    terminal.type("q");
    expect(await terminal.ending()).toBe("exit 0");
  });

  test("the system monitor runs from an image, keeps measuring, and leaves nothing behind", async () => {
    const image = join(folderWith(), "monitor.aroc");
    expect(aro(["compile", join(EXAMPLES, "system-monitor"), "-o", image]).status).toBe(0);
    const terminal = shellRunning(["vm", image], { term });
    await terminal.waitFor(/CPU +[█░]+ +\d+%\n Memory +[█░]+ +\d+% +\d+ of \d+ GB\n Disk/);
    const [time] = /\d\d:\d\d:\d\d/.exec(terminal.screen())!;
    await terminal.until(() => expect(terminal.screen()).not.toContain(time));
    terminal.resize(40, 16);
    await terminal.waitFor(/^ {6}└─{32}\n q quit$/m);
    terminal.type(KEYS.ctrlC);
    expect(await terminal.ending()).toBe("exit 0");
  });
});

test("the task board prints plain frames when it is piped", () => {
  const { status, stdout } = aro(["run", join(EXAMPLES, "task-board")]);
  expect([status, stdout.includes("\x1b"), stdout.includes("Dredge berth seven")]).toEqual([0, false, true]);
});
