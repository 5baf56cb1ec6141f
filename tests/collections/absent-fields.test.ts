import { expect, test } from "vitest";
import { folderWith, run, start } from "../support/application.ts";

const CRATES = `Create the <crates> with [{ kilos: 30 }, { kilos: 5, fee: 2 }]. Create the <column> with "kilso".`;

async function warningsOf(statement: string) {
  const { stdout, stderr } = await run(
    start(`${CRATES} for <round> from 0 to 2 { ${statement} } Log "done" to the <console>.`),
  );
  expect(stdout).toBe("done\n");
  return stderr;
}

test.each([
  "Sort the <x> from <crates> by <fee>, <kilso> descending.",
  "Sort the <x> from <crates> by <column>.",
  "Sort the <x: kilso> for <crates>.",
  "Fetch the <x> from <crates> order by <kilso>.",
  'Group the <x> from <crates> by "kilso".',
  "Group the <x: kilso> from <crates>.",
  "Distinct the <x> from <crates> by <kilso>.",
  "Sum the <x> from <crates> by <kilso>.",
  "Reduce the <x> from <crates> with avg(<kilso>).",
  "Reduce the <x: sum> from <crates: kilso>.",
  "Map the <x: kilso> from <crates>.",
  "Map the <x> from <crates> with <kilso>.",
  "Filter the <x> from <crates> where <fee> > 1 or <kilso> > 10.",
])("%s warns once, and goes on", async (statement) => {
  expect(await warningsOf(statement)).toMatch(
    /^warning: in Application-Start, \w+ <x.*> reads the field "kilso", which no element has; did you mean "kilos"\?\n$/,
  );
});

test("a key that is like no field warns too", async () => {
  expect(await warningsOf("Sum the <x> from <crates> by <weight>.")).toBe(
    'warning: in Application-Start, Sum <x> reads the field "weight", which no element has\n',
  );
});

test.each([
  "Sum the <x> from <crates> by <fee>.",
  "Sum the <x> from [] by <kilso>.",
  "Sort the <x> from [2, 1] by <n>.",
  "Map the <x> from <crates: 0-1>.",
  "Filter the <x> from <crates> where <spoilt> is true.",
  'Create the <kilos> with "many". Sort the <x> from <crates> by <kilos>.',
])("%s does not warn", async (statement) => {
  expect(await warningsOf(statement)).toBe("");
});

test("a stream warns at its end, unless a late element has the field", async () => {
  const folder = folderWith({ "crates.jsonl": `${'{"kilos":1}\n'.repeat(20_000)}{"fee":2}\n` });
  const { stdout, stderr } = await run(
    start(`Stream the <rows> from "${folder}/crates.jsonl".
      Sum the <fees> from <rows> by <fee>.
      Sum the <load> from <rows> by <kilso>.
      Log [<fees>, <load>] to the <console>.`),
  );
  expect(stdout).toBe("[2.00, 0.00]\n");
  expect(stderr).toMatch(/^warning: [^\n]*Sum <load> reads the field "kilso"[^\n]*\n$/);
});

test.each(["Group", "Sort", "Sum"])("%s warns once of a part that the field lacks", async (verb) => {
  const loans = '[{ due: "2031-01-04" }, { due: "2031-02-04" }]';
  expect(await warningsOf(`${verb} the <x> from ${loans} by <due: month>.`)).toBe(
    `warning: in Application-Start, ${verb} <x> reads <due: month>, which no element has; <due> is of type String\n`,
  );
  expect(await warningsOf(`${verb} the <x> from [{ due: {} }, { due: <now> }] by <due: month>.`)).toBe("");
});

test("a stream warns of such a part at its end", async () => {
  const folder = folderWith({ "loans.csv": "due\n2031-01-04\n" });
  const { stderr } = await run(
    start(`Stream the <rows> from "${folder}/loans.csv". Group the <x> from <rows> by <due: month>.`),
  );
  expect(stderr).toContain("Group <x> reads <due: month>, which no element has");
});
