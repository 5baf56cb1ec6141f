import { expect, test } from "vitest";
import { compilePath, folderWith, problemsIn, start } from "../support/application.ts";

/** The warnings that `aro run` always shows. */
async function alertsIn(statements: string) {
  const { image, diagnostics } = await compilePath(folderWith(start(statements)));
  expect(image).toBeDefined();
  return diagnostics.filter((found) => found.urgent).map(({ message }) => message);
}

const ASK = "Prompt the <cups> from the <terminal>.";

test.each([
  `${ASK} Compute the <x> from <cups> * 250.`,
  `${ASK} Create the <size> with 250. Compute the <x> from <size> * <cups>.`,
  'Extract the <hours> from the <env: HOURS> default "2". Compute the <x> from <hours> * 60.',
  "Require the <HOURS> from the <environment>. Compute the <x> from <HOURS> * 60.",
])("%s would repeat a text", async (statements) => {
  expect(await alertsIn(statements)).toEqual(["this is a text, which an Int repeats and does not multiply"]);
});

test.each([
  `${ASK} Compute the <x> from <cups> * 0.25.`,
  `${ASK} Create the <litres> with 0.25. Compute the <x> from <litres> * <cups>.`,
  `${ASK} Compute the <x> from <cups> * <cups>.`,
  `${ASK} Transform the <n: int> from <cups>. Compute the <x> from <n> * 250.`,
])("%s does what it says", async (statements) => {
  expect(await alertsIn(statements)).toEqual([]);
});

test("a change that a loop forgets is always shown, if it is read afterwards", async () => {
  const loop = "Create the <all> with []. for each <n> in [1] { Merge the <all> with [<n>]. }";
  expect(await alertsIn(loop)).toEqual([]);
  expect(await alertsIn(`${loop} Log <all> to the <console>.`)).toEqual([
    "this change to <all> lasts only for one round of the loop",
  ]);
});

test.each([
  ["<x> from the <ship-repository> where <crew> > 1", true],
  ['<x> from the <ship-repository> where <flag> is "NO"', true],
  ["<x> from [{ crew: 2 }] where <crew> > 1", true],
  ["<x: List> from the <ship-repository> where <crew> > 1", false],
  ["<x> from the <ship-repository> where <crew> > 1 order by <crew>", false],
  ["<x> from the <ship-repository> where id = 1", false],
  ["<x> from the <ship-repository>", false],
])("the length of Retrieve the %s may count fields: %s", async (rest, mayCount) => {
  const statements = `Retrieve the ${rest}. Compute the <n: length> from <x>.`;
  expect((await problemsIn(start(statements))).includes("this would count its fields")).toBe(mayCount);
  // It is right whenever there are several, so a run does not mention it.
  expect(await alertsIn(statements)).toEqual([]);
});
