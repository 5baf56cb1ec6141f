/** What repositories do wherever they are kept. `fresh` gives the location of a new, empty database. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { imageOf, launch, run, start } from "../support/application.ts";
import { eventually } from "../support/loopback.ts";

type Fresh = () => Promise<string | undefined>;

const PROGRAMS = join(import.meta.dirname, "../language/repositories");

/** A record to store, as its id and tag, or a condition to delete by. */
const STEP = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.tuple(
      fc.nat(150),
      fc.constantFrom("1", "1.0", '"01"', '"1"', "2", '"x"', "true", '"true"', "null"),
    ),
  },
  {
    weight: 1,
    arbitrary: fc.constantFrom("<tag> == 1", '<tag> == "1"', "<tag> == true", "<id> % 3 == 0", "<id> < 90"),
  },
);

export function testBehaviour(fresh: Fresh) {
  const options = async () => ({ flags: { data: await fresh() }, env: {} });

  test.each(readdirSync(PROGRAMS))("%s", async (name) => {
    const source = readFileSync(join(PROGRAMS, name), "utf8");
    const marked = (mark: string) =>
      Array.from(source.matchAll(new RegExp(`// ${mark} (.*)`, "g")), (match) => match[1]);
    const { stdout, stderr } = await run(source, await options());
    expect(stderr).toEqual(marked("!!").length > 0 ? expect.stringContaining(marked("!!")[0]) : "");
    expect(stdout.trimEnd().split("\n")).toEqual(marked("=>"));
  });

  test("after any changes, a lookup finds what a filter of the whole list finds", async () => {
    const tests = [
      "<tag> == 1",
      '<tag> == "01"',
      '<tag> == "true"',
      "<tag> == null",
      "<tag> == 2 and <id> > 40",
    ];
    const statements = fc.sample(STEP, { seed: 3, numRuns: 400 }).map((step, at) => {
      if (typeof step === "string")
        return `Delete the <gone> from the <r-repository> where ${step} and <id> % 5 != ${at % 5}.
                Application.Check the <_checked> with {}.`;
      return `Store { id: ${step[0]}, tag: ${step[1]} } into the <r-repository>.`;
    });
    const checks = tests.map(
      (condition, at) => `
        Retrieve the <found${at}: List> from the <r-repository> where ${condition}.
        Filter the <wanted${at}> from the <all> where ${condition}.
        Log "\${found${at}}" == "\${wanted${at}}" to the <console>.`,
    );
    const check = `(Check: Action) {
      Retrieve the <all> from the <r-repository>. ${checks.join("")}
      Log <all: count> == <r-repository: count> to the <console>.
      Log <all: 2> == <r-repository: 2> and <all: first> == <r-repository: first> to the <console> when <all: count> > 2.
    }`;
    const { stdout, stderr } = await run(start(statements.join("\n"), check), await options());
    expect(stderr).toBe("");
    expect(new Set(stdout.trimEnd().split("\n"))).toEqual(new Set(["true"]));
  });

  test("a long list keeps its order through deletions and evictions", async () => {
    const ended = await run(
      start(`Compute the <dots> from "." * 2499. Split the <blanks> from <dots> by ".".
             Create the <rows> with []. Create the <n> with 0.
             while <n> < <blanks: count> { Merge the <rows> with [{ id: <n> }]. Compute the <n> from <n> + 1. }
             Store the <rows> into the <r-repository>.
             Delete the <most> from the <r-repository> where <id> % 10 != 0.
             Configure the <r-repository: maxSize> with 100.
             Retrieve the <one> from the <r-repository> where id = 2000.
             Log [<most: count>, <r-repository: first.id>, <r-repository: last.id>, <one: id>] to the <console>.`),
      await options(),
    );
    expect(ended).toMatchObject({ stdout: "[2250, 1500, 2490, 2000]\n", stderr: "" });
  });

  test("a value expires although nothing touches its repository", async () => {
    const source = start(
      `Configure the <r-repository: ttl> with 20 milliseconds. Store "milk" into the <r-repository>.
       Keepalive the <application> for the <events>.`,
      `(Bin: r-repository Evicted Handler) { Log <event: evictedItem> to the <console>. }`,
    );
    const { printed } = await launch(await imageOf(source), {
      flags: { data: await fresh(), keepAlive: true },
    });
    await eventually(() => expect(printed).toEqual({ stdout: "milk\n", stderr: "" }));
  });

  test("the next image finds the repositories as they are, and is not seeded again", async () => {
    const flags = { data: await fresh(), keepAlive: true };
    const release = (statements: string) =>
      imageOf({
        "main.aro": start(`${statements} Keepalive the <application> for the <events>.`, END),
        "seats.store": "[a, b]",
      });
    const END = `(Application-End: Success) { Store "z" into the <seat-repository>. Log <seat-repository> to the <console>. }`;
    const first = await launch(
      await release('Delete "a" from the <seat-repository>. Log "up" to the <console>.'),
      { flags },
    );
    await eventually(() => expect(first.printed.stdout).toBe("up\n"));
    const second = await launch(
      await release('Store "c" into the <seat-repository>. Log "up" to the <console>.'),
      {
        flags,
        predecessor: first.runtime,
      },
    );
    await eventually(() => expect(second.printed.stdout).toBe("up\n"));
    expect(await first.stop()).toMatchObject({ stdout: "up\n[b, c, z]\n", stderr: "" });
    expect(await second.stop()).toMatchObject({ stdout: "up\n[b, c, z]\n", stderr: "" });
  });
}
