import { expect, test } from "vitest";
import { folderWith, imageOf, launch, start } from "../support/application.ts";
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
