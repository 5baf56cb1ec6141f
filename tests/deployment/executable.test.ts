import { spawn, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { folderWith, start } from "../support/application.ts";
import { aro } from "../support/command.ts";
import { eventually } from "../support/loopback.ts";
import { ON_LOOPBACK, post, SERVES, serviceFiles, urlIn } from "./service.ts";

const PLUGIN = String.raw`#include <stdlib.h>
#include <string.h>
char *aro_plugin_info(void) { return strdup("{\"handle\": \"Bell\", \"actions\": [{\"name\": \"Ring\"}]}"); }
char *aro_plugin_execute(const char *action, const char *input) { return strdup("{\"sound\": \"dong\"}"); }
void aro_plugin_free(char *text) { free(text); }
`;

const OPENING = `Bell.Ring the <rung> with {}.
  Exec the <probe> with { command: "test -t 1 && echo terminal", tty: true }.
  Log "\${<parameter: name>} \${rung.sound} \${probe.output}" to the <console>.
  Throw a <Halt: error> with "told to" when <parameter: halt> exists.
  ${SERVES}`;

test(
  "an executable runs without Node or its sources, with SQLite, a C plugin, a terminal and workers",
  { timeout: 240_000 },
  async () => {
    const files = Object.entries({ ...serviceFiles(7, OPENING), "plugins/bell.c": PLUGIN });
    const cwd = folderWith(Object.fromEntries(files.map(([path, content]) => [`gate/${path}`, content])));
    expect(aro(["build", "gate", "--optimize", "--keep-intermediate"], { cwd, timeout: 200_000 })).toEqual({
      status: 0,
      stdout: expect.stringMatching(
        /^Wrote gate\/gate \(\d+ MiB, with libsql, with koffi, with node-pty\)\n$/,
      ),
      stderr: "",
    });
    expect(existsSync(join(cwd, "gate/gate.aroc"))).toBe(true);
    renameSync(join(cwd, "gate/gate"), join(cwd, "turnstile"));
    rmSync(join(cwd, "gate"), { recursive: true });
    mkdirSync(join(cwd, "tmp"));
    const options = { cwd, env: { PATH: join(cwd, "tmp"), TMPDIR: join(cwd, "tmp") } };
    const once = (...args: string[]) => spawnSync("./turnstile", args, { ...options, encoding: "utf8" });

    expect(once("--help").stdout).toMatch(
      /^Usage: turnstile \[options\][^]*It reads --halt, --name\.[^]*--workers/,
    );
    expect(once("--name", "Ada", "--halt")).toMatchObject({
      status: 1,
      stdout: "Ada dong terminal\n",
      stderr: expect.stringContaining("at main.aro:5:3, in Application-Start"),
    });

    const input = 'Log "from stdin" to the <console>.';
    expect(spawnSync("./turnstile", { ...options, input, encoding: "utf8" })).toMatchObject({
      stdout: "",
      stderr: expect.stringContaining("the command line has no --name"),
    });

    const child = spawn(
      "./turnstile",
      [...ON_LOOPBACK, "--workers", "2", "--data", "data.db", "--name", "Bo"],
      options,
    );
    onTestFinished(() => void child.kill("SIGKILL"));
    const exited = new Promise((done) => child.on("close", done));
    const printed = { stdout: "" };
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (chunk) => (printed.stdout += chunk));
    await eventually(() => expect(printed.stdout).toMatch(/^(?:Bo dong terminal\nListening on \S+\n){2}$/));
    const url = await urlIn(printed);
    for (let times = 0; times < 4; times++) expect(await post(`${url}/pass`)).toEqual({ version: 7 });
    expect(await post(`${url}/count`)).toEqual({ count: 4 });
    expect(readdirSync(join(cwd, "tmp"))).toEqual([]);
    child.kill("SIGTERM");
    expect(await exited).toBe(0);

    rmSync(join(cwd, "tmp"), { recursive: true });
    expect(once("--name", "Ada", "--halt").stderr).toContain("TMPDIR must name a folder");
  },
);

test("nothing is written where the sources do not compile or the place is taken", () => {
  const cwd = folderWith({
    "bad/main.aro": start("Lgo 1."),
    "good/main.aro": start(""),
    "good/good/notes.txt": "",
  });
  expect(aro(["build", "bad"], { cwd }).status).toBe(1);
  expect(readdirSync(join(cwd, "bad"))).toEqual(["main.aro"]);
  expect(aro(["build", "good"], { cwd }).stderr).toContain("good/good is a directory");
  expect(aro(["build", "good", "-o", "good/main.aro"], { cwd }).stderr).toContain(
    "the name of a source file",
  );
});
