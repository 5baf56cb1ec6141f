/** What holds for SQLite and for PostgreSQL. `sql` runs statements in the database, as an operator would. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { imageOf, launch, run, start } from "../support/application.ts";
import { eventually } from "../support/loopback.ts";
import { imageFile, LEDGER, load, replica } from "./ledger.ts";

interface BackEnd {
  readonly name: "sqlite" | "postgres";
  fresh(): Promise<string>;
  sql(location: string, statements: string): Promise<Record<string, unknown>[]>;
}

const FIXTURES = join(import.meta.dirname, "../fixtures/data");

export function testDurability(backEnd: BackEnd) {
  test("50 rounds of kill -9 under write load lose no acknowledged write", { timeout: 300_000 }, async () => {
    const [image, data] = [await imageFile(), await backEnd.fresh()];
    const acknowledged: string[] = [];
    for (let round = 0, next = 0; round < 50; round++) {
      const { child, exited, ask } = await replica(image, [], { ARO_DATA: data });
      const enough = acknowledged.length + 5 + (round % 7) * 3;
      const write = async () => {
        for (;;) {
          const id = `entry-${next++}`;
          const answer = await ask("POST", `/entries/${id}`).catch(() => undefined);
          if (!answer) return;
          expect(answer.status).toBe(201);
          if (acknowledged.push(id) >= enough) child.kill("SIGKILL");
        }
      };
      await Promise.all([exited, write(), write(), write(), write()]);
    }
    const { ask } = await replica(image, ["--data", data]);
    const kept = new Set((await ask("GET", "/entries")).body.ids);
    expect(acknowledged.length).toBeGreaterThan(600);
    expect(acknowledged.filter((id) => !kept.has(id))).toEqual([]);
  });

  test("writers that wait between reading and storing get 409, and no update is lost", async () => {
    const [image, flags] = [await imageFile(), ["--data", await backEnd.fresh()]];
    const replicas = await Promise.all([replica(image, flags), replica(image, flags)]);
    const traffic = load(replicas, "/count-slowly");
    await Promise.all([traffic.more(200, 30), traffic.more(409, 30)]);
    await traffic.stop();
    expect(Object.keys(traffic.answers)).toEqual(["200", "409"]);
    expect((await replicas[0].ask("GET", "/count")).body.count).toBe(traffic.answers[200]);
    expect(replicas.map(({ printed }) => printed.stderr).join()).toContain("since it was retrieved");
  });

  test("two workers share repositories, and an observer runs once for each change", async () => {
    const source = `(Note: entry-repository Observer) { Log "noted \${<event: entityId>}" to the <console>. }`;
    const flags = ["--data", await backEnd.fresh(), "--workers", "2"];
    const { ask, printed, child, exited } = await replica(await imageFile(LEDGER, { source }), flags, {}, 2);
    const ids = Array.from({ length: 20 }, (_, at) => `e${at}`).sort();
    await Promise.all([...ids, ...ids].map((id) => ask("POST", `/entries/${id}`)));
    expect((await ask("GET", "/entries")).body.ids.sort()).toEqual(ids);
    child.kill("SIGTERM");
    expect(await exited).toBe(0);
    expect(printed.stdout.match(/(?<=noted ).*/g)!.sort()).toEqual(ids);
  });

  test("a schedule fires on one replica, and on the other once that is killed", async () => {
    const image = await imageFile(LEDGER, {
      start: "Schedule the <beat> with 100 milliseconds.",
      source: `(Drum: beat Handler) { Log "beat" to the <console>. }`,
    });
    const flags = ["--data", await backEnd.fresh()];
    const began = Date.now();
    const replicas = await Promise.all([replica(image, flags), replica(image, flags)]);
    const beats = () => replicas.map(({ printed }) => printed.stdout.split("beat").length - 1);
    await eventually(() => expect(Math.max(...beats())).toBeGreaterThanOrEqual(20));
    expect(beats()[0] + beats()[1]).toBeLessThanOrEqual((Date.now() - began) / 100);
    const leader = beats()[0] > beats()[1] ? 0 : 1;
    const before = beats()[1 - leader];
    replicas[leader].child.kill("SIGKILL");
    await eventually(() => expect(beats()[1 - leader]).toBeGreaterThan(before + 2));
  });

  test.each([
    ["changed", "where id = 1", "Store { id: 1, n: 5 } into the <r-repository>.", "{ id: 1, n: 1 }"],
    ["changed", "", "Store { id: 1, n: 5 } into the <r-repository>.", "{ id: 1, n: 1 }"],
    ["deleted", "where id = 1", "Clear the <r-repository>.", "{ id: 1, n: 1 }"],
    ["added", "where <id> is 2", "Store { id: 2, n: 1 } into the <r-repository>.", "{ id: 2, n: 1 }"],
    [
      "added",
      'where <key> is "k"',
      'Store { key: "k", n: 1 } into the <r-repository>.',
      '{ key: "k", n: 1 }',
    ],
  ])(
    "a record that another has %s after Retrieve %s is not overwritten",
    async (what, where, rival, value) => {
      const flags = { data: await backEnd.fresh() };
      const { printed, ended } = await launch(
        await imageOf(
          start(`Store { id: 1, n: 0 } into the <r-repository>. Retrieve the <seen> from the <r-repository> ${where}.
               Log "read" to the <console>.
               while <go-repository: count> == 0 { Sleep the <nap> for 5 milliseconds. }
               Store { id: 99 } into the <r-repository>. Log "stored another" to the <console>.
               Store ${value} into the <r-repository>.`),
        ),
        { flags },
      );
      await eventually(() => expect(printed.stdout).toBe("read\n"));
      await run(start(`${rival} Store true into the <go-repository>.`), { flags });
      expect(await ended).toMatchObject({
        stdout: "read\nstored another\n",
        stderr: expect.stringContaining(`another writer has ${what} this record`),
      });
    },
  );

  test("a lookup reads only the rows that its index names", async () => {
    const data = await backEnd.fresh();
    await run(start(`Store [{ id: 1, mail: "a" }, { id: 2, mail: "b" }] into the <user-repository>.`), {
      flags: { data },
    });
    await backEnd.sql(data, "UPDATE aro_user_repository SET value = 'damaged' WHERE identity = 'id:1'");
    const { stdout, stderr } = await run(
      start(`Retrieve the <x> from the <user-repository> where id = 2.
             Retrieve the <y> from the <user-repository> where mail = "b". Log <x> == <y> to the <console>.
             Retrieve the <all> from the <user-repository>.`),
      { flags: { data } },
    );
    expect({ stdout, stderr }).toEqual({
      stdout: "true\n",
      stderr: expect.stringContaining("not valid JSON"),
    });
    const plan = await backEnd.sql(
      data,
      backEnd.name === "sqlite"
        ? `EXPLAIN QUERY PLAN SELECT value FROM aro_user_repository WHERE coalesce(keys ->> '$."mail"', keys ->> '$."*"') IN ('b', '*')`
        : `EXPLAIN SELECT value FROM aro_user_repository WHERE coalesce(keys ->> 'mail', keys ->> '*') IN ('b', '*')`,
    );
    expect(JSON.stringify(plan)).toContain("aro_by_mail_aro_user_repository");
  });

  test("data in format 1 is read, looked up and replaced; a newer format is refused", async () => {
    const data = await backEnd.fresh();
    await backEnd.sql(data, readFileSync(join(FIXTURES, `format-1.${backEnd.name}.sql`), "utf8"));
    const source = readFileSync(join(FIXTURES, "read.aro"), "utf8");
    const expected = Array.from(source.matchAll(/\/\/ => (.*)/g), ([, line]) => `${line}\n`).join("");
    expect(await run(source, { flags: { data } })).toMatchObject({ stdout: expected, stderr: "" });
    await backEnd.sql(data, "UPDATE aro_meta SET value = '2' WHERE name = 'format'");
    await expect(run(source, { flags: { data } })).rejects.toThrow(
      "its data is in format 2, and this aro reads format 1",
    );
  });
}
