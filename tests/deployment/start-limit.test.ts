import { afterEach, expect, test, vi } from "vitest";
import { library } from "../../src/stdlib/index.ts";
import { link, runApplication } from "../../src/vm/index.ts";
import { Succession } from "../../tools/aro/releases/succession.ts";
import { START_SECONDS, swap } from "../../tools/aro/releases/swap.ts";
import { imageOf, start } from "../support/application.ts";

afterEach(() => void vi.useRealTimers());

test.each([
  [START_SECONDS - 1, "Reloaded app.aroc"],
  [START_SECONDS + 1, `did not reach Keepalive or its end in ${START_SECONDS} s`],
])("an image that takes %d s to start", async (seconds, verdict) => {
  const waits = "Keepalive the <application> for the <events>.";
  const first = await imageOf(start(waits));
  const image = await imageOf(
    start(`Log "warming" to the <console>. Sleep the <nap> for ${seconds} seconds. ${waits}`),
  );
  let hear!: () => void;
  const warming = new Promise<void>((resolve) => (hear = resolve));
  let printed = "";
  const write = (text: string) => {
    printed += text;
    hear();
  };
  const output = { write, writeError: write, flush() {}, isTerminal: true };
  const succession = new Succession({
    link: (next, predecessor) => link(next, library, { output, predecessor }),
    run: runApplication,
  });
  const ended = succession.run(first);
  await vi.waitFor(() => expect(succession.current?.runtime.lifecycle.waiting).toBe(true));

  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  const read = () => Promise.resolve({ image, bytes: Buffer.alloc(0) });
  const swapped = swap(succession, { path: "app.aroc", read }).catch(() => undefined);
  await warming;
  await vi.advanceTimersByTimeAsync(2 * START_SECONDS * 1000);
  await swapped;
  expect(printed).toContain(verdict);
  succession.stop("the test ended");
  expect((await ended).runtime.image).toBe(seconds < START_SECONDS ? image : first);
});
