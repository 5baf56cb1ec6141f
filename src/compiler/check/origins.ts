/** Where a value comes from, for warnings about data that arrives from outside. */
import { fieldsOf, isOpcode, type Routine, type Term } from "../tree.ts";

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

/** Whether the text at `path` in a term is put together from anything but literals. */
export function isSpliced(term: Term, [step, ...rest]: readonly string[]): boolean {
  return alternativesOf(term).some((value) => {
    if (step === undefined) return isOpcode(value, "Text") && !isLiteralText(value);
    if (step === "*") return isOpcode(value, "List") && value.operands.some((item) => isSpliced(item, rest));
    const field = fieldsOf(value)?.get(step);
    return field !== undefined && isSpliced(field, rest);
  });
}

/** Whether a term is a text from outside, such as an answer to a prompt, unless a default stands in for it. */
export function isOutsideText(term: Term): boolean {
  const sources = alternativesOf(term).filter(({ kind }) => kind === "act" || kind === "call");
  return sources.length > 0 && sources.every((source) => source.kind === "act" && source.operation.givesText);
}

/** A `where` on a bare field is a lookup of one record, and no search. */
export function isOneOrAll(term: Term): boolean {
  return alternativesOf(term).some(
    (source) =>
      source.kind === "act" &&
      source.operation.givesOneOrAll &&
      source.operands.some((where) => where.kind === "closure" && where.routine.condition?.bare === false),
  );
}

function isLiteralText(term: Term): boolean {
  return term.kind === "constant" || (isOpcode(term, "Text") && term.operands.every(isLiteralText));
}

/** The terms whose value a term may have, looking through variables. */
export function alternativesOf(term: Term): Term[] {
  const terms = new Set([term]);
  for (const next of terms) {
    if (next.kind === "variable") for (const origin of next.variable.origins) terms.add(origin);
    else if (next.kind === "otherwise" || isOpcode(next, "Bound"))
      for (const operand of next.operands) terms.add(operand);
  }
  return [...terms];
}
