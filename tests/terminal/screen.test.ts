import { describe, expect, test } from "vitest";
import { KEPT_ERRORS, MOST_BLOCKS } from "../../src/stdlib/terminal/screen.ts";
import { folderWith, start } from "../support/application.ts";
import { ARO, aro } from "../support/command.ts";
import { inTerminal, KEYS } from "../support/terminal.ts";
import { REDRAWING, session } from "./session.ts";

const WAIT = "Listen the <keyboard> to the <stdin>.\nKeepalive the <application> for the <events>.";
const QUIT = "(Quit: KeyPress Handler<key:q>) {\nStop the <keyboard> with <application>.\n}\n";

/** It waits between clearing and logging, as one that reads a database does. */
const DASHBOARD = start(
  `Clear the <cursor> for the <terminal>.\nEmit a <Changed: event> with { text: "start" }.\n${WAIT}`,
  `(Dashboard Watch: Changed Handler) {
    Clear the <screen> for the <terminal>.
    Sleep for 1 ms.
    Log "HARBOUR \${terminal.columns}x\${terminal.rows}\\nlast: \${event.text}" to the <console>.
  }
  (Key: KeyPress Handler) when <key> != "q" and <key> != "!" { Emit a <Changed: event> with { text: <event: key> }. }
  (Size: TerminalResize Handler) { Emit a <Changed: event> with { text: "resize" }. }
  (Fail: KeyPress Handler) when <key> = "!" { Throw a <Conflict: error> with "aground". }
  ${QUIT}`,
);

describe.each(REDRAWING)("%s", (term) => {
  test("a dashboard writes only what changed, follows the size, and leaves its last frame", async () => {
    const terminal = session(DASHBOARD, { term });
    await terminal.shows("HARBOUR 80x24\nlast: start");
    await terminal.until(() => expect(terminal.cursorIsVisible()).toBe(false));
    const mark = terminal.received().length;
    for (const [keys, name] of [
      [KEYS.up, "up"],
      ["👍", "👍"],
      ["\x01", "ctrl+a"],
      [KEYS.enter, "enter"],
      ["Z", "Z"],
    ]) {
      terminal.type(keys);
      await terminal.shows(`HARBOUR 80x24\nlast: ${name}`);
    }
    for (const needless of ["HARBOUR", "\x1b[J", "\x1b[2J"])
      expect(terminal.received().slice(mark)).not.toContain(needless);
    terminal.resize(50, 10);
    await terminal.shows("HARBOUR 50x10\nlast: resize");
    terminal.type("q");
    expect(await terminal.ending()).toBe("HARBOUR 50x10\nlast: resize\nexit 0");
  });

  test("sections are redrawn in place, under earlier output", async () => {
    const handler = `(Key: KeyPress Handler<key:1,3>) {
      Transform the <count: int> from the <event: key>.
      Create the <list> with "item" ++ "\\nitem" * (<count> - 1).
      Show the <list> to the <console>.
    }`;
    const main = `Create the <list> with "none".\nRender <list> to the <console>.\nLog "note" to the <console>.\nRender "foot" to the <console>.\n${WAIT}`;
    const terminal = session(start(main, handler + QUIT), { term });
    await terminal.shows("before\nnone\nnote\nfoot");
    terminal.type("3");
    await terminal.shows("before\nitem\nitem\nitem\nnote\nfoot");
    terminal.type("1q");
    expect(await terminal.ending()).toBe("item\nnote\nfoot\nexit 0");
  });

  test("Repaint changes one variable of a section, with its filters", async () => {
    const main = `Create the <load> with 10.\nCreate the <name> with "crane".\nTransform the <panel> from the <template: p.screen>.\nRender the <panel> to the <console>.\n${WAIT}`;
    const handler =
      "(Key: KeyPress Handler<key:space>) {\nCreate the <load> with 7.\nRepaint the <load> at the <panel>.\n}";
    const terminal = session(
      {
        "main.aro": start(main, handler),
        "templates/p.screen": "{{ <name> }} [{{ <load> | pad-left: 3 | bold }}] t",
      },
      { term },
    );
    await terminal.shows("before\ncrane [ 10] t");
    const mark = terminal.received().length;
    terminal.type(" ");
    await terminal.shows("before\ncrane [  7] t");
    expect(terminal.cell(1, 9).isBold()).toBeTruthy();
    expect(terminal.received().slice(mark)).not.toMatch(/crane|\] t/);
  });

  test("a log that goes on after a Clear keeps all its lines", async () => {
    const terminal = session(
      start(
        "Clear the <screen> for the <terminal>.\nfor <n> from 0 to 30 {\nLog <n> to the <console>.\nSleep for 1 ms.\n}",
      ),
      { term, rows: 5 },
    );
    expect(await terminal.ending()).toBe(`${[...Array(30).keys()].join("\n")}\nexit 0`);
  });

  test("a failure of Application-Start stays on the screen", async () => {
    const main =
      'Clear the <screen>.\nClear the <cursor>.\nLog "frame" to the <console>.\nSleep for 20 ms.\nThrow a <Conflict: error> with "aground".';
    expect(await session(start(main), { term }).ending()).toMatch(
      /^frame\nCannot throw.*\n {2}cause: aground\n.*\nexit 1$/,
    );
  });
});

