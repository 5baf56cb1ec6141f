import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, start } from "../support/application.ts";
import { aro } from "../support/command.ts";
import { aroInTerminal, KEYS } from "../support/terminal.ts";
import { SHOP } from "./shop.ts";

async function debugging(...args: string[]) {
  const terminal = aroInTerminal(["debug", ...args], { rows: 200, columns: 120 });
  const prompts = () => terminal.screen().split("(aro)");
  await terminal.waitFor(/\(aro\)$/);
  /** Types a command, and gives what was printed before the next prompt. */
  const command = async (line: string) => {
    const count = prompts().length;
    terminal.type(line + KEYS.enter);
    await terminal.until(() => expect(prompts().length).toBe(count + 1));
    return prompts()[count - 1].split("\n").slice(1).join("\n").trimEnd();
  };
  return { ...terminal, command };
}

test("steps into an action and a handler, and shows each feature set's variables", async () => {
  const { command, screen, type, exited } = await debugging(folderWith(SHOP));
  expect(screen()).toContain("Application-Start, at main.aro:2");
  await command("next");
  expect(await command("")).toContain("> 4 │ Application.Tax the <tax> from <order: total>");
  expect(await command("step")).toContain("Tax, at parts/tax.aro:2");
  await command("n");
  expect(await command("vars")).toBe("<input> = { amount: 40 }\n<due> = 4");
  expect(await command("where")).toBe(
    "> 0  Tax                parts/tax.aro:4\n  1  Application-Start  main.aro:4",
  );
  await command("frame 1");
  expect(await command("print <order: total> * 2")).toBe("80");
  expect(await command("out")).toContain("main.aro:5");
  expect(await command("step")).toContain("Print, at parts/tax.aro:8");
  expect(await command("<event>")).toBe("{ id: 1, tax: 4 }");
  expect(await command("list")).toContain("  7 │ (Print: Priced Handler) {\n> 8 │     Log");
  type(`continue${KEYS.enter}`);
  expect(await exited).toBe(0);
  expect(screen()).toMatch(/order 1 pays 4\norder 2 pays 15\ndone\n\[OK\] startup$/);
});

test("breakpoints by line, by feature set and with a condition, on an image without its sources", async () => {
  const sources = folderWith(SHOP);
  const image = join(folderWith(), "shop.aroc");
  aro(["compile", sources, "-o", image]);
  rmSync(sources, { recursive: true });
  const { command, screen } = await debugging(image, "-b", "tax.aro:3 if <due> > 10");
  expect(screen()).toContain("order 1 pays 4\nBreakpoint 1 in Tax, at parts/tax.aro:4");
  expect(await command("p <input: amount> + <due>")).toBe("165");
  expect(await command("list")).toContain("2 │     Compute the <due> from <input: amount> / 10");
  expect(await command("break Print")).toBe("Breakpoint 2 at parts/tax.aro:8");
  await command("b main.aro:7");
  await command("delete 1");
  expect(await command("break")).toBe("Breakpoint 2 at parts/tax.aro:8\nBreakpoint 3 at main.aro:7");
  expect(await command("c")).toContain("Breakpoint 2 in Print");
  expect(await command("c")).toContain("order 2 pays 15\nBreakpoint 3 in Application-Start");
});

test("a breakpoint on a verb stops at each of its statements", async () => {
  const { command, screen } = await debugging(folderWith(SHOP), "-b", "Log");
  expect(screen()).toContain("Breakpoint 1 in Print, at parts/tax.aro:8");
  await command("b Emit if <order: id> == 2");
  expect(await command("bl")).toBe(
    "Breakpoint 1 at main.aro:7, parts/tax.aro:8\nBreakpoint 2 at main.aro:5 if <order: id> == 2",
  );
  expect(await command("c")).toContain("order 1 pays 4\nBreakpoint 2 in Application-Start, at main.aro:5");
});

test("mistakes at the prompt are explained, and the session goes on", async () => {
  const { command } = await debugging(folderWith(SHOP), "-b", "5");
  expect(await command("p <ordr>")).toMatch(/nothing binds <ordr>[^]*did you mean <order>/);
  expect(await command("p <order: total> / 0")).toBe("error: division by zero");
  expect(await command("break Prnt")).toBe(
    'error: there is no feature set named "Prnt"; did you mean "Print"?',
  );
  expect(await command("break 90")).toBe("error: main.aro has no statement on or after line 90");
  expect(await command("break 7 if <tax> > 1")).toContain("nothing binds <tax>");
  expect(await command("contniue")).toBe("error: there is no command contniue; did you mean continue?");
  await command("break Print if <event: missing> > 1");
  expect(await command("c")).toMatch(/^The condition of breakpoint 2 failed: .*missing/);
});

