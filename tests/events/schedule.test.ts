import { expect, test } from "vitest";
import { imageOf, launch, problemsIn, run, start } from "../support/application.ts";
import { eventually } from "../support/loopback.ts";

test("ticks never overlap, and shutdown waits for the one under way", async () => {
  const { printed, stop } = await launch(
    await imageOf(
      start(
        "Schedule the <beat> with 2 milliseconds. Keepalive the <application> for the <events>.",
        `(Drum: beat Handler) { Log "(" to the <console>. Sleep the <rest> for 15 ms. Log ")" to the <console>. }
         (Application-End: Success) { Log "end" to the <console>. }`,
      ),
    ),
  );
  await eventually(() => expect(printed.stdout.length).toBeGreaterThan(12));
  expect((await stop()).stdout.replaceAll("\n", "")).toMatch(/^(\(\))+end$/);
});

test("a later schedule for an event replaces the earlier, however long it is", async () => {
  const ended = await run(
    start(
      `Schedule the <beat> with 1 millisecond. Schedule the <beat> with 10 weeks.
       Sleep the <rest> for 30 ms. Log <beat> to the <console>.`,
      `(Drum: beat Handler) { Log "too soon" to the <console>. }`,
    ),
  );
  expect(ended).toMatchObject({ stdout: "6048000\n", stderr: "" });
});

test.each([
  ['"often"', 'the interval must be a number, not the text "often"'],
  ["0", "the interval must be a millisecond or more"],
])("an interval of %s is refused", async (interval, cause) => {
  expect((await run(start(`Schedule the <beat> with ${interval}.`))).stderr).toContain(cause);
});

test.each([
  [start("", "(A: Beat Handler<loud>) {}"), '"loud" is not a state guard'],
  [start("", "(A: stage StateObserver<dry>) {}"), '"dry" is not a transition'],
  [start("Create the <pot> with {}. Accept the <transition: dry> on <pot: stage>."), "needs a transition"],
  [start('Emit "Beat".'), "Emit needs the event's <name>"],
])("mistakes are found when compiling: %#", async (source, message) => {
  expect(await problemsIn(source)).toContain(message);
});
