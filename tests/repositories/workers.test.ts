import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { api } from "../http/serve.ts";
import { folderWith, start } from "../support/application.ts";
import { aro } from "../support/command.ts";
import { eventually } from "../support/loopback.ts";
import { imageFile, LEDGER, replica } from "./ledger.ts";

const HELLO = { "GET /": { does: `Return an <OK: status> with { tea: <tea-repository: first> }.` } };
const TEAS = { files: { "teas.store": "[sencha]" } };
const route = (does: string, source = "") => api({ "GET /": { does } }, { source });

test.each([
  [start(""), [], "this application serves no HTTP"],
  [api(LEDGER), [], "each worker would have its own <entry-repository>; add --data"],
  [api(HELLO, { start: "Schedule the <beat> with 1." }), [], "each worker would raise every scheduled event"],
  [route('Broadcast "hi" to the <websocket>.'), ["--data", "app.db"], "the clients of one worker only"],
  [route("Configure the <shop: open> with true."), [], "op0 would change a setting in one worker only"],
  [
    route(
      "Create the <n> with 1. Publish as <last> <n>.",
      "(Tell: Asked Handler) { Log <last> to the <console>. }",
    ),
    [],
    "op0 would publish <last> in one worker only",
  ],
])("workers are refused where state would be split: %#", (files, flags, reason) => {
  const { status, stderr } = aro(["run", ".", "--workers", "2", "--port", "0", ...flags], {
    cwd: folderWith(files),
  });
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining(reason) });
});

test.each(["0", "257", "many"])("--workers %s is wrong usage", (count) => {
  expect(aro(["run", folderWith(start("")), "--workers", count]).status).toBe(2);
});

test("an application that cannot start says so once", () => {
  const cwd = folderWith(api(HELLO, { start: 'Throw a <Bad: error> with "no tea".' }));
  const { status, stderr } = aro(["run", ".", "--workers", "256", "--port", "0"], { cwd });
  expect({ status, times: stderr.match(/cause: no tea/g)?.length }).toEqual({ status: 1, times: 1 });
});

test("a worker that dies is replaced, and a signal that reaches them all ends each gracefully", async () => {
  const source = `(Application-End: Success) { Sleep the <nap> for 50 ms. Log "closed" to the <console>. }`;
  const { child, printed, exited, ask } = await replica(
    await imageFile(HELLO, { ...TEAS, source }),
    ["--workers", "2"],
    {},
    2,
  );
  const workers = () =>
    execFileSync("pgrep", ["-P", String(child.pid)], { encoding: "utf8" })
      .trim()
      .split("\n")
      .map(Number);
  const [victim] = workers();
  process.kill(victim, "SIGKILL");
  await eventually(() => expect(printed.stdout.match(/Listening/g)).toHaveLength(3));
  expect(printed.stderr).toBe(`worker ${victim} ended with SIGKILL; starting another\n`);
  expect(await ask("GET", "/")).toEqual({ status: 200, body: { tea: "sencha" } });
  for (const pid of [...workers(), child.pid!]) process.kill(pid, "SIGINT");
  expect(await exited).toBe(0);
  expect(printed.stdout.match(/closed/g)).toHaveLength(2);
});
