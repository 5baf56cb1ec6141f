/** Random programs must print the same, and fail the same, unoptimised and optimised, on both tiers. */
import { resolve } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { imageAt, launch } from "../support/application.ts";
import { programs } from "../support/random-programs.ts";

async function results(source: string) {
  const path = resolve("/nowhere/random.aro");
  const overlay = new Map([[path, source]]);
  const all = [];
  for (const optimise of [false, true]) {
    const image = await imageAt(path, { overlay, optimise });
    for (const tier of ["interpreter", "translated"] as const) {
      const { stdout, stderr } = await (await launch(image, { tier })).ended;
      all.push(stdout + stderr);
    }
  }
  return all;
}

test("the optimiser and both tiers agree", async () => {
  const seed = Number(process.env.ARO_TEST_SEED ?? 20_261_220);
  const numRuns = Number(process.env.ARO_TEST_RUNS ?? 150);
  let finished = 0;
  await fc.assert(
    fc.asyncProperty(programs, async (source) => {
      const [plain, ...others] = await results(source);
      if (plain.endsWith("done\n")) finished++;
      for (const other of others) expect(other).toBe(plain);
    }),
    { seed, numRuns },
  );
  expect(finished).toBeGreaterThan(numRuns / 10);
}, 600_000);
