import { describe, expect, test } from "vitest";
import { MAX_CHAIN, MAX_WAITING } from "../../src/vm/index.ts";
import { BOTH_TIERS, run, start } from "../support/application.ts";

const NAP = "Sleep the <nap> for 1 millisecond.";

describe.each(BOTH_TIERS)("%s", (tier) => {
  const countdown = (from: number) =>
    run(
      start(
        `Emit a <Step: event> with { left: ${from} }. Log "done" to the <console>.`,
        `(Descend: Step Handler) { Emit a <Step: event> with { left: <event: left> - 1 } when <event: left> > 1. }`,
      ),
      { tier },
    );

  test("the longest chain ends well, and one more handler is too many", async () => {
    expect(await countdown(MAX_CHAIN)).toMatchObject({ stdout: "done\n", stderr: "", failed: false });
    const { stdout, stderr, failed } = await countdown(MAX_CHAIN + 1);
    expect(stderr).toContain(
      "more than 10000 handlers deep: (Descend: Step Handler) → (Descend: Step Handler)",
    );
    expect({ stdout, failed }).toEqual({ stdout: "", failed: true });
  });

  test.each([
    ["goes straight round", "Emit a <Ping: event>.", ""],
    ["emits twice", "Emit a <Ping: event>. Emit a <Ping: event>.", ""],
    ["fans out", "Emit a <Ping: event>.", "(Return: Pong Handler) { Emit a <Ping: event>. }"],
    ["waits and fans out", `${NAP} parallel for each <n> in [1, 2, 3] { Emit a <Ping: event>. }`, ""],
    [
      "waits in an action",
      "Application.Relay the <r> with {}.",
      "(Relay: Action) { parallel for each <n> in [1] { Emit a <Ping: event>. } }",
    ],
  ])("an endless chain that %s is one error that names the cycle", async (_name, statements, more) => {
    const { stderr, failed } = await run(
      start(
        "Emit a <Ping: event>.",
        `(Serve: Ping Handler) { Emit a <Pong: event>. }\n(Volley: Pong Handler) { ${statements} }\n${more}`,
      ),
      { tier },
    );
    expect(stderr.match(/^Cannot /gm)).toHaveLength(1);
    expect(stderr).toMatch(
      /without end, .*: \(Serve: Ping Handler\) → \((Volley|Return): Pong Handler\) → \(Serve: Ping Handler\)\n/,
    );
    expect(stderr.split("\n").length).toBeLessThan(15);
    expect(failed).toBe(true);
  });
});

test("an observer that feeds its own repository is stopped", async () => {
  const { stderr } = await run(
    start(
      "Store 1 into the <n-repository>.",
      "(Grow: n-repository Observer) { Store <event: newValue> + 1 into the <n-repository>. }",
    ),
  );
  expect(stderr).toContain("(Grow: n-repository Observer) → (Grow: n-repository Observer)");
});

test("a chain without a cycle may have any number of handlers waiting", async () => {
  const count = MAX_WAITING + 10;
  const ended = await run(
    start(
      `Compute the <dots> from "." * ${count - 1}. Split the <items> from <dots> by ".".
       parallel for each <item> in <items> with <concurrency: ${count}> { Emit a <Job: event>. }
       Log <metrics: totalSuccesses> to the <console>.`,
      `(Work: Job Handler) { ${NAP} }`,
    ),
  );
  expect(ended).toMatchObject({ stdout: `${count}\n`, stderr: "" });
});

test.each([
  [MAX_WAITING - 10, false],
  [MAX_WAITING + 10, true],
])("a chain that has gone round once, with %i handlers waiting: stopped is %s", async (count, stopped) => {
  const { failed, stderr } = await run(
    start(
      "Emit a <Job: event> with { first: true }.",
      `(Work: Job Handler) {
         when <event: first> {
           Compute the <dots> from "." * ${count - 1}. Split the <items> from <dots> by ".".
           parallel for each <item> at <n> in <items> with <concurrency: ${count}> {
             Emit a <Job: event> with { first: false, last: <n> == ${count - 1} }.
           }
         } otherwise {
           Store true into the <begun-repository> when <event: last>.
           while <begun-repository: count> == 0 { Sleep the <nap> for 0.5. }
         }
       }`,
    ),
  );
  expect([failed, stderr.includes("with more than 50000 handlers waiting")]).toEqual([stopped, stopped]);
});
