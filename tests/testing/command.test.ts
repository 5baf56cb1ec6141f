import { afterEach, expect, test, vi } from "vitest";
import { runTest } from "../../tools/aro/testing/run.ts";
import { holdClock, reached, releaseClock } from "../limits/held-clock.ts";
import { folderWith, imageOf, problemsIn, start } from "../support/application.ts";
import { aro } from "../support/command.ts";

afterEach(releaseClock);

const FERRY = start(
  'Log "started" to the <console>.',
  `(quote-fare: Fares) {
    Return a <BadRequest: status> for the <request> when <age> < 0.
    Return an <OK: status> with { fare: 6, class: "child" } when <age> < 12.
    Return an <OK: status> with { fare: 120 / (<age> - 99) * 0 + 12, class: "adult" }.
}
`,
);

function runTests(tests: string, ...flags: string[]) {
  const { status, stdout, stderr } = aro([
    "test",
    folderWith({ "main.aro": FERRY, "tests.aro": tests }),
    ...flags,
  ]);
  return { status, stdout: stdout.replace(/ \(<?\d+ms\)/g, ""), stderr };
}

const PASSING = `(children-pay-half: Fare Test) {
    Given the <age> with 9.
    When the <fare> from the <quote-fare>.
    Then the <fare> with 6.
    When the <quote> from the <quote-fare>.
    Then the <quote: class> with "child".
    Then the <quote: status> with "OK".
    Assert <quote: fare> < 7.
}
(refuses-the-unborn: Input Tests) {
    Given the <age> with -1.
    When the <reply> from the <quote-fare>.
    Then the <reply> with "BadRequest".
    Compute the <sum> from 0.1 + 0.2.
    Assert the <sum> for 0.3.
}
`;

test("passing tests exit 0, without running Application-Start", () => {
  expect(runTests(PASSING)).toEqual({
    status: 0,
    stderr: "",
    stdout: `=== ARO Test Results ===

  PASS  children-pay-half
  PASS  refuses-the-unborn

Total:  2
Passed: 2
Failed: 0

All tests passed!
`,
  });
});

test("a failure shows expected and actual beside the statement, and later tests still run", () => {
  const { status, stdout } = runTests(`(wrong: Fare Test) {
    Given the <age> with 30.
    When the <quote> from the <quote-fare>.
    Then the <quote> with { fare: 12, class: "child" }.
}
(broken: Fare Test) {
    Given the <age> with 99.
    When the <quote> from the <quote-fare>.
}
(secret: Fare Test) {
    Given the <password> with "hunter2".
    Then the <password> with "hunter3".
}
${PASSING}`);
  expect(status).toBe(1);
  expect(stdout).toContain(`  FAIL  wrong
        tests.aro:4:5
        Then the <quote> with { fare: 12, class: "child" }.
          expected: {"class":"child","fare":12}
          actual:   {"class":"adult","fare":12}
  ERROR broken
`);
  expect(stdout).toMatch(
    /cause: division by zero\n +at main.aro:7:5, in quote-fare\n +from tests.aro:8:5, in broken/,
  );
  expect(stdout).not.toContain("hunter");
  expect(stdout).toContain("Total:  5\nPassed: 2\nFailed: 2\nErrors: 1\n");
});

test("--filter looks at names and activities, and a filter that finds nothing fails", () => {
  expect(runTests(PASSING, "--filter", "HALF").stdout).toMatch(/children-pay-half\n\nTotal: {2}1/);
  expect(runTests(PASSING, "--filter", "input").stdout).toMatch(/refuses-the-unborn\n\nTotal: {2}1/);
  expect(runTests(PASSING, "--filter", "tide")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no test has "tide"'),
  });
  expect(aro(["test", folderWith(start(""))])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("has no tests"),
  });
});

test("a test that never ends is stopped", () => {
  const { status, stdout } = runTests(
    `(spins: Time Test) { while true { Create the <_n> with 1. } }
(waits: Time Test) { Sleep the <rest> for 1 hour. }
${PASSING}`,
    "--timeout",
    "0.2",
  );
  expect(status).toBe(1);
  expect(stdout.match(/did not end within 0.2 s/g)).toHaveLength(2);
});

test.each([
  [59, undefined],
  [61, "the test did not end within 60 s; --timeout allows it longer"],
])("with the usual limit, a test that takes %i s", async (seconds, message) => {
  const usual = Number(/default: (\d+)/.exec(aro(["test", "--help"]).stdout)![1]);
  const image = await imageOf(start("", `(slow: Time Test) { Sleep for ${seconds} seconds. }`), {
    tests: true,
  });
  holdClock();
  const result = runTest(image, image.featureSets[1], usual);
  await reached(() => vi.getTimerCount() >= 2);
  await vi.advanceTimersByTimeAsync(62_000);
  expect(((await result).error as Error | undefined)?.message).toBe(message);
});

test("--timeout goes up to a day", () => {
  expect(runTests(PASSING, "--timeout", "86400").status).toBe(0);
  expect(runTests(PASSING, "--timeout", "86401").stderr).toContain("at most 86400");
});

test("images leave tests out", async () => {
  const image = await imageOf({ "main.aro": FERRY, "tests.aro": PASSING });
  expect(image.featureSets.map(({ name }) => name)).toEqual(["Application-Start", "quote-fare"]);
  expect(JSON.stringify(image)).not.toMatch(/testing\.|children-pay-half/);
});

test("When suggests the feature set that was meant", async () => {
  const tests = "(typo: Fare Test) { Given the <age> with 1. When the <x> from the <quote-far>. }";
  expect(await problemsIn({ "main.aro": FERRY, "tests.aro": tests })).toContain('did you mean "quote-fare"?');
});
