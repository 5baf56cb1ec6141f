/** `Exec` with `tty: true` in an application that draws, asks or listens. */
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, start } from "../support/application.ts";
import { KEYS } from "../support/terminal.ts";
import { session } from "./session.ts";

const WAIT = "Listen the <keyboard> to the <stdin>. Keepalive the <application> for the <events>.";
const exec = (command: string) => `Exec the <r> with { command: "${command}", tty: true }.`;
const GREET = exec("printf 'name? '; read name; printf 'hi %s' $name");
const QUIT = "(Quit: KeyPress Handler<key:q>) { Stop the <keyboard>. }";

const CLOCK = start(
  `Schedule the <tick> with 5 milliseconds. ${WAIT}`,
  `(Draw: tick Handler) {
    Store {} into the <tick-repository>.
    Clear the <screen>. Clear the <cursor>.
    Log "frame \${<tick-repository: count>}" to the <console>.
  }
  (Greet: KeyPress Handler<key:g>) { ${GREET} }
  ${QUIT}`,
);

test("a live frame makes way for the command, and comes back after it", async () => {
  const terminal = session(CLOCK);
  await terminal.waitFor(/^frame \d+$/);
  terminal.type("g");
  await terminal.shows("before\nname?");
  expect([terminal.emulator.buffer.active.type, terminal.cursorIsVisible()]).toEqual(["normal", true]);
  terminal.resize(60, 20);
  terminal.type("quentin");
  await terminal.shows("before\nname? quentin");
  terminal.type(KEYS.enter);
  await terminal.waitFor(/^frame \d+$/);
  terminal.type("q");
  expect(await terminal.ending()).toMatch(/^name\? quentin\nhi quentin\nframe \d+\nexit 0$/);
});

test("sections stay above the command's output, and what is logged meanwhile follows it", async () => {
  const main = `Create the <menu> with "first". Render <menu> to the <console>.
    parallel for each <n> in [1, 2] {
      if <n> = 1 then { ${GREET} }
      else {
        Exec the <begun> with "until [ -e begun ]; do sleep 0.02; done".
        Log "meanwhile" to the <console>.
        Exec the <logged> with "touch logged".
      }
    }
    Update the <menu> with "second". Render <menu> to the <console>.`;
  const cwd = folderWith();
  const terminal = session(start(main), { cwd });
  await terminal.shows("before\nfirst\nname?");
  writeFileSync(join(cwd, "begun"), "");
  await terminal.until(() => expect(readdirSync(cwd)).toContain("logged"));
  terminal.type(`Ada${KEYS.enter}`);
  expect(await terminal.ending()).toBe("first\nname? Ada\nhi Ada\nmeanwhile\nsecond\nexit 0");
});

test("the keyboard goes from a question to a command and back", async () => {
  const terminal = session(
    start(`Prompt the <port>. ${GREET} Prompt the <ship>. Log "\${port} \${ship}" to the <console>.`),
  );
  for (const [question, answer] of [
    ["port:", "Kiel"],
    ["name?", "Ada"],
    ["ship:", "Skua"],
  ]) {
    await terminal.until(() => expect(terminal.screen()).toContain(question));
    terminal.type(answer + KEYS.enter);
  }
  expect(await terminal.ending()).toBe("port: Kiel\nname? Ada\nhi Ada\nship: Skua\nKiel Skua\nexit 0");
});

test.each(["SIGTERM", "SIGHUP"])("%s gives the terminal back while a command has it", async (signal) => {
  const terminal = session(start(`Clear the <screen>. Clear the <cursor>. ${GREET}`));
  await terminal.waitFor("name?");
  process.kill(-terminal.pid, signal);
  expect(await terminal.ending()).toMatch(/^name\?[^]*exit \d+$/);
});
