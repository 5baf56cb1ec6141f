import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { TIERS } from "../../src/vm/engine/routine.ts";
import { folderWith, imageOf, launch, run, start } from "../support/application.ts";
import { aro } from "../support/command.ts";

const COUNT = start(
  `Create the <n> with 0.
  while <n> < 5000 { Application.Next the <next> from <n>. Compute the <n> from <next: value>. }
  Log <n> to the <console>.`,
  `(Next: Action takes <n>) { Return an <OK: status> with <input: n> + 1. }`,
);

test.each([
  ["auto", false],
  ["interpreter", true],
] as const)("on the tier %s, a hot action stays interpreted: %s", async (tier, interpreted) => {
  const { runtime, ended } = await launch(await imageOf(COUNT), { tier });
  expect((await ended).stdout).toBe("5000\n");
  expect(runtime.featureSets[1].routine.interpreted).toBe(interpreted);
});

test("the interpreter carries on where Node forbids code generation", () => {
  const env = { NODE_OPTIONS: "--disallow-code-generation-from-strings", ARO_TIER: "translated" };
  expect(aro(["run", folderWith(COUNT)], { env })).toEqual({ status: 0, stdout: "5000\n", stderr: "" });
});

test("a program's strings stay out of translated code", async () => {
  const odd = String.raw`\"]; throw 1; // */ ` + "`";
  const source = start(
    "Application.Odd the <odd> with {}.",
    `(Odd: Action) { Create the <r> with { "${odd}": <input> }. Log <r>["${odd}"] ++ "${odd}" to the <console>. }`,
  );
  const { runtime, ended } = await launch(await imageOf(source), { tier: "translated" });
  expect((await ended).stdout).toBe('[:]"]; throw 1; // */ `\n');
  expect(runtime.featureSets[1].routine.interpreted).toBe(false);
  expect(String(runtime.featureSets[1].routine.entry)).not.toContain("throw 1");
});

test("translated code that has lost its bet on a type gives the interpreter's answers", async () => {
  const kinds = `[3, 1.5, 2.0, 9007199254740993, "4"]`;
  const image = await imageOf(
    start(
      `for each <first> in ${kinds} { for each <second> in ${kinds} {
        Create the <sum> with <first>. Create the <step> with <second>. Create the <n> with 0.
        while <n> < 120 {
          Application.Less the <less> with { from: <sum>, by: <step> }.
          Compute the <sum> from <less: value>.
          Compute the <step> from <step> / 2 + 1 when <n> == 110.
          Compute the <n> from <n> + 1.
        }
        Log "\${sum}" to the <console>.
      } }`,
      "(Less: Action) { Return an <OK: status> with <input: from> - <input: by>. }",
    ),
  );
  const outputs = [];
  for (const tier of ["interpreter", "auto", "translated"] as const)
    outputs.push((await (await launch(image, { tier })).ended).stdout);
  expect(outputs[0].split("\n").slice(0, 3)).toEqual(["-348", "-179.25", "-237.0"]);
  expect(outputs).toEqual([outputs[0], outputs[0], outputs[0]]);
});

test.each([
  ["<list>[<whole>]", 'there is no element "1.0" in a list of 3'],
  ["<date> + <whole>", "the Float 1.0 cannot be added to a Date"],
  ["<whole> - <date>", "a Date cannot be subtracted from the Float 1.0"],
])("%s fails on a Float that is held as a bare double", async (term, cause) => {
  const source = start(
    `Create the <list> with [1, 2, 3]. Create the <date> with <now>. Create the <whole> with 1.0.
    for <n> from 0 to 200 { Log ${term} to the <console> when <n> == 150. }`,
  );
  for (const tier of TIERS) expect((await run(source, { tier })).stderr).toContain(`cause: ${cause}\n`);
});

test.each(TIERS)("Int arithmetic gives no negative zero on the tier %s", async (tier) => {
  const file = join(folderWith(), "zeros.yaml");
  const source = start(
    `for <n> from -200 to 0 {
      Create the <zeros> with [0 * <n>, [0][0] * <n>, <n> % <n>, (<n> - 4294967296) / 8589934592, -(<n> - <n>)].
      Write <zeros> to "${file}" when <n> == -1.
    }`,
  );
  await run(source, { tier });
  expect(readFileSync(file, "utf8")).toBe("- 0\n".repeat(5));
});

test.each(TIERS)("actions with many variables or a hot loop nest 1,500 deep on the tier %s", async (tier) => {
  const names = Array.from({ length: 80 }, (_, at) => `<v${at}>`);
  const source = start(
    `Application.Wide the <wide> from 1499. Application.Busy the <busy> from 1499.
    Log [<wide: value>, <busy: value>] to the <console>.
    Application.Wide the <deeper> from 1500.`,
    `(Wide: Action takes <n>) {
      Return an <OK: status> with 0 when <input: n> == 0.
      ${names.map((name) => `Compute the ${name} from <input: n> / <input: n>.`).join(" ")}
      Application.Wide the <rest> from <input: n> - 1.
      Return an <OK: status> with <rest: value> + ${names.join(" + ")}.
    }
    (Busy: Action takes <n>) {
      for <round> from 0 to 5 {
        when <round> == 4 and <input: n> > 0 {
          Application.Busy the <rest> from <input: n> - 1.
          Return an <OK: status> with <rest: value> + 1.
        }
      }
      Return an <OK: status> with 0.
    }`,
  );
  const { stdout, stderr } = await run(source, { tier });
  expect(stdout).toBe("[119920, 1499]\n");
  expect(stderr).toContain("nested more than 1500 deep");
});

test("a feature set that never waits gives no promise", async () => {
  const { runtime } = await launch(
    await imageOf(start("", "(Quick: Plain) { Return an <OK: status> with 1. }")),
  );
  const quick = runtime.featureSets[1];
  expect(quick.run(quick.newTask(), [])).toMatchObject({ status: "OK", value: 1 });
});

test("a feature set of 5,000 statements runs on both tiers", async () => {
  const statements = Array.from({ length: 5000 }, (_, n) => `Compute the <v${n + 1}> from <v${n}> + 1.`);
  const image = await imageOf(
    start(
      `Extract the <v0> from <parameter: none> default 0.\n${statements.join("\n")}\nLog <v5000> to the <console>.`,
    ),
  );
  for (const tier of ["interpreter", "translated"] as const)
    expect((await (await launch(image, { tier })).ended).stdout).toBe("5000\n");
});