test("a statement typed at a stop runs inside the application, without stopping", async () => {
  const { command } = await debugging(folderWith(SHOP), "-b", "Print");
  expect(await command("Emit a <Priced: event> with { id: 9, tax: 0 }.")).toBe("order 9 pays 0");
  expect(await command("Compute the <event> from 5.")).toBe("5");
  expect(await command("<event: id>")).toBe("1");
});

test("stops at a failing statement with its variables, and then fails as usual", async () => {
  const folder = folderWith(start("Create the <guests> with 0.\nCompute the <share> from 12 / <guests>."));
  const { command, type, exited } = await debugging(folder);
  expect(await command("c")).toContain("cause: division by zero\nFailed in Application-Start, at main.aro:3");
  expect(await command("vars")).toBe("<guests> = 0");
  type(`c${KEYS.enter}`);
  expect(await exited).toBe(1);
});

test.each([
  ["a busy loop", "while true { Compute the <n> from 1. }"],
  ["a program that waits", "Keepalive the <application> for the <events>."],
])("Ctrl-C pauses %s, and quit runs Application-End", async (_, statement) => {
  const end = '(Application-End: Success) { Log "farewell" to the <console>. }';
  const terminal = await debugging(
    folderWith(start(`Log "be" ++ "gun" to the <console>.\n${statement}`, end)),
  );
  terminal.type(`c${KEYS.enter}`);
  await terminal.waitFor("begun");
  terminal.type(KEYS.ctrlC);
  await terminal.waitFor(/Paused in Application-Start, at main.aro:3[^]*\(aro\)$/);
  terminal.type(KEYS.ctrlD);
  expect(await terminal.exited).toBe(0);
  expect(terminal.screen()).toContain("farewell");
});

test("the prompt borrows the keyboard from an application that listens to it", async () => {
  const handler = '(Echo: KeyPress Handler) {\nLog "key ${<event: key>}" to the <console>.\n}';
  const statements =
    'Listen the <keyboard> to the <stdin>. Log "ready" to the <console>.\nKeepalive the <application> for the <events>.';
  const { type, waitFor, command, screen } = await debugging(folderWith(start(statements, handler)));
  await command('break Echo if <event: key> == "x"');
  type(`c${KEYS.enter}`);
  await waitFor(/^ready/m);
  type("x");
  await waitFor(/Breakpoint 1 in Echo[^]*\(aro\)$/);
  expect(await command("p <event: key>")).toBe('"x"');
  type(`c${KEYS.enter}`);
  await waitFor("key x");
  type("y");
  await waitFor("key y");
  expect(screen().match(/^key .*/gm)).toEqual(["key x", "key y"]);
});

test("steps into a template, and reads a repository", async () => {
  const { command } = await debugging(
    folderWith({
      "main.aro": start(
        "Store { id: 7 } into the <ship-repository>. Create the <n> with 2.\nTransform the <page> from the <template: page.txt>.",
      ),
      "templates/page.txt": "Berth\n{{ <n> + 1 }}",
    }),
    "-b",
    "3",
  );
  expect(await command("Retrieve the <all> from the <ship-repository>.")).toBe("[{ id: 7 }]");
  expect(await command("step")).toContain("at templates/page.txt:2");
  expect(await command("vars")).toBe("<n> = 2");
});

test("Tab completes commands, feature sets and variables", async () => {
  const { type, waitFor } = await debugging(folderWith(SHOP), "-b", "4");
  const complete = async (typed: string, expected: RegExp) => {
    type(typed);
    await waitFor(new RegExp(`${typed.trim()}$`));
    type("\t");
    await waitFor(expected);
  };
  await complete("bre", /\(aro\) break$/);
  await complete(" Pr", /\(aro\) break Print$/);
  type(KEYS.ctrlC);
  await waitFor(/\(aro\)$/);
  await complete("p <order: to", /p <order: total$/);
});

test("what cannot be debugged is not started", () => {
  const { status, stderr } = aro(["debug", folderWith(start("Log <nothing> to the <console>."))]);
  expect([status, stderr]).toEqual([1, expect.stringContaining("nothing binds <nothing>")]);
  expect(aro(["debug"]).status).toBe(2);
  expect(aro(["debug", folderWith(SHOP), "--workers", "2"]).stderr).toContain("leave out --workers");
});

test.each([
  [49, /49 +Application-Start +main.aro:2\n$/],
  [50, /49 +Down +main.aro:5\n {2}… 1 more\n$/],
])("where lists 50 feature sets, of a recursion %i deep", (depth, ending) => {
  const down = "(Down: Action takes <n>) {\nApplication.Down the <r> from <input: n> + 1.\n}";
  const folder = folderWith(start("Application.Down the <r> from 1.", down));
  expect(aro(["debug", folder, "-b", `Down if <input: n> == ${depth}`], { input: "where" }).stdout).toMatch(
    ending,
  );
});
