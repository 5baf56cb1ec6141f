import { expect, test } from "vitest";
import { problemsIn, run, start } from "../support/application.ts";
import { attempt } from "../support/attempts.ts";
import { testBehaviour } from "./behaviour.ts";

testBehaviour(() => Promise.resolve(undefined));

test.each([
  ["Store 1 into the <user-repo>.", "as in <user-repository>"],
  ["Update the <user: age> with 1 into the <user-repo> where id = 1.", "as in <user-repository>"],
  ["Store 1.", "error: Store needs a repository"],
  ["Retrieve the <user: first> from the <user-repository>.", 'warning: "first" is only a label here'],
  ["Delete the <user> from the <user-repository: first>.", "error: Delete takes a whole repository"],
  ["Clear the <user-repository: last>.", "error: Clear takes a whole repository"],
  ["Configure the <user-repository: size> with 1.", 'a repository has no setting "size"'],
  ['Update the <user: name> with "Io" into the <user-repository>.', "nothing binds <user>"],
  ["Delete the <user> from the <user-repository>.", "this empties <user-repository>"],
])("the compiler speaks up about: %s", async (statement, message) => {
  expect(await problemsIn(start(statement))).toContain(message);
});

test("a Store into a name that is no repository stores nothing, and says so once", async () => {
  const source = start(
    "for each <n> in [1, 2] { Store the <kept: n> into the <attic>. Log <kept> to the <console>. }",
  );
  expect(await problemsIn(source)).toMatch(/^warning: nothing is stored in <attic>/);
  expect(await run(source)).toMatchObject({
    stdout: "1\n2\n",
    stderr:
      "warning: in Application-Start, nothing is stored in <attic>, which is no repository; the name of one ends in -repository, as in <attic-repository>\n",
  });
});

test("so does an Update, which still changes its variable", async () => {
  const source = start(`
    Create the <ship> with { id: 1 }.
    Update the <ship: state> with "docked" into the <ship-repo>.
    Log <ship: state> to the <console>.`);
  expect(await problemsIn(source)).toMatch(/^warning: nothing is stored in <ship-repo>/);
  expect(await run(source)).toMatchObject({
    stdout: "docked\n",
    stderr: expect.stringMatching(/^warning: .* nothing is stored in <ship-repo>.*<ship-repository>\n$/),
  });
});

test.each(["<ship: id> with 2", "<ship> with 5"])("Update the %s … where changes nothing", async (change) => {
  const { stdout, stderr } = await attempt([
    `Store [{ id: 1, name: "Skua" }, { id: 2, name: "Tern" }] into the <ship-repository>.
     Update the ${change} in the <ship-repository> where id = 1.`,
    "Map the <names> from the <ship-repository> with <name>. Log <names> to the <console>.",
  ]);
  expect([stdout, stderr]).toEqual(["[Skua, Tern]\n", expect.stringContaining("a match must keep its id")]);
});
