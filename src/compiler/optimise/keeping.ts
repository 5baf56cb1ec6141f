/** Which values a step may keep a reference to, rather than only look into. */
import type { OpcodeName } from "../../vm/bytecode/opcodes.ts";
import { eachStep, eachTerm, isOpcode, type Routine, type Step, type Term, type Variable } from "../tree.ts";

/** These give at most a part of an operand, never the operand itself or anything that holds it. */
const LOOKING: OpcodeName[] = [
  "Index",
  "PeekIndex",
  "Field",
  "Peek",
  "Contains",
  "Is",
  "Exists",
  "Not",
  "Text",
  "Equal",
  "NotEqual",
];

/** The variables whose values the step's own term may keep. */
export function keptBy(step: Step): Variable[] {
  // A `for` loop only looks at its collection. If its body changes that variable, the step that saves it beforehand
  // keeps it; and a record, which is its own only element, reaches the body as a copy.
  const looks = step.kind === "each" || step.kind === "if" || step.kind === "while";
  const kept: Variable[] = [];
  if (!("value" in step)) return kept;
  eachTerm(step.value, (term, user) => {
    if (term.kind === "variable" && !(user ? onlyLooks(user, term) : looks)) kept.push(term.variable);
  });
  return kept;
}

function onlyLooks(user: Term, operand: Term): boolean {
  if (user.kind === "act") return user.operation.keepsNothing === true;
  if (user.kind !== "call") return isOpcode(user, ...LOOKING);
  const kept = keptParameters(user.routine);
  return user.operands.every((given, at) => given !== operand || !kept.has(user.routine.parameters[at]));
}

const known = new WeakMap<Routine, ReadonlySet<Variable>>();

/** While it is being worked out, as for a recursive call, a routine keeps all of its parameters. */
function keptParameters(routine: Routine): ReadonlySet<Variable> {
  if (!known.has(routine)) {
    known.set(routine, new Set(routine.parameters));
    const kept = new Set<Variable>();
    eachStep(routine.body, (step) => keptBy(step).forEach((variable) => kept.add(variable)));
    known.set(routine, kept);
  }
  return known.get(routine)!;
}
