/**
 * What a name means. In order: a variable of this feature set, an input of its trigger, a published variable or one
 * of Application-Start's, a system object.
 */
import { nearest, type SystemObject } from "../../vm/index.ts";
import { didYouMean } from "../diagnostics.ts";
import type { Source, Span } from "../project/source.ts";
import { type Noun, resultNames } from "../syntax/tree.ts";
import { assign, constant, operate, read, type Term, UNBOUND, type Variable } from "../tree.ts";
import type { Context } from "./context.ts";

/** Whether a missing variable or field fails the statement, or gives unbound. */
export type Need = "required" | "optional";

/** A place where a variable is bound or read. Mentions that share a span are of one variable. */
export interface Mention {
  readonly name: string;
  readonly source: Source;
  /** The noun, or the part of it that holds the name. */
  readonly span: Span;
  readonly binds: boolean;
  readonly of: Variable | "input" | "published";
  /** The template that it is handed to, where it is an input of the same name. */
  readonly template?: Source;
}

/** Notes what the name means here, if that was asked for and it is a variable. */
export function mention(context: Context, name: string, span: Span, more: Partial<Mention> = {}): void {
  const { mentions } = context.application;
  if (!mentions) return;
  const outer = context.surroundings.published.has(name) ? "published" : startVariable(context, name);
  const of = more.of ?? context.scope.lookUp(name) ?? (isInput(context, name) ? "input" : outer);
  if (of) mentions.push({ name, source: context.source, span, binds: false, of, ...more });
}

/** Whether the name is a variable of the program here: anything but a system object or a mere label. */
export function isVariable(context: Context, name: string): boolean {
  return context.scope.lookUp(name) !== undefined || isInput(context, name) || isGlobal(context, name);
}

function isInput({ role, surroundings, application }: Context, name: string): boolean {
  if (role === "action") return name === "input";
  if (role !== "plain") return role.inputs.includes(name);
  return application.lexicon.inputs.has(name) || surroundings.given.has(name);
}

function startVariable({ role, surroundings }: Context, name: string): Variable | undefined {
  return typeof role === "object" && role.isolated ? undefined : surroundings.start?.own(name);
}

function isGlobal(context: Context, name: string): boolean {
  return context.surroundings.published.has(name) || startVariable(context, name) !== undefined;
}

/** The variable's value, which may be unbound; undefined if the name is no variable. */
export function readVariable(context: Context, name: string): { term: Term; certain: boolean } | undefined {
  const declared = context.scope.lookUp(name);
  if (!declared) return readOuter(context, name) ?? readLaterInWhile(context, name);
  const variable = context.scope.reach(declared);
  warnIfReverted(context, declared);
  if (context.bindings.of(variable) === "certainly") return { term: read(variable), certain: true };
  variable.mayBeUnbound = true;
  const outer = readOuter(context, name);
  return outer
    ? { term: { kind: "otherwise", operands: [read(variable), outer.term] }, certain: outer.certain }
    : { term: read(variable), certain: false };
}

function readOuter(context: Context, name: string): { term: Term; certain: boolean } | undefined {
  const shared = isGlobal(context, name) ? readGlobal(context, name) : undefined;
  if (!isInput(context, name)) return shared && { term: shared, certain: false };
  const { routine } = context.root;
  const input = read(
    context.scope.reach(
      routine.parameters.find((parameter) => parameter.name === name) ?? routine.addParameter(name),
    ),
  );
  if (context.role === "plain" && shared)
    return { term: { kind: "otherwise", operands: [input, shared] }, certain: false };
  return { term: input, certain: context.role === "action" };
}

function readGlobal(context: Context, name: string): Term {
  const variable = context.surroundings.published.has(name) ? undefined : startVariable(context, name);
  if (variable) variable.global = name;
  return { kind: "global", name, operands: [] };
}

/** In a `while`, a name that a later statement binds may have a value from the round before. */
function readLaterInWhile(context: Context, name: string): { term: Term; certain: boolean } | undefined {
  const loop = context.loops.find(({ kind, body }) => kind === "while" && resultNames(body).has(name));
  if (!loop || context.application.lexicon.object(name)) return undefined;
  const variable = loop.scope.declare(name);
  variable.mayBeUnbound = true;
  return { term: read(context.scope.reach(variable)), certain: false };
}

function warnIfReverted(context: Context, variable: Variable): void {
  const change = context.reverted.get(variable);
  if (!change) return;
  context.reverted.delete(variable);
  const hint = "to carry a value from round to round, use a while loop or Reduce";
  context.alert(`this change to <${variable.name}> lasts only for one round of the loop`, change, hint);
}

/** The value of a noun's name, without its qualifier. */
export function readName(context: Context, noun: Noun, need: Need): Term {
  const { name } = noun;
  const found = readVariable(context, name);
  mention(context, name, noun);
  if (found) return found.certain || need === "optional" ? found.term : requireBound(found.term, name);
  const object = context.application.lexicon.object(name);
  if (object) return readObject(object, name, undefined, need);
  if (need === "optional") return UNBOUND;
  reportUnbound(context, noun);
  return requireBound(UNBOUND, name);
}

function requireBound(term: Term, name: string): Term {
  return operate("Bound", term, constant(`<${name}> is not bound`));
}

