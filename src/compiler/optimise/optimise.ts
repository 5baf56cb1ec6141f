import { eachStep, eachTerm, type Routine, type Term } from "../tree.ts";
import { appendInPlace } from "./appends.ts";
import { fold } from "./fold.ts";
import { keepRecordsInRegisters } from "./records.ts";
import { simplifyCalls } from "./signatures.ts";
import { collectStreams } from "./streams.ts";

/** Runs the passes over these routines and those that they use. Without `forSpeed`, only the one that meaning needs. */
export function optimise(roots: readonly Routine[], forSpeed: boolean): void {
  const found = new Set(roots);
  let makesStreams = false;
  const note = (term: Term): void => {
    if (term.kind === "act") makesStreams ||= term.operation.collectedBy !== undefined;
    else if (term.kind === "call" || term.kind === "closure") found.add(term.routine);
  };
  for (const { body } of found) eachStep(body, (step) => "value" in step && eachTerm(step.value, note));

  const routines = [...found];
  if (makesStreams) collectStreams(routines);
  if (!forSpeed) return;
  simplifyCalls(routines);
  for (const routine of routines) {
    keepRecordsInRegisters(routine);
    fold(routine);
  }
  routines.forEach(appendInPlace);
}