test.each([
  ["Ctrl-C", KEYS.ctrlC, 0],
  ["Ctrl-\\", "\x1c", 131],
])("%s gives the terminal back", async (_name, key, code) => {
  const terminal = session(DASHBOARD);
  await terminal.waitFor("last: start");
  terminal.type(key);
  expect(await terminal.ending()).toMatch(new RegExp(`exit ${code}$`));
});

test.each(["SIGTERM", "SIGHUP"])("%s gives the terminal back", async (signal) => {
  const terminal = session(DASHBOARD);
  await terminal.waitFor("last: start");
  process.kill(-terminal.pid, signal);
  expect(await terminal.ending()).toContain("last: start");
});

test("Ctrl-Z gives the terminal back until the job is continued", async () => {
  const terminal = inTerminal("bash", ["--norc", "-i"], { env: { PS1: "$ ", HISTFILE: "" } });
  terminal.type(`"${process.execPath}" "${ARO}" run "${folderWith(DASHBOARD)}"\r`);
  await terminal.waitFor("last: start");
  terminal.type("\x1a");
  await terminal.waitFor(/Stopped[^]*\$$/);
  expect([terminal.emulator.buffer.active.type, terminal.cursorIsVisible()]).toEqual(["normal", true]);
  terminal.type("fg\r");
  await terminal.waitFor(/^HARBOUR 80x24\nlast: start$/);
  terminal.type("x");
  await terminal.waitFor("last: x");
});

test.each([
  [KEPT_ERRORS, 1],
  [KEPT_ERRORS + 1, 2],
])(
  "of %i errors that a Clear took away, those from number %i on are printed at the end",
  async (count, first) => {
    const main = `for <n> from 1 to ${count + 1} { Clear the <screen>. Emit a <Wreck: event> with { n: <n> }. } Clear the <screen>.`;
    const handler = '(Fail: Wreck Handler) { Throw a <Conflict: error> with "wreck ${event.n}". }';
    const printed = (await session(start(main, handler)).ending()).match(/(?<=cause: wreck )\d+/g);
    expect(printed).toEqual(Array.from({ length: KEPT_ERRORS }, (_, at) => String(first + at)));
  },
);

test("a handler's failure shows under the frame until the next one", async () => {
  const terminal = session(DASHBOARD);
  await terminal.waitFor("last: start");
  terminal.type("!");
  await terminal.waitFor(/^HARBOUR[^]*cause: aground/);
  terminal.type("c");
  await terminal.shows("HARBOUR 80x24\nlast: c");
});

test("colours that are never reset do not pile up", async () => {
  const main = `Exec the <r> with "for n in $(seq 200); do printf '\\\\033[1m\\\\033[38;5;%sm%s\\\\033[39m.\\\\n' $n $n; done". Render <r.output> to the <console>.`;
  const terminal = session(start(main));
  expect(await terminal.ending()).toMatch(/\n200\.\nexit 0$/);
  const [digit, dot] = [terminal.cell(21, 0), terminal.cell(21, 3)];
  expect([digit.getFgColor(), !!digit.isBold(), dot.isFgDefault()]).toEqual([200, true, true]);
  expect(terminal.received().length).toBeLessThan(200 * 60);
});

test("typing does not disturb a dashboard that does not listen", async () => {
  const terminal = session(
    start('Clear the <screen>.\nLog "frame" to the <console>.\nKeepalive the <application>.'),
  );
  await terminal.shows("frame");
  terminal.type(`typed\r${KEYS.ctrlC}`);
  expect(await terminal.ending()).toBe("frame\nexit 0");
  expect(terminal.received()).not.toContain("typed");
});

test("a dumb terminal gets each frame in turn, and no escape codes", async () => {
  const terminal = session(DASHBOARD, { term: "dumb" });
  await terminal.waitFor("last: start");
  terminal.type("xq");
  expect(await terminal.ending()).toMatch(/last: start\n.*HARBOUR 80x24\nlast: x\nexit 0$/);
  expect(terminal.received()).not.toContain("\x1b");
});

test("piped output has no escape codes", () => {
  const main = `Clear the <screen>.\nClear the <line>.\nClear the <cursor>.\nRender "a" to the <console>.\nShow the <cursor>.\n${WAIT}`;
  expect(aro(["run", folderWith(start(main))])).toEqual({ status: 0, stdout: "a\n", stderr: "" });
});

test.each([
  [MOST_BLOCKS, "alternate", /^0\n1\n/],
  [MOST_BLOCKS + 1, "normal", new RegExp(`\\n${MOST_BLOCKS}$`)],
])("%i lines after a Clear are on the %s screen", async (count, type, shown) => {
  // A loop could make way for a paint in the middle of the frame.
  const lines = Array.from({ length: count }, (_, at) => `Log ${at} to the <console>.`).join("\n");
  const terminal = session(start(`Clear the <screen>.\n${lines}\nKeepalive the <application>.`));
  await terminal.waitFor(shown);
  expect(terminal.emulator.buffer.active.type).toBe(type);
});
