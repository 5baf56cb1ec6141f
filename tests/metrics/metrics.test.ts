import { expect, test } from "vitest";
import { run, start } from "../support/application.ts";

async function printed(expression: string) {
  const { stdout } = await run(
    start(
      `for <n> from 0 to 1000 { Emit a <Tick: event> with { n: <n> }. }\nLog ${expression} to the <console>.`,
      `(Count "Odd": Tick Handler) { Throw a <Bad: error> for the <n> when <event: n> == 500. }
       (Idle: Never Handler) {}`,
    ),
  );
  return stdout;
}

test("every format counts each run, and leaves out what never ran", async () => {
  const plain = await printed("<metrics>");
  expect(plain).toContain("Feature Set Metrics (1001 total executions");
  expect(plain).toContain("(Tick Handler)\n  Executions: 1000 (success: 999, failed: 1)\n");
  expect(plain).not.toContain("Idle");
  expect(await printed("<metrics: short>")).toMatch(
    /^metrics: 1001 executions, 2 featuresets, avg=[\d.]+ms, .*\n$/,
  );
  expect(await printed("<metrics: table>")).toMatch(/\| TOTAL +\| +1001 \| +999 \| +1 \|/);
  expect(await printed("<metrics: totalFailures>")).toBe("1\n");
});

test("the Prometheus format has only well-formed lines, with labels escaped", async () => {
  const text = await printed("<metrics: prometheus>");
  expect(text).toContain(
    'aro_featureset_failures_total{featureset="Count \\"Odd\\"",activity="Tick Handler"} 1\n',
  );
  for (const line of text.split("\n"))
    expect(line).toMatch(/^(|# (HELP|TYPE) aro_\w+ .+|aro_\w+(\{.*\})? [\d.]+)$/);
});

test("an unknown format fails, and a variable hides <metrics>", async () => {
  expect((await run(start("Log <metrics: csv> to the <console>."))).stderr).toContain(
    'no "csv"; they have plain, short',
  );
  const own = await run(
    start("Create the <metrics> with { short: 1 }. Log <metrics: short> to the <console>."),
  );
  expect(own.stdout).toBe("1\n");
});

test("<system> gives the machine's load in percent", async () => {
  const { stdout } = await run(
    start(`Retrieve the <load> from the <system>. Retrieve the <disk> from the <system: disk>.
           Log [<load: cpu>, <load: memory.percent>, <disk: percent>] to the <console>.`),
  );
  expect(stdout).toMatch(/^\[(100|\d\d?), (100|\d\d?), (100|\d\d?)\]\n$/);
});
