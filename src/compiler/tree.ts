/** The checked tree: names are resolved and actions have said what they do. The optimiser and emitter work on it. */
import type { OpcodeName } from "../vm/bytecode/opcodes.ts";
import type { ConditionImage, Data, Operation, OutcomeSource, Site, Value } from "../vm/index.ts";
import type { Source, Span } from "./project/source.ts";

export class Variable {
  /** "" for one that the compiler made up. */
  name: string;
  readonly routine: Routine;
  /** Where it is first bound. */
  declaration: Span | undefined;
  /** How many places bind it. */
  writes = 0;
  /** Whether some place reads it where it may be unbound. */
  mayBeUnbound = false;
  /** The global that other feature sets read it through. */
  global: string | undefined;
  /** A variable whose register it shares, because it always has the same value. */
  alias: Variable | undefined;
  /** What its values are made from. */
  readonly origins: Term[] = [];
  /** Whether an action only offered it, so that the program may still bind the name. */
  offered = false;

  constructor(name: string, routine: Routine) {
    this.name = name;
    this.routine = routine;
  }
}

export class Routine {
  readonly name: string;
  readonly source: Source;
  /** For a closure, the routine that makes it. */
  readonly parent: Routine | undefined;
  parameters: Variable[] = [];
  body: Scoped = { variables: [], steps: [] };
  condition: ConditionImage | null = null;
  /** What `finish` gives: an Outcome, a user-defined action's record, that record's value alone, or nothing. */
  returns: "outcome" | "reply" | "payload" | "nothing";

  constructor(name: string, source: Source, returns: Routine["returns"], parent?: Routine) {
    this.name = name;
    this.source = source;
    this.returns = returns;
    this.parent = parent;
  }

  addParameter(name: string): Variable {
    const parameter = new Variable(name, this);
    parameter.writes = 1;
    this.parameters.push(parameter);
    return parameter;
  }
}

export type Term = { readonly operands: readonly Term[] } & (
  | { readonly kind: "constant"; readonly value: Value | undefined }
  | { readonly kind: "variable"; readonly variable: Variable }
  | { readonly kind: "global"; readonly name: string }
  // The operands are what the opcode reads, in its order.
  | { readonly kind: "opcode"; readonly opcode: OpcodeName }
  // `either` is the first operand if that is true, `otherwise` if that is bound; `choose` is `first ? second : third`.
  | { readonly kind: "and" | "or" | "either" | "otherwise" | "choose" }
  | { readonly kind: "act"; readonly operation: Operation; readonly settings: Data }
  | { readonly kind: "call" | "closure"; readonly routine: Routine }
);

/** Steps, and the variables that live as long as they run. */
export interface Scoped {
  readonly variables: Variable[];
  readonly steps: Step[];
}

export type Step =
  | { readonly kind: "site"; readonly site: Omit<Site, "at"> }
  | { readonly kind: "assign"; readonly variable: Variable; value: Term }
  | { readonly kind: "run" | "return"; value: Term }
  | { readonly kind: "publish"; readonly name: string; value: Term }
  | {
      readonly kind: "finish";
      readonly status: string;
      readonly reason: string;
      readonly source: OutcomeSource;
      value: Term;
    }
  | { readonly kind: "break" }
  | { readonly kind: "block"; readonly body: Scoped }
  | { readonly kind: "if"; value: Term; readonly body: Scoped; readonly otherwise: Scoped }
  | { readonly kind: "while"; value: Term; readonly body: Scoped }
  // `value` is the collection; `position` counts its elements.
  | {
      readonly kind: "each";
      value: Term;
      readonly item: Variable;
      readonly position: Variable | undefined;
      readonly body: Scoped;
    }
  // Runs while `counter`, which is set beforehand, is below `value`.
  | { readonly kind: "range"; value: Term; readonly counter: Variable; readonly body: Scoped };

const NONE: readonly Term[] = [];

export function constant(value: Value | undefined): Term {
  return { kind: "constant", value, operands: NONE };
}

export const UNBOUND = constant(undefined);

export function read(variable: Variable): Term {
  return { kind: "variable", variable, operands: NONE };
}

export function operate(opcode: OpcodeName, ...operands: Term[]): Term {
  return { kind: "opcode", opcode, operands };
}

/** A repeated key keeps its first place and its last value. */
export function record(entries: Iterable<readonly [string, Term]>): Term {
  const fields = new Map(entries);
  return { kind: "opcode", opcode: "Record", operands: [constant([...fields.keys()]), ...fields.values()] };
}

/** The fields of a term that builds a record. */
export function fieldsOf(term: Term): Map<string, Term> | undefined {
  if (!isOpcode(term, "Record") || term.operands[0].kind !== "constant") return undefined;
  return new Map((term.operands[0].value as string[]).map((key, at) => [key, term.operands[at + 1]]));
}

export function isOpcode(term: Term, ...opcodes: OpcodeName[]): boolean {
  return term.kind === "opcode" && opcodes.includes(term.opcode);
}

export function assign(variable: Variable, value: Term): Step {
  variable.writes++;
  variable.origins.push(value);
  return { kind: "assign", variable, value };
}

export function scoped(steps: Step[]): Scoped {
  return { variables: [], steps };
}

/** Visits each step, outer ones first. It does not enter closures. */
export function eachStep({ steps }: Scoped, visit: (step: Step) => void): void {
  for (const step of steps) {
    visit(step);
    if ("body" in step) eachStep(step.body, visit);
    if (step.kind === "if") eachStep(step.otherwise, visit);
  }
}

/** Visits a term and its operands, each with the term that uses it. */
export function eachTerm(term: Term, visit: (term: Term, user: Term | undefined) => void, user?: Term): void {
  visit(term, user);
  for (let at = 0; at < term.operands.length; at++) eachTerm(term.operands[at], visit, term);
}

/** Replaces each step, inner ones first, by the steps that `change` gives for it. */
export function replaceSteps(body: Scoped, change: (step: Step) => Step | Step[]): void {
  for (const step of body.steps.splice(0)) {
    if ("body" in step) replaceSteps(step.body, change);
    if (step.kind === "if") replaceSteps(step.otherwise, change);
    const changed = change(step);
    if (Array.isArray(changed)) body.steps.push(...changed);
    else body.steps.push(changed);
  }
}

/** Replaces each term of each step, operands first. */
export function replaceTerms(body: Scoped, change: (term: Term) => Term): void {
  eachStep(body, (step) => {
    if ("value" in step) step.value = mapTerm(step.value, change);
  });
}

/** Terms may be shared, so one whose operands change is copied. */
export function mapTerm(term: Term, change: (term: Term) => Term): Term {
  let operands: Term[] | undefined;
  for (let at = 0; at < term.operands.length; at++) {
    const operand = mapTerm(term.operands[at], change);
    if (operand !== term.operands[at]) (operands ??= term.operands.slice())[at] = operand;
  }
  return change(operands ? { ...term, operands } : term);
}

/** Whether control never gets past these steps. */
export function leaves({ steps }: Scoped): boolean {
  const last = steps.at(-1);
  if (last?.kind === "if") return leaves(last.body) && leaves(last.otherwise);
  if (last?.kind === "block") return leaves(last.body);
  return last?.kind === "finish" || last?.kind === "return" || last?.kind === "break";
}
