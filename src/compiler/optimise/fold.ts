/** Constant folding and propagation, and the removal of code that cannot run. */
import { OPCODES } from "../../vm/bytecode/opcodes.ts";
import { Fault, Pattern, text, truthy, type Value, WholeFloat } from "../../vm/index.ts";
import {
  constant,
  isOpcode,
  leaves,
  mapTerm,
  read,
  type Routine,
  type Scoped,
  type Step,
  type Term,
  type Variable,
} from "../tree.ts";

/** Longer texts are left to be built at run time, so that folding never makes an image much larger. */
const LONGEST_FOLDED_TEXT = 256;

export function fold(routine: Routine): void {
  new Folder().steps(routine.body);
}

class Folder {
  readonly #known = new Map<Variable, Term>();
  readonly #term = (term: Term): Term =>
    term.kind === "variable" ? (this.#known.get(term.variable) ?? term) : simplify(term);

  steps(body: Scoped): void {
    for (const step of body.steps.splice(0)) {
      const folded = this.#step(step);
      if (!folded) continue;
      if ("body" in folded) this.steps(folded.body);
      if (folded.kind === "if") this.steps(folded.otherwise);
      body.steps.push(folded);
      if (leaves(body)) break;
    }
  }

  #step(step: Step): Step | undefined {
    if (!("value" in step)) return step;
    const value = (step.value = mapTerm(step.value, this.#term));
    if (step.kind === "assign") return this.#assign(step.variable, value);
    if (step.kind === "run" && (value.kind === "constant" || value.kind === "variable")) return undefined;
    if (value.kind !== "constant") return step;
    if (step.kind === "if") return { kind: "block", body: truthy(value.value) ? step.body : step.otherwise };
    return step.kind === "while" && !truthy(value.value) ? undefined : step;
  }

  /** A named variable keeps its assignment even when its value is known, for the debugger. */
  #assign(variable: Variable, value: Term): Step | undefined {
    if (variable.writes !== 1 || variable.mayBeUnbound) return { kind: "assign", variable, value };
    if (value.kind === "constant" && isSmall(value.value)) {
      this.#known.set(variable, value);
      if (variable.name === "") return undefined;
    } else if (
      value.kind === "variable" &&
      isFixedParameter(value.variable) &&
      variable.global === undefined
    ) {
      variable.alias = value.variable;
      this.#known.set(variable, read(value.variable));
      return undefined;
    }
    return { kind: "assign", variable, value };
  }
}

function isFixedParameter(variable: Variable): boolean {
  return variable.writes === 1 && variable.routine.parameters.includes(variable);
}

function isSmall(value: Value | undefined): boolean {
  if (typeof value === "string") return value.length <= LONGEST_FOLDED_TEXT;
  return (
    typeof value !== "object" || value === null || value instanceof WholeFloat || value instanceof Pattern
  );
}

function simplify(term: Term): Term {
  const [first, second, third] = term.operands;
  if (term.kind === "opcode") return simplifyOpcode(term);
  if (term.kind === "and" && second.kind === "constant" && second.value === true && givesBoolean(first))
    return first;
  if (first?.kind !== "constant") return term;
  const holds = truthy(first.value);
  switch (term.kind) {
    case "and":
    case "or":
      if (holds === (term.kind === "or")) return constant(holds);
      return second.kind === "constant" ? constant(truthy(second.value)) : term;
    case "either":
      return holds ? first : second;
    case "otherwise":
      return first.value === undefined ? second : first;
    case "choose":
      return holds ? second : third;
    default:
      return term;
  }
}

function givesBoolean(term: Term): boolean {
  return (
    term.kind === "and" ||
    term.kind === "or" ||
    isOpcode(
      term,
      "Not",
      "Equal",
      "NotEqual",
      "Less",
      "LessOrEqual",
      "Contains",
      "StartsWith",
      "EndsWith",
      "Matches",
      "Is",
      "Exists",
    )
  );
}

function simplifyOpcode(term: Term & { kind: "opcode" }): Term {
  if (term.opcode === "Text") return joinPieces(term.operands);
  const { evaluate, operands: kinds } = OPCODES[term.opcode];
  const values: (Value | undefined)[] = [];
  for (const operand of term.operands) {
    if (operand.kind !== "constant") return term;
    values.push(operand.value);
  }
  // An Outcome is no constant, a repeated text may be huge, and a regular expression may be slow.
  const unfit =
    term.opcode === "Outcome" ||
    term.opcode === "Matches" ||
    (term.opcode === "Multiply" && values.some((value) => typeof value === "string"));
  const listed = kinds.endsWith("*") ? kinds.length - 2 : values.length;
  if (!evaluate || unfit || values.slice(listed).includes(undefined)) return term;
  try {
    const run = evaluate as (...operands: unknown[]) => Value | undefined;
    return constant(run(...values.slice(0, listed), values.slice(listed)));
  } catch (error) {
    // The statement fails when it runs, if it ever does.
    if (error instanceof Fault) return term;
    throw error;
  }
}

/** Makes one Text of nested ones, and one piece of neighbouring constants. */
function joinPieces(operands: readonly Term[]): Term {
  const pieces: Term[] = [];
  for (const piece of operands.flatMap((operand) =>
    isOpcode(operand, "Text") ? operand.operands : [operand],
  )) {
    const last = pieces.at(-1);
    if (piece.kind !== "constant") pieces.push(piece);
    else if (last?.kind === "constant")
      pieces[pieces.length - 1] = constant(text(last.value) + text(piece.value));
    else if (piece.value !== "") pieces.push(constant(text(piece.value)));
  }
  if (pieces.every(({ kind }) => kind === "constant")) return pieces[0] ?? constant("");
  return { kind: "opcode", opcode: "Text", operands: pieces };
}
