import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Bus } from "../../src/stdlib/events/bus.ts";
import { float, recordOf } from "../../src/vm/index.ts";
import { folderWith, imageOf, launch, run, start } from "../support/application.ts";
import { aro } from "../support/command.ts";
import { eventually } from "../support/loopback.ts";

const HANDLERS = `
  (Weigh: Landed Handler) { Log "\${<event: kilos>} kg" to the <console>. Emit a <Weighed: event>. }
  (Stamp: Weighed Handler) { Log "stamped" to the <console>. }`;
const APPLICATION = start(
  "Emit a <Landed: event> with { kilos: 1 }. Keepalive the <application> for the <events>.",
  HANDLERS,
);

async function recorded() {
  const file = join(folderWith(), "events.json");
  const { runtime, stop } = await launch(await imageOf(APPLICATION), {
    flags: { record: file, keepAlive: true },
  });
  await runtime.service(Bus).raise("Landed", recordOf({ kilos: float(2) }));
  // The file is whole while the application still runs.
  await eventually(() => expect(JSON.parse(readFileSync(file, "utf8")).events).toHaveLength(4));
  return { file, stdout: (await stop()).stdout };
}

test("a replay does again what was done, with the same types, and nothing twice", async () => {
  const { file, stdout } = await recorded();
  expect(stdout).toBe("1 kg\nstamped\n2.0 kg\nstamped\n");
  expect(await run(APPLICATION, { flags: { replay: file } })).toMatchObject({
    stdout,
    stderr: "Replaying 1 of 4 recorded events; the application raises the others itself.\n",
  });
  expect((await run(start("", HANDLERS), { flags: { replay: file } })).stdout).toBe(stdout);
});

test('an event that is recorded under the type "domain" is replayed by its own name', async () => {
  const payload = JSON.stringify({ domainEventType: "Docked", data: { berth: 4 } });
  const folder = folderWith({ "old.json": JSON.stringify({ events: [{ eventType: "domain", payload }] }) });
  const program = start("", "(Note: Docked Handler) { Log <event: berth> to the <console>. }");
  expect((await run(program, { flags: { replay: `${folder}/old.json` } })).stdout).toBe("4\n");
});

test.each([
  [["--replay", "absent.json"], "cannot replay absent.json: no such file or directory"],
  [["--replay", "main.aro"], "cannot replay main.aro: not valid JSON"],
  [["--replay", "odd.json"], 'cannot replay odd.json: event 1 lacks an "eventType"'],
  [
    ["--record", "absent/events.json"],
    "cannot record events in absent/events.json: no such file or directory",
  ],
])("%j fails before the application starts", (flags, message) => {
  const cwd = folderWith({ "main.aro": APPLICATION, "odd.json": '{"events":[{}]}' });
  const { status, stdout, stderr } = aro(["run", ".", ...flags], { cwd });
  expect(stderr).toContain(message);
  expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
});

test.each(["record", "replay"])(
  "--%s says so where there are no events, unless it is a parameter",
  (flag) => {
    const runOf = (value: string) =>
      aro(["run", ".", `--${flag}`, "a.json"], { cwd: folderWith(start(`Log ${value} to the <console>.`)) });
    expect(runOf('"done"')).toEqual({
      status: 0,
      stdout: "done\n",
      stderr: `warning: --${flag} is ignored, since the application neither emits nor handles events of its own\n`,
    });
    expect(runOf(`<parameter: ${flag}>`)).toEqual({ status: 0, stdout: "a.json\n", stderr: "" });
  },
);
