/**
 * Keeps a list lazy only where that cannot be noticed. A stream that anything but a loop or an operation that takes
 * streams would get, or that another feature set could read, is collected by the statement that makes it.
 */
import type { Operation } from "../../vm/index.ts";
import { eachStep, eachTerm, isOpcode, type Routine, type Step, type Term, type Variable } from "../tree.ts";

/** The fields that a list has and a stream lacks. */
const LIST_FIELD = /^(?:(?:first|last|length|count)$|\d)/;

function takesStreams(term: Term): boolean {
  const key = isOpcode(term, "Peek") ? term.operands[1] : undefined;
  if (key) return key.kind === "constant" && typeof key.value === "string" && !LIST_FIELD.test(key.value);
  return isOpcode(term, "Parallel") || (term.kind === "act" && term.operation.streams !== undefined);
}

/** The variables that are used in some way that needs the whole list. */
function neededWhole(routines: readonly Routine[]): Set<Variable> {
  const needed = new Set<Variable>();
  for (const { body } of routines) {
    eachStep(body, (step) => {
      if (!("value" in step)) return;
      eachTerm(step.value, (term, user) => {
        if (term.kind === "variable" && !(user ? takesStreams(user) : step.kind === "each"))
          needed.add(term.variable);
      });
    });
  }
  return needed;
}

export function collectStreams(routines: readonly Routine[]): void {
  const needed = neededWhole(routines);
  /** The variables that may hold a stream, each with the operation that would collect it. */
  const lazy = new Map<Variable, Operation>();
  const collectorOf = (term: Term): Operation | undefined => {
    if (term.kind === "variable") return lazy.get(term.variable);
    if (term.kind !== "act") return undefined;
    const { collectedBy, streams } = term.operation;
    return collectedBy ?? (streams === "passes" ? term.operands.map(collectorOf).find(Boolean) : undefined);
  };
  const staysLazy = (step: Step): boolean =>
    step.kind === "each" ||
    (step.kind === "assign" && !needed.has(step.variable) && step.variable.global === undefined);

  // A loop may carry a stream back to an earlier statement.
  for (let known = -1; known < lazy.size;) {
    known = lazy.size;
    for (const { body } of routines) {
      eachStep(body, (step) => {
        if (step.kind !== "assign" || !staysLazy(step)) return;
        const collector = collectorOf(step.value);
        if (collector) lazy.set(step.variable, collector);
      });
    }
  }

  const rewritten = (term: Term, mayBeLazy: boolean): Term => {
    const operation = mayBeLazy ? undefined : collectorOf(term);
    const operands = term.operands.map((operand) => rewritten(operand, takesStreams(term)));
    const own = operands.length === 0 ? term : { ...term, operands };
    return operation ? { kind: "act", operation, settings: null, operands: [own] } : own;
  };
  for (const { body } of routines)
    eachStep(body, (step) => "value" in step && (step.value = rewritten(step.value, staysLazy(step))));
}
