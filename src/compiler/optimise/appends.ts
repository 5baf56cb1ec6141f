/**
 * Makes building a list or a record in a loop linear. `Merge the <xs> with …` inside a `while` becomes Append, which adds in
 * place to a value that it made itself. A second variable remembers that value, and is cleared before any step that
 * could keep a reference to it.
 */
import {
  assign,
  eachStep,
  eachTerm,
  isOpcode,
  replaceSteps,
  operate,
  read,
  type Routine,
  type Scoped,
  type Step,
  type Term,
  UNBOUND,
  Variable,
} from "../tree.ts";
import { keptBy } from "./keeping.ts";

/** The variable, if the step merges something into its own value. */
function grownBy(step: Step): Variable | undefined {
  if (step.kind !== "assign" || !isOpcode(step.value, "Merge") || step.variable.global !== undefined)
    return undefined;
  return isRead(step.value.operands[0], step.variable) ? step.variable : undefined;
}

function isRead(term: Term | undefined, variable: Variable): boolean {
  return term?.kind === "variable" && term.variable === variable;
}

/** `Merge the <longer: xs> with ….` then `Set the <xs> to <longer>.` is one merge, if nothing else reads `<longer>`. */
function skipGoBetweens({ steps }: Scoped, routine: Routine): void {
  for (let at = 0; at + 2 < steps.length; at++) {
    const [first, site, second] = [steps[at], steps[at + 1], steps[at + 2]];
    if (
      first.kind !== "assign" ||
      site.kind !== "site" ||
      second.kind !== "assign" ||
      !isOpcode(first.value, "Merge")
    )
      continue;
    const { variable, value } = second;
    const passed =
      isOpcode(value, "Replace") && isRead(value.operands[0], variable) ? value.operands[1] : value;
    if (
      !isRead(first.value.operands[0], variable) ||
      !isRead(passed, first.variable) ||
      first.variable.global !== undefined
    )
      continue;
    let reads = 0;
    eachStep(
      routine.body,
      (step) => "value" in step && eachTerm(step.value, (term) => isRead(term, first.variable) && reads++),
    );
    if (reads === 1) steps.splice(at, 3, { kind: "assign", variable, value: first.value });
  }
}

export function appendInPlace(routine: Routine): void {
  const owners = new Map<Variable, Variable>();
  const keptByConditions: Variable[] = [];
  eachStep(routine.body, (loop) => {
    if (loop.kind !== "while") return;
    skipGoBetweens(loop.body, routine);
    keptByConditions.push(...keptBy(loop));
    eachStep(loop.body, (step) => {
      const variable = grownBy(step);
      if (variable) owners.set(variable, new Variable("", routine));
    });
  });
  for (const variable of keptByConditions) owners.delete(variable);
  if (owners.size === 0) return;

  routine.body.variables.push(...owners.values());
  const release = (step: Step): Step[] =>
    keptBy(step).flatMap((kept) => (owners.has(kept) ? [assign(owners.get(kept)!, UNBOUND)] : []));
  replaceSteps(routine.body, (step) => {
    if (!("value" in step)) return step;
    const variable = grownBy(step);
    const owner = variable && owners.get(variable);
    if (!owner) return [...release(step), step];
    const [base, addition] = step.value.operands;
    return [
      ...release({ kind: "run", value: addition }),
      assign(variable, operate("Append", base, addition, read(owner))),
      assign(owner, read(variable)),
    ];
  });
}
