import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../support/application.ts";
import { aro } from "../support/command.ts";

const BAKERY = join(import.meta.dirname, "../../examples/bakery");

const FIRST_MORNING = `Ingrid takes 3 sourdough for 165 kr
  kitchen: mixing more sourdough
Tomás takes 2 brioche for 124 kr
  kitchen: mixing more brioche
  board: no brioche today
Sorry, Wen: not enough sourdough
Ama takes 1 rye for 48 kr
Closing with 3 orders served, for 337 kr. Still on the shelves:
  5 rye
  1 sourdough
`;

test("the bakery serves its queue, and with --data the next run finds what is left", () => {
  const flags = ["--data", join(folderWith(), "bakery.db")];
  expect(aro(["run", BAKERY])).toEqual({ status: 0, stdout: FIRST_MORNING, stderr: "" });
  expect(aro(["run", BAKERY, ...flags]).stdout).toBe(FIRST_MORNING);
  expect(aro(["run", BAKERY, ...flags]).stdout).toMatch(/^Sorry, Ingrid[^]*4 orders served[^]*4 rye/);
});
