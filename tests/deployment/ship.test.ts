import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeImage } from "../../src/vm/bytecode/image-writer.ts";
import { KEPT_RELEASES } from "../../tools/aro/releases/directory.ts";
import { parseRemote } from "../../tools/aro/releases/remote.ts";
import { readKey, signImage } from "../../tools/aro/trust/signature.ts";
import { folderWith, imageOf, start } from "../support/application.ts";
import { ARO, aro, spawnAro } from "../support/command.ts";
import { eventually } from "../support/loopback.ts";
import { FAILS, load, post, serve, SERVES, serviceImage } from "./service.ts";
import { hasSshd, startSshd } from "./sshd.ts";

/** Without an image it rolls back. It does not block, so that the load goes on meanwhile. */
async function ship(image: Uint8Array | undefined, target: string, ...flags: string[]) {
  const what = image ? join(folderWith({ "app.aroc": image }), "app.aroc") : "--rollback";
  const { exited, printed } = spawnAro(["ship", ...flags, what, target]);
  return { status: await exited, report: (printed.stdout + printed.stderr).replace(/-[0-9a-f]{8}\b/g, "") };
}

const releasesIn = (directory: string) =>
  readdirSync(join(directory, "releases"))
    .map((name) => parseInt(name))
    .sort((left, right) => left - right);

test.runIf(hasSshd)(
  "over ssh: ten releases, a broken one and a rollback, under load",
  { timeout: 240_000 },
  async () => {
    const sshd = await startSshd();
    // Longer than a socket's path may be, and awkward for a shell.
    const directory = join(folderWith(), "the ship's $HOME; -x", "deep".repeat(25));
    const flags = ["--ssh", sshd.ssh, "--remote-aro", `${process.execPath} ${ARO}`];
    const remotely = (image?: Uint8Array) => ship(image, `harbour:${directory}`, ...flags);

    expect(await remotely(await serviceImage(1))).toEqual({
      status: 0,
      report: expect.stringMatching(/^Release 1 is installed, but not serving/),
    });
    const server = await serve(join(directory, "current.aroc"));
    const { tally, stop } = load(server.url);
    for (let version = 2; version <= 11; version++) {
      expect(await remotely(await serviceImage(version))).toEqual({
        status: 0,
        report: `Release ${version} is serving.\n`,
      });
      expect(await post(`${server.url}/pass`)).toEqual({ version });
    }
    expect(releasesIn(directory)).toEqual(Array.from({ length: KEPT_RELEASES }, (_, at) => at + 2));

    expect(await remotely(await serviceImage(12, FAILS))).toEqual({
      status: 1,
      report: expect.stringMatching(/release 12 is not serving: [^]*jammed[^]*Release 11 is still current/),
    });
    expect(await post(`${server.url}/pass`)).toEqual({ version: 11 });
    expect(await remotely()).toEqual({ status: 0, report: "Release 10 is serving.\n" });
    expect(await post(`${server.url}/pass`)).toEqual({ version: 10 });
    await stop();
    expect(tally.failures).toEqual([]);
    expect(await post(`${server.url}/count`)).toEqual({ count: tally.answered + 12 });

    const lacking = await ship(
      undefined,
      `harbour:${directory}`,
      "--ssh",
      sshd.ssh,
      "--remote-aro",
      "/no/aro",
    );
    expect(lacking).toMatchObject({ status: 1, report: expect.stringContaining("--remote-aro says where") });
    await sshd.stop();
    expect(await remotely()).toMatchObject({
      status: 1,
      report: expect.stringContaining("ssh to harbour failed"),
    });
  },
);

test("every worker reloads, and one server's refusal takes the others back", async () => {
  const folder = folderWith();
  const directory = join(folder, "service");
  aro(["keygen"], { cwd: folder });
  const signed = async (version: number) =>
    signImage(await serviceImage(version), readKey(join(folder, "release.key"), "private"));
  await ship(await signed(1), directory);
  const current = join(directory, "current.aroc");
  const servers = [
    await serve(current, "--workers", "2", "--data", join(folder, "data.db")),
    await serve(current, "--trust", join(folder, "release.pub")),
  ];
  await eventually(() => expect(readdirSync(join(directory, "servers"))).toHaveLength(3));
  const versions = () =>
    Promise.all(servers.flatMap(({ url }) => [post(`${url}/pass`), post(`${url}/pass`)]));

  const second = await signed(2);
  expect(await ship(second, directory)).toEqual({
    status: 0,
    report: "Release 2 is serving in 3 processes.\n",
  });
  expect(await ship(await serviceImage(3), directory)).toEqual({
    status: 1,
    report: expect.stringMatching(/not signed.*\nRelease 2 is still current.\n/),
  });
  expect(await versions()).toEqual(Array.from({ length: 4 }, () => ({ version: 2 })));
  expect([readFileSync(current), releasesIn(directory)]).toEqual([second, [1, 2]]);

  // What a killed server leaves behind is no server.
  servers[1].child.kill("SIGKILL");
  await servers[1].exited;
  expect((await ship(second, directory)).report).toBe("Release 2 is serving in 2 processes.\n");
  expect(readdirSync(join(directory, "servers"))).toHaveLength(2);
});

test("one shipment at a time", async () => {
  const folder = folderWith();
  const directory = join(folder, "service");
  await ship(await serviceImage(1), directory);
  const server = await serve(join(directory, "current.aroc"));
  const gated = `Log "gated" to the <console>. Exec the <x> with "until [ -e ${folder}/open ]; do sleep 0.05; done".`;
  const first = ship(await serviceImage(2, `${gated} ${SERVES}`), directory);
  await server.waitFor("gated");
  expect((await ship(await serviceImage(3), directory)).report).toContain("another aro ship is at work");
  writeFileSync(join(folder, "open"), "");
  expect((await first).report).toBe("Release 2 is serving.\n");
});

test("what cannot be shipped changes nothing", async () => {
  const directory = join(folderWith(), "service");
  const image = await imageOf(start('Log "ahoy" to the <console>.'));
  const newer = writeImage({
    ...image,
    imports: image.imports.map((entry) => ({ ...entry, name: "core.teleport" })),
  });
  expect((await ship(newer, directory)).report).toContain('needs the action "core.teleport"');
  expect(aro(["ship", "-", directory], { input: writeImage(image).subarray(0, 30) }).stderr).toContain(
    "cut off",
  );
  expect((await ship(undefined, directory)).report).toContain("nothing has been shipped");
  expect(aro(["ship", directory]).status).toBe(2);
  expect(existsSync(directory)).toBe(false);

  await ship(writeImage(image), directory);
  expect((await ship(undefined, directory)).report).toContain("no earlier release");
  const foreign = folderWith({ "current.aroc": "mine" });
  expect((await ship(writeImage(image), foreign)).report).toContain("was not put there by aro ship");
  expect(readFileSync(join(foreign, "current.aroc"), "utf8")).toBe("mine");
});

test.each([
  ["deploy@web1:/srv/a:b", { host: "deploy@web1", directory: "/srv/a:b" }],
  ["[::1]:~/app", { host: "::1", directory: "~/app" }],
  ["./odd:name", undefined],
  ["/srv/app", undefined],
])("the target %s", (target, remote) => {
  expect(parseRemote(target)).toEqual(remote);
});
