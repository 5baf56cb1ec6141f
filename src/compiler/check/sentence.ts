import type { OpcodeName } from "../../vm/bytecode/opcodes.ts";
import {
  type Action,
  type Data,
  nearest,
  type Operation,
  type OutcomeSource,
  type Project,
  type Qualifier,
  type Sentence,
  type TemplateCall,
  type TemplateOutput,
  type Value,
} from "../../vm/index.ts";
import { alternatives, didYouMean } from "../diagnostics.ts";
import type { SentenceNode } from "../syntax/tree.ts";
import { constant, operate, read, record, type Term, UNBOUND } from "../tree.ts";
import type { Context } from "./context.ts";
import { testedFields, whereClosure } from "./elements.ts";
import { inputOf } from "./input.ts";
import {
  aspectName,
  bind,
  isVariable,
  mention,
  offer,
  readAspect,
  readVariable,
  visibleNames,
} from "./names.ts";
import { inputsOf, isOneOrAll, isSpliced } from "./origins.ts";
import { PhraseView } from "./phrase.ts";

/** A statement, for an action's `compile` to read and to lower. */
export class SentenceView implements Sentence {
  readonly verb: string;
  readonly result: PhraseView;
  readonly clauses: readonly PhraseView[];
  readonly type: string | undefined;
  readonly modifiers: readonly string[];
  readonly hasWhere: boolean;
  readonly hasArticle: boolean;
  /** The declaration that is compiling it. */
  action: Action | undefined;
  readonly context: Context;
  readonly node: SentenceNode;
  #toldOfAssignment = false;

  constructor(context: Context, node: SentenceNode) {
    this.context = context;
    this.node = node;
    this.verb = node.verb.text;
    this.result = new PhraseView(context, node.result, node.verb);
    this.clauses = node.clauses.map((clause) => new PhraseView(context, clause.value, clause, clause));
    this.type = node.type;
    this.modifiers = node.modifiers;
    this.hasArticle = node.hasArticle;
    this.hasWhere = node.where !== undefined;
  }

  get object(): PhraseView | undefined {
    return this.clauses[0];
  }

  get testedFields(): string[] {
    return this.node.where ? [...new Set(testedFields(this.node.where))] : [];
  }

  get replies(): boolean {
    return this.context.root.routine.returns !== "nothing";
  }

  get project(): Project {
    return this.context.application;
  }

  get template(): TemplateOutput | undefined {
    return this.context.template;
  }

  clause(...prepositions: string[]): PhraseView | undefined {
    return this.clauses.find(({ preposition }) => prepositions.includes(preposition));
  }

  value(...prepositions: string[]): Term {
    const clause = this.clause(...prepositions) ?? this.#strayClause();
    if (clause) return clause.value();
    if (this.#assigned()) return UNBOUND;
    const wanted = alternatives(prepositions.map((word) => `"${word}"`));
    this.error(
      `${this.verb} needs a ${wanted} clause`,
      undefined,
      this.action && `as in: ${this.action.example}`,
    );
    return UNBOUND;
  }

  /** For a statement that was written as `Create the <x> = 1`: says so, once, and gives the name. */
  #assigned(): string | undefined {
    const { result } = this.node;
    if (result?.kind !== "binary" || result.operator !== "==" || result.left.kind !== "noun")
      return undefined;
    if (!this.#toldOfAssignment)
      this.error(`${this.verb} takes no "="`, this.result, this.action && `as in: ${this.action.example}`);
    this.#toldOfAssignment = true;
    return result.left.name;
  }

  /** An only clause whose preposition the action does not take has been warned of, and stands for the right one. */
  #strayClause(): PhraseView | undefined {
    return this.clauses.length === 1 && !this.action?.prepositions.includes(this.clauses[0].preposition)
      ? this.clauses[0]
      : undefined;
  }

  optional(...prepositions: string[]): Term {
    return this.clause(...prepositions)?.value() ?? UNBOUND;
  }

  where(): Term {
    return this.node.where ? whereClosure(this.context, this.node.where) : UNBOUND;
  }

  equalityIn(where: Term): { field: string; value: Term } | undefined {
    if (where.kind !== "closure" || !where.routine.condition?.exact) return undefined;
    const [{ field, capture }, ...others] = where.routine.condition.equalities;
    return others.length === 0 ? { field, value: where.operands[capture] } : undefined;
  }

  variable(name: string): Term | undefined {
    const naming = this.context.application.mentions ? [this.result, ...this.clauses] : [];
    for (const phrase of naming) if (phrase.name === name) mention(this.context, name, phrase.span);
    return isVariable(this.context, name) ? readVariable(this.context, name)?.term : undefined;
  }

  ownsVariable(name: string): boolean {
    return this.context.scope.lookUp(name) !== undefined;
  }

  variableNames(): string[] {
    return visibleNames(this.context);
  }

  inputsOf(operand: Term): string[] {
    return inputsOf(operand, this.context.root.routine);
  }

  isOneOrAll(operand: Term): boolean {
    return isOneOrAll(operand);
  }

  isSpliced(operand: Term, path: readonly string[]): boolean {
    return isSpliced(operand, path);
  }

  constant(value: Value | undefined): Term {
    return constant(value);
  }

