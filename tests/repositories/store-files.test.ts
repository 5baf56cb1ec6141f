import { chmodSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, imageAt, launch, problemsIn, run, start } from "../support/application.ts";
import { eventually } from "../support/loopback.ts";

const SEEDS = "- { id: 1, name: kale, grams: 2.0 }\n";

test.each(["seeds", "seed"])("seeds.store fills <%s-repository> quietly, before the start", async (name) => {
  const source = start(
    `Log "\${<${name}-repository>}" to the <console>.`,
    `(Watch: ${name}-repository Observer) { Log "changed" to the <console>. }`,
  );
  const { stdout } = await run({ "main.aro": source, "data/seeds.store": SEEDS });
  expect(stdout).toBe('[["id": 1, "name": "kale", "grams": 2.0]]\n');
});

async function sow(mode: number, keepAlive = false) {
  const folder = folderWith({
    "main.aro": start(
      `Store { id: 2, name: "no" } into the <seed-repository>. Keepalive the <application> for the <events>.`,
    ),
    "seeds.store": SEEDS,
  });
  const path = join(folder, "seeds.store");
  chmodSync(path, mode);
  return {
    folder,
    path,
    ...(await launch(await imageAt(folder), { sourceDirectory: folder, flags: { keepAlive } })),
  };
}

const GROWN = '- id: 1\n  name: kale\n  grams: 2.0\n- id: 2\n  name: "no"\n';

test("a writable file is replaced at shutdown, and keeps its mode", async () => {
  const { folder, path, ended } = await sow(0o646);
  const { ino } = statSync(path);
  await ended;
  expect(readFileSync(path, "utf8")).toBe(GROWN);
  expect(statSync(path).mode & 0o777).toBe(0o646);
  expect(statSync(path).ino).not.toBe(ino);
  expect(readdirSync(folder).sort()).toEqual(["main.aro", "seeds.store"]);
});

test("a writable file is written while the application runs", async () => {
  const { path } = await sow(0o666, true);
  await eventually(() => expect(readFileSync(path, "utf8")).toBe(GROWN));
});

test("any other file is left alone", async () => {
  const { path, ended } = await sow(0o664);
  await ended;
  expect(readFileSync(path, "utf8")).toBe(SEEDS);
});

test.each([
  [{ "seeds.store": "- a\n- [b\n" }, /not valid YAML[^]*seeds\.store:\d/],
  [{ "seeds.store": "name: kale" }, /holds a list, not this Record/],
  [{ "seeds.store": "", "more/seeds.store": "" }, /fills seeds-repository already/],
])("a bad file is a compile error: %j", async (files, message) => {
  expect(await problemsIn({ "main.aro": start(""), ...files })).toMatch(message);
});
