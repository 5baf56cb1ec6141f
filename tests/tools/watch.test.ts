import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { folderWith, start } from "../support/application.ts";
import { aro, spawnAro } from "../support/command.ts";
import { aroInTerminal, KEYS } from "../support/terminal.ts";
import { SERVICE } from "./shop.ts";

const lasting = (version: string) =>
  start(
    `Log "${version} up" to the <console>.\nKeepalive the <application> for the <events>.`,
    `(Application-End: Success) { Log "${version} down" to the <console>. }`,
  );

test("restarts on a change, and keeps the old version through a compile error", async () => {
  const folder = folderWith(lasting("one"));
  const { child, printed, waitFor, exited } = spawnAro(["run", "--watch", folder, "--keep-alive"]);
  await waitFor("one up");
  writeFileSync(join(folder, "main.aro"), start("Log <typo> to the <console>."));
  await waitFor("the old version keeps running");
  expect(printed.stderr).toContain("nothing binds <typo>");
  expect(printed.stdout).toBe("one up\n");
  writeFileSync(join(folder, "main.aro"), lasting("two"));
  await waitFor("two up");
  child.kill("SIGTERM");
  expect(await exited).toBe(0);
  expect(printed.stdout).toBe("one up\none down\ntwo up\ntwo down\n");
});

test("a server answers from the old version until the new one compiles", async () => {
  const folder = folderWith(SERVICE);
  const { printed, waitFor } = spawnAro(["run", folder, "--watch", "--port", "0"]);
  const greeting = async () => {
    const address = (printed.stdout + printed.stderr).match(/http:\/\/[\w.]+:\d+/g)!.at(-1);
    return (await fetch(`${address}/greet/Ada`)).text();
  };
  await waitFor("http://");
  writeFileSync(join(folder, "openapi.yaml"), "paths: [");
  await waitFor("the old version keeps running");
  expect(await greeting()).toContain("Hello Ada");
  writeFileSync(join(folder, "main.aro"), SERVICE["main.aro"].replace("Hello", "Ahoy"));
  writeFileSync(join(folder, "openapi.yaml"), SERVICE["openapi.yaml"]);
  await vi.waitFor(async () => expect(await greeting()).toContain("Ahoy Ada"), {
    timeout: 30_000,
    interval: 100,
  });
});

test("sees new, removed and imported sources, but not what the application writes", async () => {
  const parent = folderWith({
    "app/main.aro": `import ../common\n${start('Write "x" to "./out.txt".\nEmit a <Ping: event>.')}`,
    "common/echo.aro": '(Echo: Ping Handler) { Log "echo" to the <console>. }',
  });
  const app = join(parent, "app");
  const { printed } = spawnAro(["run", "--watch", "."], { cwd: app });
  const ended = (times: number) =>
    vi.waitFor(() => expect(printed.stderr.match(/ended; waiting/g)).toHaveLength(times), {
      timeout: 30_000,
      interval: 20,
    });
  await ended(1);
  writeFileSync(join(app, "more.aro"), '(More: Ping Handler) { Log "more" to the <console>. }');
  await ended(2);
  writeFileSync(join(parent, "common/echo.aro"), '(Echo: Ping Handler) { Log "changed" to the <console>. }');
  await ended(3);
  rmSync(join(app, "more.aro"));
  await ended(4);
  expect(printed.stdout).toBe("echo\nmore\necho\nmore\nchanged\nchanged\n");
  expect(printed.stderr).not.toContain("out.txt");
});

test("a change to a plugin or a template restarts too", async () => {
  const plugin = (factor: number) =>
    `module.exports = { name: "tally", actions: { scale: (n) => ${factor} * n } };`;
  const folder = folderWith({
    "main.aro": start(
      "Tally.Scale the <n> from 7. Transform the <text> from the <template: t.txt>. Log <text> to the <console>.",
    ),
    "plugins/tally.js": plugin(2),
    "templates/t.txt": "got {{ <n> }}",
  });
  const { waitFor } = spawnAro(["run", "--watch", folder]);
  await waitFor("got 14");
  writeFileSync(join(folder, "plugins/tally.js"), plugin(3));
  await waitFor("got 21");
  writeFileSync(join(folder, "templates/t.txt"), "now {{ <n> }}");
  await waitFor("now 21");
});

test("a single file that starts out broken is run once it is mended", async () => {
  const file = join(folderWith("(Application-Start: Broken) {"), "main.aro");
  const { waitFor } = spawnAro(["run", "--watch", file, "--name", "Ada"]);
  await waitFor("waiting for a change");
  writeFileSync(file, start('Log "Hi ${<parameter: name>}" to the <console>.'));
  await waitFor("Hi Ada");
});

test("one Ctrl-C shuts both down gracefully", async () => {
  const terminal = aroInTerminal([
    "run",
    "--watch",
    folderWith(lasting("one").replace('{ Log "one down"', '{ Sleep the <pause> for 200 ms. Log "one down"')),
  ]);
  await terminal.waitFor("one up");
  terminal.type(KEYS.ctrlC);
  expect(await terminal.exited).toBe(0);
  expect(terminal.screen()).toContain("one down");
});

test("the application does not outlive a watcher that is killed", async () => {
  const { child, waitFor, exited, printed } = spawnAro([
    "run",
    "--watch",
    folderWith(lasting("one")),
    "--keep-alive",
  ]);
  await waitFor("one up");
  child.kill("SIGKILL");
  await exited;
  expect(printed.stdout).toContain("one down");
});

test("a path that does not exist is refused", () => {
  expect(aro(["run", "--watch", "nowhere"])).toMatchObject({
    status: 1,
    stderr: "error: there is no file or directory nowhere\n",
  });
});
