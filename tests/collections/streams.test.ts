import { expect, test } from "vitest";
import { compile } from "../../src/compiler/index.ts";
import { allDomains, library } from "../../src/stdlib/index.ts";
import {
  type Domain,
  link,
  recordOf,
  runApplication,
  Stream,
  type Value,
  whenCollected,
} from "../../src/vm/index.ts";
import { folderWith, problemsIn, start } from "../support/application.ts";

/** Runs statements on `<rows>`, a stream of the records { n: 0 } to { n: 29 } in ten batches, and counts those read. */
async function onStream(statements: string) {
  let batchesRead = 0;
  const rows = new Stream(async function* () {
    for (let n = 0; n < 30; n += 3) {
      batchesRead++;
      yield await Promise.resolve([n, n + 1, n + 2].map((each) => recordOf({ n: each })));
    }
  });
  const collect = {
    name: "fixture.collect",
    run: (_task: unknown, value: Value) => whenCollected(value, (whole) => whole),
  };
  const fixture: Domain = {
    operations: [collect],
    name: "fixture",
    objects: [
      {
        name: "fixture.rows",
        nouns: ["rows"],
        summary: "",
        example: "",
        run: () => rows,
        collectedBy: collect,
      },
    ],
  };
  const source = start(`Create the <all> with <rows>.\n${statements}\nLog "\${answer}" to the <console>.`);
  const { image } = await compile(folderWith(source), [...(await allDomains()), fixture]);
  let printed = "";
  const write = (text: string) => void (printed += text);
  const output = { write, writeError: write, flush() {}, isTerminal: false };
  await runApplication(
    await link(image!, { ...library, fixture: () => Promise.resolve(fixture) }, { output }),
  );
  return [printed.trim(), batchesRead];
}

test.each([
  [
    "Filter the <a> from <all> where <n> > 3. Map the <b> from <a> with <n> * 2. Create the <answer> with 0.",
    "0",
    0,
  ],
  [
    "Filter the <a> from <all> where <n> > 3. Map the <b> from <a> with <n> * 2. Take the <answer> from <b> with 3.",
    "[8, 10, 12]",
    3,
  ],
  ["Reduce the <answer> from <all> where <n> < 10 with sum(<n>).", "45.0", 10],
  ["Reduce the <answer: max> from <all: n>.", "29.0", 10],
  ["Skip the <a> from <all> with 7. First the <answer> from <a> by <n>.", "7", 3],
  ["Fetch the <a> from <all> limit 2 offset 5. Map the <answer: n> from <a>.", "[5, 6]", 3],
  ["Any the <answer> from <all> where <n> is 4.", "true", 2],
  ["Sort the <a> from <all> by <n> descending limit 2. Map the <answer: n> from <a>.", "[29, 28]", 10],
  ["Group the <a> from <all> by <n> % 2 == 0. Count the <answer> from <a: true>.", "15", 10],
  ["Map the <a> from <all> with <n> / 10. Distinct the <b> from <a>. Join the <answer> from <b>.", "012", 10],
  [
    "Create the <a> with [0]. Merge the <a> with <all>. Merge the <b: all> with <a>. Count the <answer> from <b>.",
    "61",
    10,
  ],
  ["Compute the <answer: intersect> from [{ n: 2 }, { n: 40 }] with <all>.", '[["n": 2]]', 10],
])("%s", async (statements, answer, batchesRead) => {
  expect(await onStream(statements)).toEqual([answer, batchesRead]);
});

test.each([
  ["Reduce the <x> from [1] with summ().", "did you mean sum(…)?"],
  ["Reduce the <x> from [1] with sum(<a>, <b>).", "an aggregate takes one field or expression"],
  ["Group the <x> from [1].", 'Group needs a "by" clause'],
  ["Group the <x> from [1] by <a>, <b>.", "Group takes one key"],
  ["Merge the <x: base> with [1].", "nothing binds <base>"],
])("%s is refused when it is compiled", async (statement, problem) => {
  expect(await problemsIn(start(statement))).toContain(problem);
});
