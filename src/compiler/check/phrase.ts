import { type Phrase, recordFrom, type Value } from "../../vm/index.ts";
import type { Span } from "../project/source.ts";
import type { Clause, Expression, Noun } from "../syntax/tree.ts";
import { constant, type Term, UNBOUND } from "../tree.ts";
import type { Context } from "./context.ts";
import { elementClosure } from "./elements.ts";
import { Expressions } from "./expressions.ts";
import { isVariable, pathOf, readName, readPath } from "./names.ts";

/** A part of a statement, for an action's `compile` to read. */
export class PhraseView implements Phrase {
  readonly preposition: string;
  readonly label: string | undefined;
  readonly unit: string | undefined;
  readonly modifier: string | undefined;
  readonly span: Span;
  readonly #context: Context;
  readonly node: Expression | undefined;

  /** `span` is where a phrase that was left out would have stood. */
  constructor(context: Context, node: Expression | undefined, span: Span, clause?: Clause) {
    this.#context = context;
    this.node = node;
    this.span = node ?? span;
    this.preposition = clause?.preposition ?? "";
    this.label = clause?.label;
    this.unit = clause?.unit;
    this.modifier = clause?.modifier;
  }

  get #noun(): Noun | undefined {
    return this.node?.kind === "noun" ? this.node : undefined;
  }

  #part(node: Expression): PhraseView {
    return new PhraseView(this.#context, node, node);
  }

  get source(): string {
    return this.node ? this.#context.source.excerpt(this.node) : "";
  }

  get name(): string | undefined {
    return this.#noun?.name;
  }

  get qualifier(): string | undefined {
    return this.#noun?.qualifier;
  }

  get isVariable(): boolean {
    return this.name !== undefined && isVariable(this.#context, this.name);
  }

  get constant(): Value | undefined {
    return this.node && constantOf(this.node);
  }

  get items(): Phrase[] | undefined {
    return this.node?.kind === "list" ? this.node.items.map((item) => this.#part(item)) : undefined;
  }

  get entries(): Map<string, Phrase> | undefined {
    return this.node?.kind === "record"
      ? new Map(this.node.entries.map(([key, value]) => [key, this.#part(value)]))
      : undefined;
  }

  get parts(): (string | Phrase)[] | undefined {
    const node = this.#noun?.quoted ?? this.node;
    if (node?.kind === "literal" && typeof node.value === "string") return [node.value];
    return node?.kind === "text"
      ? node.parts.map((part) => (typeof part === "string" ? part : this.#part(part)))
      : undefined;
  }

  get call(): Phrase["call"] {
    const node = this.node;
    return node?.kind === "call"
      ? { name: node.name, operands: node.operands.map((operand) => this.#part(operand)) }
      : undefined;
  }

  value(): Term {
    if (this.node) return new Expressions(this.#context).value(this.node);
    this.#context.error("this verb needs a value or a <name> after it", this.span);
    return UNBOUND;
  }

  peek(): Term {
    return this.node ? new Expressions(this.#context).value(this.node, "optional") : UNBOUND;
  }

  valueOrName(): Term {
    const noun = this.#noun;
    if (!noun || this.isVariable || this.#context.application.lexicon.object(noun.name)) return this.value();
    return constant(noun.qualifier === undefined ? noun.name : `${noun.name}: ${noun.qualifier}`);
  }

  base(): Term {
    return this.#noun ? readName(this.#context, this.#noun, "required") : this.value();
  }

  argument(): Term {
    const noun = this.#noun;
    if (noun?.qualifier === undefined) return this.value();
    if (noun.quoted) return this.#part(noun.quoted).value();
    const [name, ...path] = pathOf(noun);
    // `report.txt` is a file's name even beside a variable <report>, unless that has such a field.
    if (name === undefined || !isVariable(this.#context, name)) return constant(noun.qualifier);
    const start = this.#context.source.text.indexOf(name, noun.start + noun.name.length);
    const base = readName(this.#context, { ...noun, name, start }, "required");
    return path.length === 0
      ? base
      : { kind: "otherwise", operands: [readPath(base, path, "optional"), constant(noun.qualifier)] };
  }

  readsFrom(variable: string | undefined): boolean {
    const search = new NameSearch(this.#context, variable);
    if (this.node) search.value(this.node);
    return search.isFound;
  }

  forEach(): Term {
    return this.node ? elementClosure(this.#context, this.node) : UNBOUND;
  }
}

/** Goes through an expression only to find a variable, or a name that nothing binds. */
class NameSearch extends Expressions {
  isFound = false;
  readonly #variable: string | undefined;

  constructor(context: Context, variable: string | undefined) {
    super(context);
    this.#variable = variable;
  }

  protected override noun({ name }: Noun): Term {
    this.isFound ||= name === this.#variable || !this.knows(name);
    return UNBOUND;
  }
}

function constantOf(node: Expression): Value | undefined {
  if (node.kind === "literal") return node.value;
  const parts =
    node.kind === "list"
      ? node.items
      : node.kind === "record"
        ? node.entries.map(([, value]) => value)
        : undefined;
  const values = parts?.map(constantOf);
  if (!values?.every((value) => value !== undefined)) return undefined;
  return node.kind === "record" ? recordFrom(node.entries.map(([key], at) => [key, values[at]])) : values;
}
