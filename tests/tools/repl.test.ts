import { once } from "node:events";
import { readFileSync, statSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { recordFrom } from "../../src/vm/index.ts";
import { isUnfinished, parseInput } from "../../tools/prompt/input.ts";
import { literal, spreadLiteral } from "../../tools/prompt/literal.ts";
import { readHistory } from "../../tools/repl/history.ts";
import { compilePath, folderWith, start } from "../support/application.ts";
import { aro } from "../support/command.ts";
import { aroInTerminal, KEYS } from "../support/terminal.ts";
import { SERVICE, SHOP } from "./shop.ts";

describe("in a terminal", () => {
  async function repl(state = folderWith()) {
    const terminal = aroInTerminal(["repl"], { rows: 100, columns: 120, env: { XDG_STATE_HOME: state } });
    await terminal.waitFor(/aro>$/);
    const enter = async (line: string, expected: RegExp) => {
      terminal.type(line + KEYS.enter);
      await terminal.waitFor(expected);
    };
    return { ...terminal, enter };
  }

  test("bindings and feature sets last, and an input may take several lines", async () => {
    const { enter, type, exited } = await repl();
    await enter("Create the <boat> with {", /\.\.\.>$/);
    await enter("berths: 4 }.", /=> \{ berths: 4 \}\naro>$/);
    await enter(
      "(Double: Action takes <n>) {\rReturn an <OK: status> with <input: n> * 2.\r}",
      /\.\.\.> \}\ndefined Double\naro>$/,
    );
    await enter("Application.Double the <twice> from <boat: berths>.", /value: 8 \}\naro>$/);
    await enter("<twice: value> + 0.5", /=> 8.5\naro>$/);
    type(KEYS.ctrlD);
    expect(await exited).toBe(0);
  });

  test("the history is there in the next session, and only its owner can read it", async () => {
    const state = folderWith();
    const first = await repl(state);
    await first.enter("6 * 7", /=> 42\naro>$/);
    first.type(KEYS.up);
    await first.waitFor(/42\naro> 6 \* 7$/);
    first.type(`${KEYS.ctrlC}`);
    await first.waitFor(/\^C\naro>$/);
    first.type(`:quit${KEYS.enter}`);
    await first.exited;
    expect(readFileSync(join(state, "aro/history"), "utf8")).toBe("6 * 7\n:quit\n");
    expect(statSync(join(state, "aro/history")).mode & 0o077).toBe(0);
    await (await repl(state)).enter(KEYS.up + KEYS.up, /aro> 6 \* 7\n=> 42/);
  });

  test("Tab completes verbs, qualifiers, prepositions and variables", async () => {
    const { enter, type, waitFor } = await repl();
    await enter('Create the <harbour> with "kiel".', /"kiel"\naro>$/);
    for (const [typed, completed] of [
      ["Comput", "Compute"],
      [" the <loud: upp", "uppercase"],
      ["> fr", "from"],
      [" <harb", "harbour"],
    ]) {
      type(typed);
      await waitFor(new RegExp(`${typed}$`));
      type("\t");
      await waitFor(new RegExp(`${completed}$`));
    }
    await enter(">.", /=> "KIEL"/);
  });

  test("a statement may ask at the terminal itself", async () => {
    const { enter } = await repl();
    await enter('Prompt the <name> with "Who" ++ "?" from the <terminal>.', /Who\?$/);
    await enter("Ada", /=> "Ada"\naro>$/);
    await enter("<name> ++ <name>", /=> "AdaAda"\naro>$/);
  });

  test("Ctrl-C ends what is running and keeps the session", async () => {
    const { enter, type, waitFor } = await repl();
    await enter(
      'Create the <n> with 7. Log "lo" ++ "oping" to the <console>. while true { Compute the <m> from 1. }',
      /looping/,
    );
    type(KEYS.ctrlC);
    await waitFor(/interrupted\naro>$/);
    await enter("<n>", /=> 7\naro>$/);
  });
});

