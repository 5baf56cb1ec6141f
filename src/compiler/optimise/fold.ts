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
  routine.body = new Folder().steps(routine.body);
}

class Folder {
  readonly #known = new Map<Variable, Term>();

  steps({ variables, steps }: Scoped): Scoped {
    const folded: Scoped = { variables, steps: [] };
    for (const step of steps) {
      const result = this.#step(step);
      if (result) folded.steps.push(result);
      if (leaves(folded)) break;
    }
    return folded;
  }

  #step(step: Step): Step | undefined {
    if (step.kind === "block") return { ...step, body: this.steps(step.body) };
    if (!("value" in step)) return step;
    const value = mapTerm(step.value, (term) =>
      term.kind === "variable" ? (this.#known.get(term.variable) ?? term) : simplify(term),
    );
    switch (step.kind) {
      case "assign":
        return this.#assign(step.variable, value);
      case "run":
        return value.kind === "constant" || value.kind === "variable" ? undefined : { ...step, value };
      case "if":
        if (value.kind === "constant")
          return { kind: "block", body: this.steps(truthy(value.value) ? step.body : step.otherwise) };
        return { ...step, value, body: this.steps(step.body), otherwise: this.steps(step.otherwise) };
      case "while":
        return value.kind === "constant" && !truthy(value.value)
          ? undefined
          : { ...step, value, body: this.steps(step.body) };
      case "each":
      case "range":
        return { ...step, value, body: this.steps(step.body) };
      default:
        return { ...step, value };
    }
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
    isOpcode(term, "Not", "Equal", "NotEqual", "Less", "LessOrEqual", "Contains", "Matches", "Is", "Exists")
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
