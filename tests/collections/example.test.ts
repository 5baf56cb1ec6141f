import { expect, test } from "vitest";
import { aro } from "../support/command.ts";

test("the harbour-dues example bills each owner, and passes its own tests", () => {
  expect(aro(["run", "-v", "examples/harbour-dues"])).toEqual({
    status: 0,
    stderr: "",
    stdout: `Dues for March 2031, payable by Wednesday 30 April
Lund owes 246: Fulmar 192, Skua 54
Okafor owes 28: Tern 28
`,
  });
  expect(aro(["test", "examples/harbour-dues"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("Passed: 2"),
  });
});