describe("with its input piped", () => {
  const session = (lines: string[], ...args: string[]) => aro(["repl", ...args], { input: lines.join("\n") });

  test("help and exit need no colon, unless they are variables", () => {
    expect(session(["help", "exit", "1 + 1"]).stdout).toMatch(/^:vars[^]*value\.\n$/);
    expect(session(["Create the <exit> with 3.", "exit"]).stdout).toBe("=> 3\n=> 3\n");
  });

  test(":invoke runs a feature set with an <input>, which :set can bind too", () => {
    const { stdout, stderr } = session([
      "(Count Berths: Harbour) { Return an <OK: status> with { berths: <input: piers> * 4 }. }",
      ':invoke Count Berths { "piers": 2 }',
      ":set input { piers: 3 }",
      "/i Count Berths",
      ":invoke Count Births",
    ]);
    expect(stdout).toBe("defined Count Berths\n=> { berths: 8 }\n=> { piers: 3 }\n=> { berths: 12 }\n");
    expect(stderr).toContain('did you mean "Count Berths"?');
  });

  test("a feature set that When runs sees the session's variables", () => {
    const { stdout } = session([
      "Create the <piers> with 2.",
      "(count: Harbour) { Return an <OK: status> with <piers> * 4. }",
      "Create the <piers> with 5. When the <berths> from the <count>.",
    ]);
    expect(stdout).toBe("=> 2\ndefined count\n=> 20\n");
  });

  test(":vars and :type show one variable", () => {
    const { stdout, stderr } = session([":set n 1", ":set m [2]", "/vars n", ":type <m>", ":vars k"]);
    expect(stdout).toBe("=> 1\n=> [2]\n<n>  Int  1\n<m>  List  [2]\n");
    expect(stderr).toContain("nothing binds <k>");
  });

  test("an input is compiled with only those variables that it uses", async () => {
    const variables = new Set(Array.from({ length: 1000 }, (_, n) => `v${n}`));
    const compiled = (text: string) =>
      compilePath(".", { script: { file: parseInput("input", text), variables } });
    const { image } = await compiled("for each <n> in [<v7>] { Log <v8> + <n> to the <console>. }");
    expect(image!.globals.toSorted()).toEqual(["v7", "v8"]);
    expect((await compiled("<vv999>")).report).toContain("did you mean <v999>?");
  });

  test("a name may be bound again, and a loop changes it for good", () => {
    const lines = [
      "Create the <n> with 1.",
      "Compute the <n> from <n> + 1.",
      "while <n> < 5 { Update the <n> with <n> + 1. }",
      "<n>",
      "<_> * 2",
      ":vars",
    ];
    expect(session(lines)).toEqual({
      status: 0,
      stderr: "",
      stdout: "=> 1\n=> 2\n=> 5\n=> 10\n<n>  Int  5\n<_>  Int  10\n",
    });
  });

  test("handlers can be defined and replaced, and see the session's variables", () => {
    const handler = (text: string) =>
      `(Greet: Arrived Handler) { Log "${text} \${<who>}" to the <console>. }`;
    const emit = "Emit a <Arrived: event>.";
    const { stdout } = session([
      'Create the <who> with "Ada".',
      handler("Hi"),
      emit,
      handler("Bye"),
      'Set the <who> to "Bo".',
      emit,
      ":fs",
    ]);
    expect(stdout).toBe(
      '=> "Ada"\ndefined Greet\nHi Ada\ndefined Greet\n=> "Bo"\nBye Bo\nGreet  Arrived Handler\n',
    );
  });

  test("repositories last, through new definitions, until :clear", () => {
    const store = (id: number) => `Store { id: ${id} } into the <ship-repository>.`;
    const retrieve = "Retrieve the <ships> from the <ship-repository>.";
    const observer = '(Note: ship-repository Observer) { Log "stored" to the <console>. }';
    const { stdout } = session([store(1), observer, store(2), retrieve, ":clear", retrieve]);
    expect(stdout).toBe("defined Note\nstored\n=> [{ id: 1 }, { id: 2 }]\n=> []\n");
  });

  test("an application's stores, templates and plugins are at hand", () => {
    const folder = folderWith({
      "main.aro": start(""),
      "ships.store": "- { id: 1, name: Alba }",
      "templates/hail.txt": "Ahoy {{ <ship: name> }}",
      "plugins/tally.js": 'module.exports = { name: "tally", actions: { twice: (n) => 2 * n } };',
    });
    const lines = [
      "Retrieve the <ship> from the <ship-repository> where id = 1.",
      "Transform the <text> from the <template: hail.txt>.",
      "Tally.Twice the <n> from 4.",
    ];
    expect(session(lines, folder).stdout).toBe('=> { id: 1, name: "Alba" }\n=> "Ahoy Alba"\n=> 8\n');
  });

  test("a mistake loses nothing, and what was bound before a failure stays", () => {
    const { status, stdout, stderr } = session([
      "Create the <a> with 1. Compute the <b> from <a> / 0.",
      "(Broken: Action) { Log <nothing> to the <console>. }",
      "<b>",
      "1 / 0",
      ":lod x",
      ":load missing.aro",
      "<a>",
      ":fs",
    ]);
    expect([status, stdout]).toEqual([1, "=> 1\nno feature sets\n"]);
    for (const text of [
      "Cannot compute the b",
      "nothing binds <nothing>",
      "nothing binds <b>",
      "error: division by zero",
      "did you mean :load?",
      "cannot read missing.aro",
    ])
      expect(stderr).toContain(text);
  });

  test("an application's feature sets are at hand, without its Application-Start", () => {
    const { stdout } = session(
      ["Application.Tax the <t> from 90.", "Emit a <Priced: event> with { id: 5, tax: <t: value> }."],
      folderWith(SHOP),
    );
    expect(stdout).toBe('=> { status: "OK", value: 9 }\norder 5 pays 9\n');
  });

  test("an application whose port is taken can still be tried", async () => {
    const rival = createServer().listen(0, "127.0.0.1");
    onTestFinished(() => void rival.close());
    await once(rival, "listening");
    const env = { ARO_HTTP_PORT: String((rival.address() as AddressInfo).port) };
    const { stdout, stderr } = aro(["repl", folderWith(SERVICE)], { input: "1 + 1", env });
    expect([stdout, stderr]).toEqual(["=> 2\n", expect.stringContaining(env.ARO_HTTP_PORT)]);
  });

  test("--load runs a file, and :clear forgets it", () => {
    const file = join(folderWith(start("Create the <seed> with 3.")), "main.aro");
    expect(session(["<seed> + 1", ":clear", ":vars"], "--load", file).stdout).toBe("=> 4\nno variables\n");
  });
});