  list(items: readonly Term[]): Term {
    return { kind: "opcode", opcode: "List", operands: items };
  }

  record(entries: Iterable<readonly [string, Term]>): Term {
    return record(entries);
  }

  operate(opcode: OpcodeName, ...operands: Term[]): Term {
    return operate(opcode, ...operands);
  }

  otherwise(first: Term, second: Term): Term {
    return { kind: "otherwise", operands: [first, second] };
  }

  call(operands: readonly Term[], settings: Data = null): Term {
    return this.callTo(this.action!, operands, settings);
  }

  callTo(operation: Operation, operands: readonly Term[], settings: Data = null): Term {
    return { kind: "act", operation, settings, operands };
  }

  callFeatureSet(name: string): Term | undefined {
    const routine = this.context.surroundings.routineNamed(name);
    return (
      routine && {
        kind: "call",
        routine,
        operands: routine.parameters.map((parameter) => this.variable(parameter.name) ?? UNBOUND),
      }
    );
  }

  callTemplate(name: string, call: TemplateCall): Term {
    const term = this.context.application.templates!.call(this.context, name, call);
    const { parameters, source: template } = (term as Term & { kind: "call" }).routine;
    for (const { name: word } of parameters)
      if (!call.given?.has(word)) mention(this.context, word, this.node.verb, { template });
    return term;
  }

  choose(condition: Term, then: Term, otherwise: Term): Term {
    return { kind: "choose", operands: [condition, then, otherwise] };
  }

  closure(build: (argument: Term) => Term): Term {
    const { context } = this;
    return context.closure((argument) => context.add({ kind: "return", value: build(read(argument)) }));
  }

  capture(operand: Term): Term {
    return read(this.context.scope.capture(operand));
  }

  bindReply(name: string, input?: Term): void {
    const action = this.context.surroundings.actions.get(name);
    if (!action) return this.error(`there is no action ${name}`);
    this.bind({ kind: "call", routine: action.routine, operands: [input ?? inputOf(this, action)] });
  }

  findQualifier(word: string): Qualifier | undefined {
    return this.context.application.lexicon.qualifier(word);
  }

  qualify(input: Term, words: string): Term {
    return words.split("|").reduce((value, written): Term => {
      const word = written.trim();
      const qualifier = this.findQualifier(word);
      if (qualifier?.compile) return qualifier.compile(this, value, word) as Term;
      if (qualifier) return this.callTo(qualifier, [value, this.#qualifierArgument()], word);
      const all = this.context.application.lexicon.qualifiers.flatMap((known) => known.words);
      const withHandle = all.find((known) => known.toLowerCase().endsWith(`.${word.toLowerCase()}`));
      const near = withHandle ?? nearest(word, all);
      // A capital letter starts the name of a type, which only documents the result.
      if (near || !/^\p{Lu}[^.]*$/u.test(word))
        this.alert(
          `"${word}" is not an operation, so the value is left as it is`,
          this.result,
          didYouMean(near, (known) => `"${known}"`),
        );
      return value;
    }, input);
  }

  #qualifierArgument(): Term {
    return (
      this.clauses
        .slice(1)
        .find(({ preposition }) => preposition === "with" || preposition === "to")
        ?.value() ?? UNBOUND
    );
  }

  keep(operand: Term): Term {
    return this.context.keep(operand);
  }

  run(operand: Term): void {
    this.context.add({ kind: "run", value: operand });
  }

  bind(operand: Term, name?: string): void {
    this.#bind(operand, name, false);
  }

  rebind(operand: Term, name?: string): void {
    this.#bind(operand, name, true);
  }

  offer(operand: Term, name: string): void {
    offer(this.context, name, this.result.span, this.keep(operand));
  }

  annotate(aspect: string, operand: Term): void {
    if (this.result.name !== undefined) this.#bind(operand, aspectName(this.result.name, aspect), true);
  }

  finding(aspect: string): Term {
    const { node } = this.result;
    return (node?.kind === "noun" && readAspect(this.context, node, aspect)) || UNBOUND;
  }

  #bind(value: Term, chosen: string | undefined, changes: boolean): void {
    const name = chosen ?? this.result.name ?? this.#assigned();
    if (name !== undefined)
      bind(this.context, name, this.result.span, value, {
        changes,
        guarded: this.node.guard !== undefined,
        implied: name !== this.result.name,
      });
    else
      this.error(
        `${this.verb} needs a <name> for its result`,
        this.result,
        this.action && `as in: ${this.action.example}`,
      );
  }

  when(condition: Term, then: () => void): void {
    this.context.when(condition, then);
  }

  finish(status: string, reason: string, source: OutcomeSource, value: Term): void {
    this.context.add({ kind: "finish", status, reason, source, value });
    this.context.ended = true;
  }

  halt(): void {
    this.context.add({ kind: "return", value: UNBOUND });
    this.context.ended = true;
  }

  error(message: string, at?: PhraseView, hint?: string): void {
    this.context.error(message, at?.span ?? this.node, hint);
  }

  alert(message: string, at?: PhraseView, hint?: string): void {
    this.context.alert(message, at?.span ?? this.node, hint);
  }

  warn(message: string, at?: PhraseView, hint?: string): void {
    this.context.warn(message, at?.span ?? this.node, hint);
  }
}
