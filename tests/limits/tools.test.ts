/** Those limits of the tools and of releases that are not tested beside their commands. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { createServer, Socket } from "node:net";
import { join } from "node:path";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { buildFailed, type Job, runTool } from "../../src/stdlib/plugins/compile/job.ts";
import type { Value } from "../../src/vm/index.ts";
import { requestReload } from "../../tools/aro/releases/control.ts";
import { ReleaseDirectory } from "../../tools/aro/releases/directory.ts";
import { spreadLiteral } from "../../tools/prompt/literal.ts";
import { stopWatched } from "../../tools/watch/watched.ts";
import { folderWith, start } from "../support/application.ts";
import { aro } from "../support/command.ts";
import { aroInTerminal, KEYS } from "../support/terminal.ts";
import { holdClock, releaseClock } from "./held-clock.ts";

afterEach(releaseClock);

test("--watch kills a version that has not shut down after 21 s", async () => {
  const child = spawn(process.execPath, ["-e", "setInterval(() => {}, 1000)"], {
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  await once(child, "spawn");
  holdClock();
  const stopped = stopWatched(child);
  vi.advanceTimersByTime(20_999);
  expect(child.killed).toBe(false);
  vi.advanceTimersByTime(1);
  await stopped;
  expect(child.signalCode).toBe("SIGKILL");
});

test.each([
  [10, 1],
  [11, 2],
])("of %i releases, ten are kept", (count, oldest) => {
  const path = folderWith();
  mkdirSync(join(path, "releases"));
  const directory = new ReleaseDirectory(path);
  for (let release = 1; release <= count; release++) {
    directory.switchTo(directory.add(Buffer.from([release])));
    directory.prune();
  }
  expect(directory.releases.map((name) => parseInt(name))).toEqual(
    Array.from({ length: 10 }, (_, at) => oldest + at),
  );
});

test("aro ship waits 150 s for a server's verdict", async () => {
  const path = join(folderWith(), "server.sock");
  let answers = true;
  const server = createServer((socket) => answers && socket.end('{"serving": "abc"}')).listen(path);
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const waits = vi.spyOn(Socket.prototype, "setTimeout");
  expect(await requestReload(path)).toEqual({ serving: "abc" });

  answers = false;
  const verdict = requestReload(path);
  expect(waits.mock.lastCall![0]).toBe(150_000);
  (waits.mock.contexts.at(-1) as Socket).setTimeout(1);
  expect(await verdict).toEqual({ refusal: expect.stringContaining("it does not answer") });
});

test("frame reaches the feature sets that where leaves out", () => {
  const down = "(Down: Action takes <n>) {\nApplication.Down the <r> from <input: n> + 1.\n}";
  const folder = folderWith(start("Application.Down the <r> from 1.", down));
  const { stdout, stderr } = aro(["debug", folder, "-b", "Down if <input: n> == 60"], {
    input: "frame 60\nframe 61",
  });
  expect(stdout).toContain("Application-Start, at main.aro:2");
  expect(stderr).toContain("give a number from 0 to 60");
});

test("the REPL's history goes back 1,000 lines", async () => {
  const lines = Array.from({ length: 1000 }, (_, at) => `${at + 1}\n`).join("");
  const { type, waitFor } = aroInTerminal([
    "repl",
    "--history",
    join(folderWith({ history: lines }), "history"),
  ]);
  await waitFor(/aro>$/);
  type(KEYS.up.repeat(1000));
  await waitFor(/aro> 1$/);
  type(`000 + 1${KEYS.enter}`);
  await waitFor(/=> 1001\naro>$/);
  type(KEYS.up.repeat(1000));
  await waitFor(/aro> 2$/);
  type(`${KEYS.up}"end"`);
  await waitFor(/aro> "end"$/);
});

test.each([
  [8, true],
  [9, false],
])("a value nested %i deep is printed in full: %s", (depth, isWhole) => {
  const text = "x".repeat(300);
  const nested = Array.from({ length: depth }).reduce<Value>((inner) => [inner], text);
  expect(spreadLiteral(nested).includes(text)).toBe(isWhole);
});

test.each([30, 31])("of %i lines of a toolchain's errors, 30 are shown", (count) => {
  const lines = Array.from({ length: count }, (_, at) => `error ${at + 1}`);
  expect(buildFailed(["a warning", ...lines].join("\n")).hint).toBe(lines.slice(0, 30).join("\n"));
});

test("a toolchain may print 256 MiB", async () => {
  const print = (bytes: number) => runTool({ folder: "." } as Job, "head", ["-c", `${bytes}`, "/dev/zero"]);
  expect((await print(2 ** 28)).length).toBe(2 ** 28);
  await expect(print(2 ** 28 + 1)).rejects.toMatchObject({ hint: "head printed more than 256 MiB" });
});
