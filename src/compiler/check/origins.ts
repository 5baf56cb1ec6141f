/** Where a value comes from, for warnings about data that arrives from outside. */
import { isOpcode, type Routine, type Term } from "../tree.ts";

/** The parameters of `routine` that a term is made from. What only picks an element, as a `where` does, is no origin. */
export function inputsOf(term: Term, routine: Routine): string[] {
  const inputs: string[] = [];
  const terms = new Set([term]);
  for (const next of terms) {
    if (next.kind === "closure") continue;
    if (next.kind === "variable" && routine.parameters.includes(next.variable))
      inputs.push(next.variable.name);
    const sources = next.kind === "variable" ? next.variable.origins : next.operands;
    for (const source of isOpcode(next, "Index", "PeekIndex") ? sources.slice(0, 1) : sources)
      terms.add(source);
  }
  return [...new Set(inputs)];
}
