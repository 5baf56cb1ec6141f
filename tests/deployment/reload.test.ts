import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { spawn } from "node-pty";
import { expect, onTestFinished, test } from "vitest";
import { writeImage } from "../../src/vm/bytecode/image-writer.ts";
import { folderWith, imageOf, start } from "../support/application.ts";
import { ARO, spawnAro } from "../support/command.ts";
import { dial, eventually } from "../support/loopback.ts";
import { FAILS, load, post, serve, SERVES, serviceImage } from "./service.ts";

function replace(path: string, bytes: Uint8Array) {
  writeFileSync(`${path}.new`, bytes);
  renameSync(`${path}.new`, path);
}

test.each([
  ["one process", () => []],
  ["two workers", (folder: string) => ["--workers", "2", "--data", join(folder, "data.db")]],
])("ten releases under load drop no request and lose no record: %s", async (_name, flagsFor) => {
  const folder = folderWith({ "app.aroc": await serviceImage(0) });
  const flags = flagsFor(folder);
  const processes = flags.length > 0 ? 2 : 1;
  const server = await serve(join(folder, "app.aroc"), ...flags);
  const times = (words: string) => server.printed.stdout.split(words).length - 1;
  await eventually(() => expect(times("Listening")).toBe(processes));
  const { tally, stop } = load(server.url);
  for (let version = 1; version <= 10; version++) {
    replace(join(folder, "app.aroc"), await serviceImage(version));
    server.child.kill("SIGHUP");
    await eventually(() => expect(times("Reloaded")).toBe(version * processes));
    expect(await post(`${server.url}/pass`)).toEqual({ version });
    await eventually(() => expect(tally.versions).toContain(version));
  }
  await stop();
  expect(tally.failures).toEqual([]);
  expect(await post(`${server.url}/count`)).toEqual({ count: tally.answered + 10 });
  server.child.kill("SIGTERM");
  expect(await server.exited).toBe(0);
  expect(server.printed.stderr).toBe("");
});

test("a broken release leaves the old one serving, and a good one can follow", async () => {
  const path = join(folderWith({ "app.aroc": await serviceImage(1) }), "app.aroc");
  const server = await serve(path, "--allow", "listen");
  const { tally, stop } = load(server.url);
  const broken: [Uint8Array, string][] = [
    [(await serviceImage(2)).subarray(0, 99), "the image is cut off"],
    [await serviceImage(3, FAILS), "the gate is jammed"],
    [await serviceImage(4, `Exec the <x> with "true". ${SERVES}`), "needs more than --allow"],
    [writeImage(await imageOf(start('Log "only this" to the <console>.'))), "it ended instead of waiting"],
    [
      writeImage(await imageOf(start("Keepalive the <application> for the <events>."))),
      "it ended instead of waiting",
    ],
  ];
  for (const [bytes, reason] of broken) {
    server.printed.stderr = "";
    replace(path, bytes);
    server.child.kill("SIGHUP");
    await eventually(() =>
      expect(server.printed.stderr).toContain("was not reloaded, and the old image stays"),
    );
    expect(server.printed.stderr).toContain(reason);
    expect(await post(`${server.url}/pass`)).toEqual({ version: 1 });
  }
  replace(path, await serviceImage(5));
  server.child.kill("SIGHUP");
  await eventually(() => expect(tally.versions).toContain(5));
  await stop();
  expect([tally.failures, [...tally.versions]]).toEqual([[], [1, 5]]);
});

test("the old image serves while the new one starts, and SIGTERM then ends both", async () => {
  const path = join(folderWith({ "app.aroc": await serviceImage(1) }), "app.aroc");
  const server = await serve(path);
  const slow =
    'Start the <http-server> with <contract>. Log "warming" to the <console>. Sleep the <nap> for 1 hour.';
  replace(path, await serviceImage(2, slow));
  server.child.kill("SIGHUP");
  await server.waitFor("warming");
  expect(await post(`${server.url}/pass`)).toEqual({ version: 1 });
  server.child.kill("SIGTERM");
  expect(await server.exited).toBe(0);
});

test("a TCP server keeps its port, and the old image's Application-End runs", async () => {
  const version = async (word: string) =>
    writeImage(
      await imageOf(
        start(
          `Start the <socket-server> with { port: 0 }. Log "port \${<socket-server: port>}" to the <console>.
          Keepalive the <application> for the <events>.`,
          `(Data Received: Socket Event Handler) { Send "${word}" to the <event: connection>. }
          (Application-End: Success) { Log "${word} ends: \${<shutdown: reason>}" to the <console>. }`,
        ),
      ),
    );
  const path = join(folderWith({ "app.aroc": await version("old") }), "app.aroc");
  const server = spawnAro(["vm", path, "--host", "127.0.0.1"]);
  const port = await eventually(() => Number(/port (\d+)/.exec(server.printed.stdout)![1]));
  replace(path, await version("new"));
  server.child.kill("SIGHUP");
  await server.waitFor("old ends: SIGHUP");
  const client = await dial(port);
  client.socket.write("?");
  await eventually(() => expect(client.text()).toBe("new"));
});

test("SIGHUP from a terminal that is gone ends the application", async () => {
  const program = start('Log "waiting" to the <console>. Keepalive the <application> for the <events>.');
  const path = join(folderWith({ "app.aroc": writeImage(await imageOf(program)) }), "app.aroc");
  const terminal = spawn(process.execPath, [ARO, "vm", path], {});
  let [printed, ended] = ["", false];
  terminal.onData((data) => (printed += data));
  terminal.onExit(() => (ended = true));
  onTestFinished(() => void (ended || terminal.kill("SIGKILL")));
  await eventually(() => expect(printed).toContain("waiting"));
  terminal.kill("SIGHUP");
  await eventually(() => expect(printed).toContain("Reloaded"));
  (terminal as typeof terminal & { destroy(): void }).destroy();
  await eventually(() => expect(ended).toBe(true));
});
