import { constants } from "node:buffer";
import { afterEach, expect, test, vi } from "vitest";
import { DEFAULT_CONCURRENCY } from "../../src/vm/engine/iteration.ts";
import { additionsTo, GRACE_MS, MAX_LIST_LENGTH, type Value } from "../../src/vm/index.ts";
import { BOTH_TIERS, folderWith, imageOf, launch, run, start } from "../support/application.ts";
import { aro, spawnAro } from "../support/command.ts";
import { holdClock, reached, releaseClock } from "./held-clock.ts";

afterEach(releaseClock);

test.each(BOTH_TIERS)("500 operators and 500 cases compile and run, %s", (tier) => {
  const cases = Array.from(
    { length: 500 },
    (_, n) => `case ${n + 2} { Log "case ${n + 2}" to the <console>. }`,
  );
  const source = start(
    `Compute the <sum> from <parameter: n>${" + <parameter: n>".repeat(500)}.\nmatch <sum> {\n${cases.join("\n")}\n}`,
  );
  expect(aro(["run", folderWith(source), "--n", "1"], { env: { ARO_TIER: tier } })).toEqual({
    status: 0,
    stdout: "case 501\n",
    stderr: "",
  });
});

test("a list grows to its limit and no further", () => {
  const nearlyFull = { length: MAX_LIST_LENGTH - 1 } as unknown as Value[];
  expect(additionsTo(nearlyFull, [1])).toEqual([1]);
  expect(() => additionsTo(nearlyFull, [1, 2])).toThrow("at most 50,000,000 elements");
});

test("a text grows to Node's limit, and then its statement fails", async () => {
  const { stdout, stderr } = await run(
    start(
      `Compute the <full> from "x" * ${constants.MAX_STRING_LENGTH}. Log "fits" to the <console>. Compute the <over> from <full> ++ "x".`,
    ),
  );
  expect(stdout).toBe("fits\n");
  expect(stderr).toContain("the result is too large to hold in memory");
});

test("a parallel loop starts 64 rounds before one must end", async () => {
  const items = JSON.stringify(Array.from({ length: DEFAULT_CONCURRENCY + 1 }, (_, n) => n));
  const { stdout } = await run(
    start(
      `parallel for each <n> in ${items} { Log "in" to the <console>. Sleep for 1 ms. Log "out" to the <console>. }`,
    ),
  );
  expect(stdout.split("\n").indexOf("out")).toBe(64);
});

test.each([
  [GRACE_MS - 500, "begun\nfinished\n"],
  [GRACE_MS + 500, "begun\n"],
])("after a stop, work that needs %i ms more prints %j", async (ms, stdout) => {
  const image = await imageOf(
    start(
      "Keepalive the <application> for the <events>.",
      `(Slow: Plain) { Log "begun" to the <console>. Sleep for ${ms} ms. Log "finished" to the <console>. }`,
    ),
  );
  holdClock("setInterval", "clearInterval", "Date");
  const { runtime, stop } = await launch(image, { flags: { keepAlive: true } });
  await reached(() => runtime.lifecycle.waiting);
  const slow = runtime.featureSets[1];
  void Promise.resolve(slow.run(slow.newTask(), [])).catch(() => undefined);
  const ended = stop();
  await vi.advanceTimersByTimeAsync(GRACE_MS + 1000);
  expect((await ended).stdout).toBe(stdout);
});

test("a second signal does not wait", async () => {
  const end = '(Application-End: Success) { Log "ending" to the <console>. Sleep for 1 hour. }';
  const app = spawnAro([
    "run",
    folderWith(start('Log "up" to the <console>. Keepalive the <application> for the <events>.', end)),
    "--keep-alive",
  ]);
  await app.waitFor("up");
  app.child.kill("SIGTERM");
  await app.waitFor("ending");
  app.child.kill("SIGTERM");
  expect(await app.exited).toBe(143);
});
