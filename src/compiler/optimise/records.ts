/**
 * Keeps a record in registers. A variable that a loop changes, and that always has the same keys, becomes one variable
 * for each field. The record is built only where it is used whole, since values have no identity to lose.
 */
import {
  assign,
  eachTerm,
  fieldsOf,
  isOpcode,
  mapTerm,
  read,
  record,
  replaceSteps,
  type Routine,
  type Scoped,
  type Step,
  type Term,
  Variable,
} from "../tree.ts";

const MOST_FIELDS = 16;

/** A step that sets fields of a variable: all of them, unless it `keepsOthers`. */
interface Write {
  readonly variable: Variable;
  readonly fields: ReadonlyMap<string, Term>;
  readonly keepsOthers: boolean;
}

interface Candidate {
  readonly keys: readonly string[];
  /** The scope that declares the variable. */
  readonly scope: Scoped;
  /** How many of its writes keep to those keys, and how many loops stand around the innermost. */
  writes: number;
  depth: number;
}

export function keepRecordsInRegisters(routine: Routine): void {
  const candidates = candidatesIn(routine.body);
  if (candidates.size === 0) return;
  dropThoseUsedWhole(routine.body, candidates);
  const parts = new Map<Variable, Map<string, Variable>>();
  for (const [variable, { keys, scope }] of candidates) {
    const fields = new Map(keys.map((key) => [key, new Variable(`${variable.name}.${key}`, routine)]));
    parts.set(variable, fields);
    scope.variables.splice(scope.variables.indexOf(variable), 1, ...fields.values());
  }
  // Operands are rewritten first, so `<r: x>` arrives as a field of a record that was just built, and is undone here.
  const built = new Map<Term, Map<string, Variable>>();
  const fromParts = (term: Term): Term => {
    const field = built.get(term.operands[0])?.get(keyOf(term, "Field", "Peek")!);
    if (field) return read(field);
    const fields = term.kind === "variable" ? parts.get(term.variable) : undefined;
    if (!fields) return term;
    const whole = record([...fields].map(([key, part]) => [key, read(part)]));
    built.set(whole, fields);
    return whole;
  };
  replaceSteps(routine.body, (step) => {
    const write = writeIn(step);
    const fields = write && parts.get(write.variable);
    if (fields) {
      const values = [...write.fields].map(([key, value]) =>
        assign(fields.get(key)!, mapTerm(value, fromParts)),
      );
      return allAtOnce(values, routine);
    }
    if ("value" in step) step.value = mapTerm(step.value, fromParts);
    return step;
  });
}

function keyOf(term: Term, ...opcodes: ("Field" | "Peek" | "Update")[]): string | undefined {
  const key = isOpcode(term, ...opcodes) ? term.operands[1] : undefined;
  return key?.kind === "constant" ? (key.value as string) : undefined;
}

function writeIn(step: Step): Write | undefined {
  if (step.kind !== "assign" || step.value.kind !== "opcode") return undefined;
  const { variable, value } = step;
  const [base, addition, replacement] = value.operands;
  const keepsOthers = base?.kind === "variable" && base.variable === variable;
  const key = keyOf(value, "Update");
  const literal = keepsOthers && isOpcode(value, "Replace", "Merge") ? addition : value;
  const fields = keepsOthers && key !== undefined ? new Map([[key, replacement]]) : fieldsOf(literal);
  return fields && { variable, fields, keepsOthers };
}

/** Visits each step with the number of loops around its value. */
function eachStepAt(scope: Scoped, depth: number, visit: (step: Step, depth: number) => void): void {
  for (const step of scope.steps) {
    visit(step, step.kind === "while" ? depth + 1 : depth);
    if (step.kind === "if") eachStepAt(step.otherwise, depth, visit);
    if ("body" in step)
      eachStepAt(step.body, step.kind === "if" || step.kind === "block" ? depth : depth + 1, visit);
  }
}

function candidatesIn(body: Scoped): Map<Variable, Candidate> {
  const candidates = new Map<Variable, Candidate>();
  const scopes = new Map(body.variables.map((variable) => [variable, body]));
  eachStepAt(body, 0, (step, depth) => {
    if ("body" in step) for (const variable of step.body.variables) scopes.set(variable, step.body);
    const write = writeIn(step);
    const scope = write && scopes.get(write.variable);
    if (!scope || write.fields.size > MOST_FIELDS) return;
    const { variable, keepsOthers } = write;
    const keys = [...write.fields.keys()];
    if (!keepsOthers && !candidates.has(variable))
      candidates.set(variable, { keys, scope, writes: 0, depth });
    const candidate = candidates.get(variable);
    if (!candidate) return;
    const known = candidate.keys;
    const fits = keepsOthers
      ? keys.every((key) => known.includes(key))
      : keys.length === known.length && keys.every((key, at) => key === known[at]);
    if (fits) candidate.writes++;
    candidate.depth = Math.max(candidate.depth, depth);
  });
  for (const [variable, { writes, depth }] of candidates) {
    if (depth === 0 || writes !== variable.writes || variable.mayBeUnbound || variable.global !== undefined)
      candidates.delete(variable);
  }
  return candidates;
}

/** A record that is used whole as often as it is changed would be built no less often. */
function dropThoseUsedWhole(body: Scoped, candidates: Map<Variable, Candidate>): void {
  eachStepAt(body, 0, (step, depth) => {
    const note = (term: Term, user: Term | undefined): void => {
      if (term.kind !== "variable") return;
      const candidate = candidates.get(term.variable);
      if (!candidate || depth < candidate.depth) return;
      if (!user || !candidate.keys.includes(keyOf(user, "Field", "Peek")!)) candidates.delete(term.variable);
    };
    const write = writeIn(step);
    if (write) for (const value of write.fields.values()) eachTerm(value, note);
    else if ("value" in step) eachTerm(step.value, note);
  });
}

/** A variable that a later one of these assignments reads is held aside until the end. */
function allAtOnce(assignments: readonly Step[], routine: Routine): Step {
  const lastRead = new Map<Variable, number>();
  assignments.forEach((step, at) => {
    if ("value" in step)
      eachTerm(step.value, (term) => term.kind === "variable" && lastRead.set(term.variable, at));
  });
  const variables: Variable[] = [];
  const moves: Step[] = [];
  const steps = assignments.map((step, at) => {
    if (step.kind !== "assign" || (lastRead.get(step.variable) ?? 0) <= at) return step;
    const held = new Variable("", routine);
    variables.push(held);
    moves.push({ ...step, value: read(held) });
    return assign(held, step.value);
  });
  return { kind: "block", body: { variables, steps: [...steps, ...moves] } };
}
