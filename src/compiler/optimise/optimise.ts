import { eachStep, eachTerm, type Routine } from "../tree.ts";
import { appendInPlace } from "./appends.ts";
import { fold } from "./fold.ts";
import { simplifyCalls } from "./signatures.ts";

/** These routines, and the closures and other routines that they use. */
export function reachable(roots: readonly Routine[]): Routine[] {
  const found = new Set(roots);
  for (const { body } of found) {
    eachStep(
      body,
      (step) =>
        "value" in step && eachTerm(step.value, (term) => "routine" in term && found.add(term.routine)),
    );
  }
  return [...found];
}

export function optimise(roots: readonly Routine[]): void {
  const routines = reachable(roots);
  simplifyCalls(routines);
  for (const routine of routines) {
    fold(routine);
    appendInPlace(routine);
  }
}
