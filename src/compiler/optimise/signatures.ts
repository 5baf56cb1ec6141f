/**
 * Takes the records out of calls to user-defined actions. An action that reads only fields of `<input>` gets them
 * as parameters. One that always returns the same status gives back its value alone, and the caller builds the
 * reply only if it needs the whole of it.
 */
import {
  assign,
  constant,
  eachStep,
  eachTerm,
  fieldsOf,
  isOpcode,
  replaceSteps,
  replaceTerms,
  operate,
  read,
  record,
  type Routine,
  type Step,
  type Term,
  Variable,
} from "../tree.ts";

const MOST_PARAMETERS = 16;

interface Signature {
  /** The fields of the input that are now parameters, if they are. */
  readonly fields: readonly string[] | undefined;
  readonly reply: ReplyShape | undefined;
}

interface ReplyShape {
  readonly status: string;
  readonly reason: string;
  /** The keys that every `Return` spells out. */
  readonly keys: readonly string[];
  /** The key, if every `Return` spells out that one alone. Its value is then all that is returned. */
  readonly onlyKey: string | undefined;
}

export function simplifyCalls(routines: readonly Routine[]): void {
  const inputs = new Map<Routine, Term[]>();
  const callers = new Set<Routine>();
  for (const routine of routines) {
    eachStep(routine.body, (step) => {
      if (step.kind !== "assign" || step.value.kind !== "call") return;
      const known =
        inputs.get(step.value.routine) ?? inputs.set(step.value.routine, []).get(step.value.routine)!;
      callers.add(routine);
      known.push(step.value.operands[0]);
    });
  }
  const signatures = new Map<Routine, Signature>();
  const withClosures = new Set(
    routines.flatMap((routine) => (routine.parent && finishes(routine).length > 0 ? ancestors(routine) : [])),
  );
  for (const routine of routines) {
    if (routine.returns !== "reply" || routine.parent) continue;
    const reply = withClosures.has(routine) ? undefined : unwrapReply(routine);
    signatures.set(routine, { fields: spreadInput(routine, inputs.get(routine) ?? []), reply });
  }
  for (const routine of callers) adaptCalls(routine, signatures);
}

function ancestors({ parent }: Routine): Routine[] {
  return parent ? [parent, ...ancestors(parent)] : [];
}

function finishes(routine: Routine): (Step & { kind: "finish" })[] {
  const found: (Step & { kind: "finish" })[] = [];
  eachStep(routine.body, (step) => step.kind === "finish" && found.push(step));
  return found;
}

/** For each variable, the keys that are read from it; undefined among them if it is also used whole. */
function usesIn(routine: Routine, opcodes: ("Field" | "Peek")[]): Map<Variable, Set<string | undefined>> {
  const uses = new Map<Variable, Set<string | undefined>>();
  const note = (term: Term, user: Term | undefined): void => {
    if (term.kind !== "variable") return;
    if (!uses.has(term.variable)) uses.set(term.variable, new Set());
    uses.get(term.variable)!.add(user && isOpcode(user, ...opcodes) ? keyOf(user) : undefined);
  };
  eachStep(routine.body, (step) => "value" in step && eachTerm(step.value, note));
  return uses;
}

function keyOf({ operands: [, key] }: Term): string {
  return (key as Term & { kind: "constant" }).value as string;
}

function fieldOwner(term: Term): Variable | undefined {
  const [target] = term.operands;
  return isOpcode(term, "Field", "Peek") && target.kind === "variable" ? target.variable : undefined;
}

