import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { MAX_OUTPUT_BYTES } from "../../src/stdlib/process/children.ts";
import { holdClock, reached, releaseClock } from "../limits/held-clock.ts";
import { folderWith, run, start } from "../support/application.ts";
import { aroInTerminal } from "../support/terminal.ts";

afterEach(releaseClock);

const AWAIT_GO = "until [ -e go ]; do sleep 0.01; done";

/** Runs a command under a held clock. It makes files to say where it is, and waits for the file "go". */
function held(command: string, timeout: number) {
  const workingDirectory = folderWith();
  holdClock();
  const options = JSON.stringify({ command, workingDirectory, timeout, captureStderr: false });
  const ended = run(start(`Exec the <r> with ${options}. Log "[\${r.output}]" to the <console>.`));
  return {
    reaches: (name: string) => reached(() => existsSync(join(workingDirectory, name))),
    async outputAfter(ms: number, isOver: boolean) {
      vi.advanceTimersByTime(ms);
      if (!isOver) writeFileSync(join(workingDirectory, "go"), "");
      if (!isOver) await reached(() => existsSync(join(workingDirectory, "done")));
      vi.useRealTimers();
      return (await ended).stdout;
    },
  };
}

test.each([
  [999, "[tidied]\n"],
  [1000, "[]\n"],
])("a command that takes %i ms to end when it is told to gives %j", async (ms, output) => {
  const command = held(
    `trap 'touch told; ${AWAIT_GO}; echo tidied; touch done; exit' TERM; touch begun; ${AWAIT_GO}`,
    50,
  );
  await command.reaches("begun");
  vi.advanceTimersByTime(50);
  await command.reaches("told");
  expect(await command.outputAfter(ms, ms === 1000)).toBe(output);
});

test.each([
  [99, "[late]\n"],
  [100, "[]\n"],
])("what a command's background process prints %i ms after its end gives %j", async (ms, output) => {
  const command = held(`(${AWAIT_GO}; echo late; touch done) &`, 0);
  await reached(() => vi.getTimerCount() > 0);
  expect(await command.outputAfter(ms, ms === 100)).toBe(output);
});

test.each([
  [MAX_OUTPUT_BYTES, "a"],
  [MAX_OUTPUT_BYTES + 1, "z"],
])("of %i bytes that a user has watched, the first letter kept is %j", async (bytes, output) => {
  // A terminal ignores NUL characters.
  const command = `printf a; head -c ${bytes - 2} /dev/zero; printf z`;
  const main = `Exec the <r> with { command: "${command}", tty: true }.
    if <r.output> matches /^a/ then { Log " kept a" to the <console>. } else { Log " kept z" to the <console>. }`;
  const terminal = aroInTerminal(["run", folderWith(start(main))]);
  expect([await terminal.exited, terminal.screen()]).toEqual([0, `az kept ${output}`]);
});
