import { expect, test } from "vitest";
import { problemsIn, start } from "../support/application.ts";

const STATEMENTS = start(`
    Emit a <ShipDocked: event> with { berth: 1 }.
    Emit a <ShipLocked: event> with { berth: 1 }.
    Emit a <TideTurned: event> with { high: true }.
    Store { id: 1 } into the <ship-repository>.`);

const listeners = (...activities) =>
  activities.map((activity, at) => `(Hear ${at}: ${activity}) { Log 1 to the <console>. }`).join("\n");

test.each([
  ["TideTurnd Handler", "TideTurned"],
  ["tideturned Handler<high:true>", "TideTurned"],
  ["ships-repository Observer", "ship-repository"],
  ["shp-repository Evicted Handler", "ship-repository"],
])("%s is taken for a misspelling", async (activity, meant) => {
  expect(await problemsIn(`${STATEMENTS}\n${listeners(activity)}`)).toContain(`did you mean ${meant}?`);
});

test.each([
  [["ShipDocked Handler"]],
  [["PluginLoaded Handler"]],
  [["TideTurned Handler", "TideTurner Handler"]],
  [["ship-repository Observer"]],
])("%j is not", async (activities) => {
  expect(await problemsIn(`${STATEMENTS}\n${listeners(...activities)}`)).toBe("");
});