describe("piped into bare aro", () => {
  test("statements and feature sets run as one program", () => {
    const input =
      'Create the <n> with 2.\nEmit a <Ping: event>.\n(Pong: Ping Handler) { Log "pong ${<n>}" to the <console>. }';
    expect(aro([], { input })).toEqual({ status: 0, stdout: "pong 2\n", stderr: "" });
  });

  test("a whole application runs too, and nothing in the current folder is part of it", () => {
    const input = start('Log "alone" to the <console>.');
    expect(aro([], { input, cwd: folderWith(SERVICE) })).toEqual({
      status: 0,
      stdout: "alone\n",
      stderr: "",
    });
  });

  test.each([
    ['Log "a" to the <console>.\nLog <b> to the <console>.', "stdin:2:5"],
    ['Log "a" to the', "stdin:1:15"],
    ["Compute the <x> from 1 / 0.", "at stdin:1:1"],
  ])("a mistake is placed: %s", (input, place) => {
    expect(aro([], { input })).toEqual({ status: 1, stdout: "", stderr: expect.stringContaining(place) });
  });

  test("with nothing piped in, it shows its usage", () => {
    expect(aro([], { input: "" })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("Usage: aro"),
    });
  });
});

test.each([
  ["1 + 2", false],
  ["1 +", true],
  ["1 +\n", false],
  ["Log 1 to the <console>", true],
  ["Log 1 to the <console>.", false],
  ["[1,\n", true],
  ["(Greet: Action) {\n\n", true],
  ['Create the <t> with """\n{ "a\n', true],
  ["(* a note\n", true],
  ['Log "open { to the <console>.', false],
  ['Log "${1} {" to the <console>.', false],
  ["Log ] now", false],
])("%j waits for more: %s", (text, waits) => {
  expect(isUnfinished(text)).toBe(waits);
});

test("values are shown as literals, safe for a terminal and bounded", () => {
  expect(
    literal(
      recordFrom([
        ["a b", "\x1b[2J${x}\n"],
        ["list", [1, null]],
      ]),
    ),
  ).toBe('{ "a b": "\\u{1b}[2J\\${x}\\n", list: [1, null] }');
  const numbers = (length: number) => Array.from({ length }, (_, at) => at);
  expect(literal(numbers(1_000_000))).toMatch(/^\[0, 1, .{80,100}, …\]$/);
  expect(spreadLiteral(numbers(100))).toMatch(/ 99,\n\]$/);
  expect(spreadLiteral(numbers(101))).toMatch(/ 99,\n {2}… 1 more\n\]$/);
  expect(spreadLiteral("x".repeat(10_000))).toHaveLength(10_002);
  expect(spreadLiteral("x".repeat(10_001))).toMatch(/x…"$/);
});

test.each([1000, 1001, 2500])("of %i lines of history, the newest thousand are offered", (length) => {
  const path = join(folderWith({ history: Array.from({ length }, (_, at) => at + 1).join("\n") }), "history");
  const lines = readHistory(path);
  expect([lines.length, lines[0], lines.at(-1)]).toEqual([1000, String(length), String(length - 999)]);
  expect(readHistory(path)).toEqual(lines);
});
