/** Random programs must print the same, and fail the same, unoptimised and optimised, on every tier. */
import { resolve } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { library } from "../../src/stdlib/index.ts";
import { type Tier, TIERS } from "../../src/vm/engine/routine.ts";
import { type Image, link, runApplication } from "../../src/vm/index.ts";
import { capturedOutput, imageAt } from "../support/application.ts";
import { hotLoops } from "../support/random-loops.ts";
import { programs } from "../support/random-programs.ts";

/** Unlike `launch`, this keeps nothing until the test ends, so a wide run needs no more memory. */
async function outputOf(image: Image, tier: Tier) {
  const { printed, output } = capturedOutput();
  await runApplication(await link(image, library, { output, tier }));
  return printed.stdout + printed.stderr;
}

/** The clock leaps whenever it has been read a few times, so that the task keeps making way for the event loop. */
async function hurriedOutputOf(image: Image, tier: Tier) {
  const { now } = Date;
  let readings = 0;
  Date.now = () => 1 + 100 * Math.floor(readings++ / 5);
  return outputOf(image, tier).finally(() => (Date.now = now));
}

/** What each way of running the program prints, by its name. */
async function outputsOf(source: string) {
  const path = resolve("/nowhere/random.aro");
  const overlay = new Map([[path, source]]);
  const plain = await imageAt(path, { overlay, optimise: false });
  const optimised = await imageAt(path, { overlay });
  const outputs = new Map<string, string>();
  for (const tier of TIERS) {
    outputs.set(tier, await outputOf(plain, tier));
    outputs.set(`${tier}, optimised`, await outputOf(optimised, tier));
  }
  outputs.set("translated, hurried", await hurriedOutputOf(plain, "translated"));
  outputs.set("auto, optimised, hurried", await hurriedOutputOf(optimised, "auto"));
  return outputs;
}

test.each([
  { kind: "short programs", sources: programs, runs: 150 },
  { kind: "hot loops", sources: hotLoops, runs: 40 },
])(
  "the optimiser and the tiers agree on $kind",
  async ({ sources, runs }) => {
    const seed = Number(process.env.ARO_TEST_SEED ?? 20_261_220);
    const numRuns = Number(process.env.ARO_TEST_RUNS ?? runs);
    let finished = 0;
    await fc.assert(
      fc.asyncProperty(sources, async (source) => {
        const outputs = await outputsOf(source);
        const plain = outputs.get("interpreter")!;
        if (plain.endsWith("done\n")) finished++;
        for (const [name, output] of outputs) expect(output, name).toBe(plain);
      }),
      { seed, numRuns },
    );
    expect(finished).toBeGreaterThan(numRuns / 10);
  },
  600_000,
);
