import { existsSync } from "node:fs";
import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { recordFrom } from "../../src/vm/index.ts";
import { folderWith, problemsIn, run, start } from "../support/application.ts";

/** A command with `${v}` in one position, and what it prints around the value. */
const POSITIONS: Record<string, [command: string, before?: string, after?: string]> = {
  bare: ["printf '[%s]' ${v}"],
  "inside a word": ["printf '[%s]' a${v}b", "a", "b"],
  "in single quotes": ["printf '[%s]' 'a \" ${v}'", 'a " '],
  "in double quotes": ["printf '[%s]' \"it's ${v}\"", "it's "],
  "after closed quotes": ["printf '[%s]' 'a'\"b\"\\'${v}", "ab'"],
  "in a substitution": ["printf '%s' \"$(printf '[%s]' ${v})\""],
  "quoted in a substitution": ["printf '%s' \"$(printf '[%s]' '${v}')\""],
  "after a substitution": ["printf '[%s]' \"$(echo a) ${v}\"", "a "],
  "in backquotes": ["x=`printf '[%s]' ${v}`; printf '%s' \"$x\""],
  "after a dollar sign": ["printf '[%s]' \"$${v}\"", "$"],
  "after a backslash": ["printf '[%s]' \\${v}", "\\"],
  "after a comment": ["# it's\nprintf '[%s]' ${v}"],
  "in an assignment": ["x=${v}; printf '[%s]' \"$x\""],
  "in a function": ["f() { printf '[%s]' ${v}; }; f other"],
  "in a here-document": ["cat <<END\n[it's ${v}]\nEND", "it's "],
  "after a here-document": [": <<'END'\nit's\nEND\nprintf '[%s]' ${v}"],
};

const PIECES = [
  ...Array.from("'\"\\$`;|&<>(){}*?~#!= \t\n-aé😀"),
  "$(echo x)",
  "${HOME}",
  "\nEND\n",
  "'\\''",
  "%s",
];
const awkward = fc.array(fc.constantFrom(...PIECES), { maxLength: 10 }).map((pieces) => pieces.join(""));
const values = ["", ...fc.sample(awkward, { seed: 5, numRuns: 100 })];

/** The `output` and the `command` of a statement. It finds the values in <v0>, <v1> and so on. */
async function resultsOf(statements: string[], given: string[]) {
  const bindings = given.map((_value, at) => `Create the <v${at}> with <parameter: v${at}>.`);
  const runs = statements.map(
    (clauses) =>
      `Exec the <_r> ${clauses}. Transform the <_line: json> from [<_r.output>, <_r.command>]. Log <_line> to the <console>.`,
  );
  const parameters = recordFrom(given.map((value, at) => [`v${at}`, value]));
  const { stdout, stderr } = await run(start([...bindings, ...runs].join("\n")), { parameters });
  expect(stderr).toBe("");
  return stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line) as [string, string]);
}

/** A copy of the text for each value. */
function forEach(given: string[], text: string) {
  return given.map((_value, at) => text.replace(/(?<=[{<])v(?=[}>])/, `v${at}`));
}

describe.each(["/bin/sh", "/bin/bash"].filter((shell) => existsSync(shell)))(
  "in %s a value stays text",
  (shell) => {
    const positions =
      shell === "/bin/sh"
        ? POSITIONS
        : { ...POSITIONS, "in ANSI quotes": ["printf '[%s]' $'\\'${v}\\x41'", "'", "A"] };
    test.each(Object.entries(positions))("%s", async (_name, [command, before = "", after = ""]) => {
      const script = forEach(values, command).join("\nprintf @\n");
      const [[output]] = await resultsOf(
        [`with { command: ${JSON.stringify(script)}, shell: "${shell}" }`],
        values,
      );
      expect(output.split(/\n?@/)).toEqual(values.map((value) => `[${before}${value}${after}]`));
    });
  },
);

test.each([
  'for the <command: "printf"> with ["[%s]", <v>]',
  'for the <command: "printf"> with ["[%s]", "${v}"]',
  'for the <command: "printf"> with "\'[%s]\' ${v}"',
  "for the <command: \"printf '[%s]' '${v}'\">",
  'with "printf \'[%s]\' \\"${v}\\""',
  'with { command: ["printf", "[%s]", <v>] }',
])("%s passes a value whole, and shows a command that does the same", async (clauses) => {
  const few = values.slice(0, 6);
  const results = await resultsOf(forEach(few, clauses), few);
  expect(results.map(([output]) => output)).toEqual(few.map((value) => `[${value}]`));
  const cwd = folderWith();
  for (const [output, command] of results)
    expect(spawnSync("/bin/sh", ["-c", command], { cwd, encoding: "utf8" }).stdout).toBe(output);
});

test("shell arithmetic takes only whole numbers", async () => {
  const sum = (value: string) =>
    run(
      start(
        `Create the <v> with ${value}. Exec the <r> with "echo $(( (\${v}) + 1 )) \${v}". Log <r.output> to the <console>.`,
      ),
    );
  expect((await sum("-5")).stdout).toBe("-4 -5\n");
  expect((await sum('"a[1]"')).stderr).toContain("a value in shell arithmetic must be a whole number");
});

test("a place that cannot be quoted is refused", async () => {
  expect(
    await problemsIn(start("Create the <v> with 1. Exec the <r> with \"cat <<'E'\\n${v}\\nE\".")),
  ).toContain("a value cannot stand in this here-document");
  const { stderr } = await run(
    start('Create the <v> with 1. Exec the <r> with { command: "print(${v})", shell: "python3" }.'),
  );
  expect(stderr).toContain("values can be quoted only for a POSIX shell");
});

test("a word of millions of characters is refused for its length", async () => {
  const { stdout } = await run(
    start(`Create the <word> with "ж" * 12000000.
      Exec the <r> for the <command: "echo"> with <word>.
      Log <r: message> to the <console>.`),
  );
  expect(stdout).toContain("it is longer than the system allows");
});
