/** Which flags are the command's and which the application's, and what happens to those that are neither's. */
import { describe, expect, test } from "vitest";
import { folderWith, start } from "../support/application.ts";
import { aro } from "../support/command.ts";

const reading = (...names: string[]) =>
  folderWith(start(names.map((name) => `Log <parameter: ${name}> or "none" to the <console>.`).join("\n")));

test.each([
  ["vm app.aroc --trsut release.pub", "unknown option --trsut; did you mean --trust?"],
  ["vm app.aroc --alow=none", "unknown option --alow; did you mean --allow?"],
  ["run . --allow none", "--allow is an option of `aro vm` only"],
  ["vm app.aroc --watch", "--watch is an option of `aro run` only"],
  ["run . --prot 3000", "unknown option --prot; did you mean --port?"],
  ["bench . --rnus 3", "unknown option --rnus; did you mean --runs?"],
  ["run --wach .", "unknown option --wach; did you mean --watch?"],
  ["run --name Ada .", "unknown option --name; the application's parameters go after its path"],
])("aro %s is wrong usage, and runs nothing", (line, message) => {
  const cwd = reading("name");
  if (line.startsWith("vm")) aro(["compile", ".", "-o", "app.aroc"], { cwd });
  expect(aro(line.split(" "), { cwd })).toEqual({
    status: 2,
    stdout: "",
    stderr: `error: ${message}\n(add --help for usage)\n`,
  });
});

test("without --verbose, the only compiler warnings are those of statements that do not do what they say", () => {
  const folder = folderWith(
    start(`Create the <pin> with "1234".
      Compute the <digest: sha3> from the <pin>.
      Validate the <pin> against the <pin-rules>.
      Validate the <pin> for the <signup>.
      Log <digest> to the <console> via the <pager>.
      Return an <OK: status> for the <startup>.
      Log "never" to the <console>.`),
  );
  const warnings = (...flags: string[]) => aro(["run", ...flags, folder]).stderr.match(/(?<=^warning: ).*/gm);
  const urgent = [
    '"sha3" is not an operation, so the value is left as it is',
    '"pin-rules" is not a rule, so the value only has to be present',
    'Log does not take "via"',
  ];
  expect(warnings()).toEqual(urgent);
  expect(warnings("--verbose")).toEqual([...urgent, "this statement is never reached"]);
});

test("what the application would ignore gets a warning", () => {
  expect(aro(["run", reading("name", "sort"), "Ada", "--nmae", "Ada", "--sotr", "up", "-q"])).toEqual({
    status: 0,
    stdout: "none\nnone\n",
    stderr: [
      'warning: "Ada" is ignored; a parameter is written --name value',
      "warning: the application reads no --nmae; did you mean --name?",
      "warning: the application reads no --sotr; did you mean --sort?",
      "warning: the application reads no -q\n",
    ].join("\n"),
  });
});

test("an application gets each flag that it reads, however like one of aro's", () => {
  const args = ["--post", "7", "--allow", "all", "--verbose", "--watch", "-vf"];
  expect(aro(["run", reading("post", "allow", "verbose", "watch", "v", "f"), ...args])).toEqual({
    status: 0,
    stdout: "7\nall\ntrue\ntrue\ntrue\ntrue\n",
    stderr: "",
  });
});

test("an image that reads --allow is still held to it", () => {
  const cwd = folderWith(start('Log <parameter: allow> to the <console>. Write "x" to "./x.txt".'));
  aro(["compile", ".", "-o", "app.aroc"], { cwd });
  expect(aro(["vm", "app.aroc", "--allow", "none"], { cwd }).stderr).toContain("needs more than --allow");
});

describe("as in the reference", () => {
  test.each([
    "check . --warnings --verbose",
    "plugins list --verbose",
    "actions list --qualifiers",
    "debug . -v",
    "repl --no-color",
  ])("aro %s is accepted", (line) =>
    expect(aro(line.split(" "), { cwd: reading(), input: "" })).toMatchObject({ status: 0, stderr: "" }),
  );

  test("--no-color wins over the environment", () => {
    const cwd = folderWith("(holds: App Test) { Assert 1 < 2. }");
    const coloured = (...flags: string[]) =>
      aro(["test", ...flags], { cwd, env: { FORCE_COLOR: "1" } }).stdout.includes("\x1b[");
    expect([coloured(), coloured("--no-color")]).toEqual([true, false]);
  });

  test("check takes statements from standard input, or with --syntax in place of the path", () => {
    const input = "Log <gone> to the <console>.";
    expect(aro(["check", "--syntax", input]).stdout).toBe("input: no errors\n");
    expect(aro(["check", "--syntax", "-"], { input }).stdout).toBe("stdin: no errors\n");
    expect(aro(["check", "-"], { input })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/nothing binds <gone>[^]*stdin:1:5/),
    });
    expect(aro(["check", "--syntax", input.slice(0, -1)])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("does not end"),
    });
  });

  test("actions -d adds the words of an application's plugins", () => {
    const folder = folderWith({
      "main.aro": start(""),
      "plugins/tally.js":
        'module.exports = { name: "tally", actions: { Scale: (n) => n }, qualifiers: { half: (n) => n / 2 } };',
    });
    expect(aro(["actions", "-d", folder]).stdout).toMatch(
      /\nplugins\n {2}Tally.Scale .*\n {2}<…: Tally.half> .*\n\n$/,
    );
  });
});

test.each([
  ["length", /^<…: length>, <…: count>\n[^]*\{\{ … \| length \}\}/],
  ["parameter", /^<parameter>\n.*\n {2}example /],
  ["List", /^List\n.*\n {2}role /],
])("actions explains %s", (word, explanation) => {
  expect(aro(["actions", word]).stdout).toMatch(explanation);
});

test("bench takes up to 999,999 runs", () => {
  const failing = folderWith(start("Throw a <Conflict: error> for the <run>."));
  expect(aro(["bench", failing, "-n", "999999"]).stderr).toContain("the application failed");
  expect(aro(["bench", failing, "-n", "1000000"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("1 to 999999"),
  });
});