function readObject(operation: SystemObject, noun: string, qualifier: string | undefined, need: Need): Term {
  return {
    kind: "act",
    operation,
    settings: { noun, qualifier: qualifier ?? null, optional: need === "optional" },
    operands: [],
  };
}

function reportUnbound(context: Context, noun: Noun): void {
  const { name } = noun;
  const { lexicon } = context.application;
  if (context.template) {
    const { caller, callerNames } = context.template;
    const near = didYouMean(nearest(name, [...context.scope.names(), ...callerNames]), (word) => `<${word}>`);
    return context.error(
      `nothing binds <${name}>`,
      noun,
      near ?? `${caller} renders this template without it`,
    );
  }
  if (lexicon.inputs.has(name) && context.role !== "action") {
    return context.warn(
      `what triggers this feature set binds no <${name}>`,
      noun,
      "this statement will fail if it runs",
    );
  }
  const inputs = typeof context.role === "object" ? context.role.inputs : [];
  const known = [...visibleNames(context), ...inputs, ...lexicon.objects.flatMap(({ nouns }) => nouns)];
  const hint = lexicon.inputs.has(name)
    ? "an action sees only its <input>"
    : didYouMean(nearest(name, known), (near) => `<${near}>`);
  const wasInLoop = context.closedScopes.some((scope) => scope.own(name));
  context.error(
    `nothing binds <${name}>`,
    noun,
    wasInLoop ? "what a for loop binds is gone after each round" : hint,
  );
}

export function visibleNames(context: Context): string[] {
  const shared = [...context.surroundings.published, ...(context.surroundings.start?.names() ?? [])];
  const names = new Set([...context.scope.names(), ...shared.filter((name) => isGlobal(context, name))]);
  return [...names].filter((name) => !name.includes(ASPECT));
}

/** Joins a variable's name and an aspect into a name that no program can write. */
const ASPECT = "?";

export function aspectName(name: string, aspect: string): string {
  return name + ASPECT + aspect;
}

/** What an action found out about a variable, such as whether it is valid; undefined if none did. */
export function readAspect(context: Context, noun: Noun, aspect: string): Term | undefined {
  const hidden = aspectName(noun.name, aspect);
  if (!context.scope.lookUp(hidden)) return undefined;
  mention(context, noun.name, noun);
  return readVariable(context, hidden)?.term;
}

/** The keys in a qualifier: `address.city`, `body status`, `oldValue: name` or the picks `0, 2`. */
export function pathOf(noun: Noun): string[] {
  if (noun.qualifier === undefined) return [];
  if (noun.quoted || /^\w+$/.test(noun.qualifier)) return [noun.qualifier];
  return noun.qualifier
    .replace(/\s*([,-])\s*/g, "$1")
    .split(/[\s.:]+/)
    .filter(Boolean);
}

export function readPath(target: Term, path: readonly string[], need: Need): Term {
  return path.reduce(
    (whole, key) => operate(need === "required" ? "Field" : "Peek", whole, constant(key)),
    target,
  );
}

/** A system object with its qualifier, if that is what the noun is. */
export function readSystemObject(context: Context, noun: Noun, need: Need): Term | undefined {
  const object = isVariable(context, noun.name) ? undefined : context.application.lexicon.object(noun.name);
  return object && readObject(object, noun.name, noun.qualifier, need);
}

interface BindOptions {
  /** Whether the action may change a variable. */
  readonly changes?: boolean;
  /** Whether the statement has a `when`. Several guarded statements may offer values for one name. */
  readonly guarded?: boolean;
  /** Whether the action chose the name, and the statement does not spell it. */
  readonly implied?: boolean;
}

export function bind(
  context: Context,
  name: string,
  span: Span,
  value: Term,
  { changes, guarded, implied }: BindOptions = {},
): void {
  const declared = context.scope.lookUp(name);
  const variable = declared ? context.scope.reach(declared) : context.scope.declare(name, span);
  const certainty = context.bindings.of(variable);
  const free =
    changes || variable.offered || name.startsWith("_") || context.loops.some(({ kind }) => kind === "while");
  if (!free && (certainty === "certainly" || (certainty === "possibly" && !guarded))) {
    const first = context.source.position((variable.declaration ?? span).start).line;
    context.error(
      `<${name}> is already bound, on line ${first}`,
      span,
      "a variable never changes; choose a new name, or use Update",
    );
  }
  if (variable.offered) variable.declaration = span;
  variable.declaration ??= span;
  mention(context, name, span, { binds: true });
  variable.offered = false;
  for (let scope = context.scope; declared && scope.own(name) !== declared; scope = scope.parent!) {
    if (!scope.changed.has(declared)) scope.changed.set(declared, implied ? undefined : span);
  }
  context.add(assign(variable, value));
  context.bindings.set(variable, "certainly");
}

/** Binds a name that the statement does not spell, unless it is one of the program's own. */
export function offer(context: Context, name: string, span: Span, value: Term): void {
  if (isVariable(context, name) && !context.scope.lookUp(name)?.offered) return;
  bind(context, name, span, value, { implied: true });
  context.scope.reach(context.scope.lookUp(name)!).offered = true;
}
