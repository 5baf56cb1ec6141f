import { expect, test } from "vitest";
import { problemsIn, start } from "../support/application.ts";
import { testBehaviour } from "./behaviour.ts";

testBehaviour(() => Promise.resolve(undefined));

test.each([
  ["Store 1 into the <users>.", "call it <users-repository>"],
  ["Configure the <user-repository: size> with 1.", 'a repository has no setting "size"'],
  ['Update the <user: name> with "Io" into the <user-repository>.', "nothing binds <user>"],
  ["Delete the <user> from the <user-repository>.", "this empties <user-repository>"],
])("the compiler speaks up about: %s", async (statement, message) => {
  expect(await problemsIn(start(statement))).toContain(message);
});
