import { describe, expect, test } from "vitest";
import { MAX_LINE_BYTES } from "../../src/stdlib/terminal/piped-lines.ts";
import { folderWith, problemsIn, start } from "../support/application.ts";
import { aro } from "../support/command.ts";
import { KEYS } from "../support/terminal.ts";
import { REDRAWING, session } from "./session.ts";

const FORM = start(`Log "Booking" to the <console>.
Prompt the <full-name> from the <terminal>.
Prompt the <pin: hidden> with "PIN?" from the <terminal>.
Create the <ports> with ["Kiel", "Oslo", "Riga"].
Select the <port> from <ports> from the <terminal>.
Select the <meals: multi-select> from [{ name: "tea", id: 1 }, { name: "soup", id: 2 }, { name: "pie", id: 3 }] from the <terminal>.
Map the <ids> from the <meals: id>.
Log "\${full-name}/\${pin.length}/\${port}/\${ids}" to the <console>.`);

describe.each(REDRAWING)("%s", (term) => {
  test("prompts and menus appear under earlier output, and leave their answers", async () => {
    const terminal = session(FORM, { term });
    await terminal.shows("before\nBooking\nfull name:");
    terminal.type(`wrong words\x17\x15da Loveé👍${KEYS.backspace}${KEYS.left}${KEYS.delete}${KEYS.home}A`);
    await terminal.shows("before\nBooking\nfull name: Ada Love");
    await terminal.until(() => expect(terminal.emulator.buffer.active.cursorX).toBe("full name: A".length));
    terminal.type(`${KEYS.enter}4711${KEYS.enter}${KEYS.down}`);
    await terminal.waitFor(/PIN\?\nport:\n {2}Kiel\n❯ Oslo\n {2}Riga\n↑↓/);
    terminal.type(`${KEYS.enter}${KEYS.up} ${KEYS.down} `);
    await terminal.waitFor("port: Oslo\nmeals:\n❯ [x] tea\n  [ ] soup\n  [x] pie\n");
    terminal.type(KEYS.enter);
    expect(await terminal.ending()).toBe(
      "Booking\nfull name: Ada Love\nPIN?\nport: Oslo\nmeals: tea, pie\nAda Love/4/Oslo/[1, 3]\nexit 0",
    );
    expect(terminal.received()).not.toContain("4711");
  });

  test("a long menu scrolls, at the bottom of a small screen that is then resized", async () => {
    const options = JSON.stringify(Array.from({ length: 500 }, (_, at) => `berth number ${at + 1}`));
    const terminal = session(
      start(`Log "a\\nb\\nc" to the <console>.\nSelect the <berth> from ${options} from the <terminal>.`),
      { term, rows: 8, columns: 40 },
    );
    await terminal.waitFor("1/500");
    terminal.type(KEYS.pageDown + KEYS.down);
    await terminal.waitFor(/^berth:\n {2}berth number 3\n(?:.*\n){4}❯ berth number 8\n8\/500/);
    terminal.resize(60, 20);
    await terminal.waitFor(/number 12\n8\/500/);
    terminal.type(KEYS.end + KEYS.enter);
    expect(await terminal.ending()).toBe("a\nb\nc\nberth: berth number 500\nexit 0");
  });

  test("an answer wraps, and a handler's output goes above it", async () => {
    const chatter =
      '(Tell: TerminalResize Handler) {\nLog "resized" to the <console>.\n}\n(Ask: KeyPress Handler) {\nPrompt the <x> from the <terminal>.\nStop the <keyboard>.\n}';
    const terminal = session(
      start('Listen the <keyboard>.\nLog "ready" to the <console>.\nKeepalive the <application>.', chatter),
      { term, columns: 10 },
    );
    await terminal.waitFor("ready");
    terminal.type("!0123456789abc");
    await terminal.shows("before\nready\nx: 0123456\n789abc");
    terminal.resize(10, 30);
    await terminal.shows("before\nready\nresized\nx: 0123456\n789abc");
    terminal.type(KEYS.enter);
    expect(await terminal.ending()).toBe("ready\nresized\nx: 0123456\n789abc\nexit 0");
  });
});

describe.each([...REDRAWING, "dumb"])("%s", (term) => {
  test("Ctrl-C leaves a hidden prompt, and gives the terminal back", async () => {
    const terminal = session(start("Prompt the <pin: hidden> from the <terminal>."), { term });
    await terminal.waitFor("pin:");
    terminal.type(`12${KEYS.ctrlC}`);
    expect(await terminal.ending()).toBe("pin:\nexit 130");
  });

  test("Ctrl-D ends the input", async () => {
    const terminal = session(start('Select the <x> from ["a"] from the <terminal>.'), { term });
    await terminal.waitFor(/enter accepts|Number:/);
    terminal.type(KEYS.ctrlD);
    expect(await terminal.ending()).toMatch(/cause: the input ended before there was an answer\n.*\nexit 1$/);
  });
});

test("a dumb terminal gets numbered menus, and no escape codes", async () => {
  const terminal = session(FORM, { term: "dumb" });
  await terminal.waitFor("full name:");
  terminal.type(`Adx${KEYS.backspace}a\r4711\r9\r2\r1, pie\r`);
  const ending = await terminal.ending();
  expect(ending).toContain(
    'full name: Ada\nPIN?\nport:\n  1. Kiel\n  2. Oslo\n  3. Riga\nNumber: 9\n"9" is neither',
  );
  expect(ending).toContain("Ada/4/Oslo/[1, 3]\nexit 0");
  expect(terminal.received()).not.toContain("\x1b");
});

describe("piped input", () => {
  const piped = (input: string) => aro(["run", folderWith(FORM)], { input });

  test("is read by lines", () => {
    expect(piped("Ada\r\n4711\nriga\n3,tea")).toEqual({
      status: 0,
      stdout: "Booking\nAda/4/Riga/[1, 3]\n",
      stderr: "",
    });
  });

  test.each([
    [MAX_LINE_BYTES, "\n", "taken"],
    [MAX_LINE_BYTES + 1, "\n", "a line of the input is longer than 16 MiB"],
    [MAX_LINE_BYTES + 1, "", "a line of the input is longer than 16 MiB"],
  ])("a line of %i bytes and %j: %s", (bytes, end, outcome) => {
    const main = start(
      'Prompt the <a>. Log <a> to the <console>. Prompt the <b>. Log "taken" to the <console>.',
    );
    const { stdout, stderr } = aro(["run", folderWith(main)], { input: `one\n${"x".repeat(bytes)}${end}` });
    expect(stdout + stderr).toMatch(new RegExp(`^one\\n[^]*${outcome}`));
  });

  test.each([
    ["Ada\n", "the input ended before there was an answer"],
    ["Ada\n1\nBonn\n", '"Bonn" is neither an option nor a number from 1 to 3'],
  ])("%j fails", (input, cause) => {
    expect(piped(input)).toMatchObject({ status: 1, stderr: expect.stringContaining(cause) });
  });
});

test("a misspelt qualifier does not show a password", async () => {
  expect(await problemsIn(start("Prompt the <pin: hiden> from the <terminal>."))).toContain(
    'its only qualifier is "hidden"',
  );
});

test("a key that does not exist is a warning", async () => {
  const guarded = (keys: string) => problemsIn(start("", `(Key: KeyPress Handler<key:${keys}>) {}`));
  expect(await guarded("Q,é,space,f12,ctrl+a,shift+tab,pagedown")).toBe("");
  expect(await guarded("q,esc")).toMatch(/^warning: no key is called "esc"[^]*did you mean "escape"/);
});
