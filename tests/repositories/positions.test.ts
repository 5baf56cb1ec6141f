import fc from "fast-check";
import { expect, test } from "vitest";
import { positionsIn } from "../../src/stdlib/repositories/field-index.ts";
import { Positions } from "../../src/stdlib/repositories/positions.ts";

test("a set of positions gives its lowest after any additions and removals", () => {
  const steps = fc.array(fc.tuple(fc.constantFrom("add", "delete", "ask"), fc.nat(12)), { maxLength: 80 });
  fc.assert(
    fc.property(steps, (all) => {
      const positions = new Positions([3, 5]);
      const model = new Set([3, 5]);
      for (const [what, number] of all) {
        if (what === "ask") {
          const lowest = [...model].sort((left, right) => left - right).slice(0, number);
          expect(positionsIn(positions, number, () => true)).toEqual(lowest);
        } else for (const set of [positions, model]) set[what](number);
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});