function spreadInput(routine: Routine, inputs: readonly Term[]): string[] | undefined {
  const [input] = routine.parameters;
  const fields = [...(usesIn(routine, ["Field", "Peek"]).get(input) ?? [])];
  if (fields.length > MOST_PARAMETERS || !fields.every((field) => field !== undefined)) return undefined;
  routine.parameters = [];
  const parameters = new Map(fields.map((field) => [field, routine.addParameter(`input.${field}`)]));
  const alwaysGiven = new Set(fields.filter((field) => inputs.every((given) => fieldsOf(given)?.has(field))));
  replaceTerms(routine.body, (term) => {
    if (fieldOwner(term) !== input) return term;
    const key = keyOf(term);
    const value = read(parameters.get(key)!);
    return isOpcode(term, "Peek") || alwaysGiven.has(key)
      ? value
      : operate("Bound", value, constant(`the input has no field "${key}"`));
  });
  return fields;
}

function unwrapReply(routine: Routine): ReplyShape | undefined {
  const returns = finishes(routine);
  if (returns.length === 0) return undefined;
  const [{ status, reason }] = returns;
  if (returns.some((step) => step.status !== status || step.reason !== reason)) return undefined;
  const literals = returns.map(({ value }) => fieldsOf(value));
  const keys = [...(literals[0]?.keys() ?? [])].filter((key) => literals.every((fields) => fields?.has(key)));
  const onlyKey = literals.every((fields) => fields?.size === 1) ? keys.at(0) : undefined;
  if (onlyKey !== undefined) {
    replaceSteps(routine.body, (step) =>
      step.kind === "finish" ? { ...step, value: step.value.operands[1] } : step,
    );
  }
  routine.returns = "payload";
  return { status, reason, keys, onlyKey };
}

function adaptCalls(caller: Routine, signatures: ReadonlyMap<Routine, Signature>): void {
  const uses = usesIn(caller, ["Field"]);
  const unbuilt = new Map<Variable, ReplyShape>();
  replaceSteps(caller.body, (step) => {
    const signature =
      step.kind === "assign" && step.value.kind === "call" ? signatures.get(step.value.routine) : undefined;
    if (!signature || step.kind !== "assign") return step;
    const { variable } = step;
    const { fields, reply } = signature;
    const [input] = step.value.operands;
    const literal = fieldsOf(input);
    const isDirect = !fields || (literal && [...literal.keys()].every((key) => fields.includes(key)));
    const held = new Variable("", caller);
    const operands = fields?.map((field) =>
      isDirect ? (literal!.get(field) ?? constant(undefined)) : operate("Peek", read(held), constant(field)),
    );
    let value: Term = { ...step.value, operands: operands ?? [input] };
    if (reply) {
      const { status, reason, keys, onlyKey } = reply;
      const isAvailable = (key: string | undefined): boolean =>
        key !== undefined && (keys.includes(key) || (key === "value" && onlyKey === undefined));
      if (
        variable.writes === 1 &&
        !variable.mayBeUnbound &&
        variable.global === undefined &&
        [...(uses.get(variable) ?? [])].every(isAvailable)
      ) {
        unbuilt.set(variable, reply);
        if (onlyKey !== undefined) variable.name += `.${onlyKey}`;
      } else
        value = operate(
          "Reply",
          constant(status),
          constant(reason),
          onlyKey === undefined ? value : record([[onlyKey, value]]),
        );
    }
    const call: Step = { kind: "assign", variable, value };
    return isDirect
      ? call
      : { kind: "block", body: { variables: [held], steps: [assign(held, input), call] } };
  });
  readUnbuiltReplies(caller, unbuilt);
}

/** Rewrites the reads of a reply's fields, for the variables that hold only what the action returned. */
function readUnbuiltReplies(caller: Routine, unbuilt: ReadonlyMap<Variable, ReplyShape>): void {
  // Such a read stands for the reply's only field, so a field that is taken of it is not the reply's.
  const onlyFields = new Set<Term>();
  replaceTerms(caller.body, (term) => {
    const owner = fieldOwner(term);
    const reply = owner && unbuilt.get(owner);
    if (!reply || onlyFields.has(term.operands[0])) return term;
    const returned = read(owner);
    if (reply.onlyKey === undefined)
      return reply.keys.includes(keyOf(term)) ? term : operate("ReplyValue", returned);
    onlyFields.add(returned);
    return returned;
  });
}
