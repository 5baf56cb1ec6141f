/** A statement as an action's `compile` sees it: its parts to read, and the means to say what it does. */
import type { Data } from "../bytecode/image.ts";
import type { OpcodeName } from "../bytecode/opcodes.ts";
import type { OutcomeSource } from "../values/outcome.ts";
import type { Value } from "../values/value.ts";
import type { Operation, Qualifier } from "./domain.ts";
import type { Project } from "./project.ts";

/** A value that the statement will have at run time. Each use of one computes it again; see `Sentence.keep`. */
export interface Operand {
  readonly kind: string;
}

/** What stands after the verb, after a preposition, or inside a literal there. */
export interface Phrase {
  /** In lower case; "" for the result and for a part of a literal. */
  readonly preposition: string;
  /** As written. */
  readonly source: string;
  /** For `<name: qualifier>`, `<name>` or a bare word; otherwise undefined. */
  readonly name: string | undefined;
  /** As written; for a string, its text. */
  readonly qualifier: string | undefined;
  /** The word in `on port 8080` or `via PUT the <url>`. */
  readonly label: string | undefined;
  /** The word in `for 2 seconds` or `for 500ms`. */
  readonly unit: string | undefined;
  /** The modifier that follows it, as in `by <age> descending`. */
  readonly modifier: string | undefined;
  /** Whether `name` is a variable of the program here, and not a system object or a mere label. */
  readonly isVariable: boolean;
  /** The value of a literal without variables. */
  readonly constant: Value | undefined;
  /** The parts of a list, of a record, of a string with `${…}` (also as a qualifier), and of `sum(<x>)`. */
  readonly items: readonly Phrase[] | undefined;
  readonly entries: ReadonlyMap<string, Phrase> | undefined;
  readonly parts: readonly (string | Phrase)[] | undefined;
  readonly call: { readonly name: string; readonly operands: readonly Phrase[] } | undefined;

  /** Its value. A name that nothing binds is a compile error. */
  value(): Operand;
  /** Its value, or unbound where a variable or a field is missing. */
  peek(): Operand;
  /** Its value, but a name that nothing binds stands for its own text. */
  valueOrName(): Operand;
  /** The variable `name`, without the qualifier. */
  base(): Operand;
  /** For `<file: x>`: the qualifier as a string, as the variable that it names, or else as its own text. */
  argument(): Operand;
  /** Whether it names this variable, or something unknown, which `forEach` would take for a field. */
  readsFrom(variable: string | undefined): boolean;
  /** A Closure that computes it for an element, whose fields it sees by name. */
  forEach(): Operand;
}

/** The template that a statement stands in. */
export interface TemplateOutput {
  /** Adds a value to its text, as `form` makes it, and escaped if the template is markup. */
  print(phrase: Phrase, form: Operation): void;
  /** Adds a text as it is. */
  append(text: Operand): void;
}

/** What a template sees beside the variables of the statement that renders it. */
export interface TemplateCall {
  readonly given?: ReadonlyMap<string, Operand>;
  /** A record, whose fields come before all else. */
  readonly fields?: Operand;
  /** Whether a name that nothing binds fails only if the template gets there. */
  readonly lenient?: boolean;
  /** Whether its text goes straight into the calling template, and so must be escaped as that is. */
  readonly inline?: boolean;
}

/** What a statement says, and what it can see. */
interface Reading {
  /** As written, without angle brackets. */
  readonly verb: string;
  /** With no result written, a phrase whose source is "". */
  readonly result: Phrase;
  /** The clauses in order, apart from `where` and `when`. Each key of an `order by` is a clause. */
  readonly clauses: readonly Phrase[];
  /** The first clause. */
  readonly object: Phrase | undefined;
  /** The type in `as List<User>`. */
  readonly type: string | undefined;
  /** Words such as `recursively` and `descending`, in lower case. */
  readonly modifiers: readonly string[];
  readonly hasWhere: boolean;
  /** The fields that the `where` compares with something. */
  readonly testedFields: readonly string[];
  /** Whether "the", "a" or "an" stands before the result. */
  readonly hasArticle: boolean;
  /** Whether anything reads what this feature set returns. */
  readonly replies: boolean;
  readonly project: Project;
  readonly template: TemplateOutput | undefined;

  /** The first clause with one of these prepositions. */
  clause(...prepositions: string[]): Phrase | undefined;
  /** That clause's value; a compile error if there is no such clause. */
  value(...prepositions: string[]): Operand;
  /** That clause's value; unbound if there is no such clause. */
  optional(...prepositions: string[]): Operand;
  /** The `where` as a Closure; unbound if there is none. */
  where(): Operand;
  /** The two sides of a `where` that asks nothing but `field = value`; otherwise undefined. */
  equalityIn(where: Operand): { field: string; value: Operand } | undefined;
  /** The variable with this name, which may be unbound when the statement runs; undefined if there is none. */
  variable(name: string): Operand | undefined;
  /** Whether a statement of this very feature set binds the name. */
  ownsVariable(name: string): boolean;
  /** The names of the variables that the statement can see. */
  variableNames(): string[];
  /** The inputs of this feature set, such as `body`, that a value is made from. */
  inputsOf(operand: Operand): string[];
  /** Whether a value is the matches of a search, which are no list if there is just one. */
  isOneOrAll(operand: Operand): boolean;
  /** Whether this feature set joins values into the text at `path` in a value. "*" there is any element of a list. */
  isSpliced(operand: Operand, path: readonly string[]): boolean;
}

/** The means to say what is computed. None of them runs anything until an operand is given to one of the `Effects`. */
interface Operands {
  constant(value: Value | undefined): Operand;
  list(items: readonly Operand[]): Operand;
  record(entries: Iterable<readonly [string, Operand]>): Operand;
  /** An opcode that computes a value, applied to what it reads: `operate("Field", record, constant("id"))`. */
  operate(opcode: OpcodeName, ...operands: Operand[]): Operand;
  /** The first, unless that is unbound. */
  otherwise(first: Operand, second: Operand): Operand;
  /** Calls this action's own `run`, or what its `link` makes of `settings`. */
  call(operands: readonly Operand[], settings?: Data): Operand;
  callTo(operation: Operation, operands: readonly Operand[], settings?: Data): Operand;
  /** Runs the feature set with this name, giving it the variables that it lacks; undefined if there is none. */
  callFeatureSet(name: string): Operand | undefined;
  /** Renders a template that `Project.addTemplate` added, giving it the variables that it reads. */
  callTemplate(name: string, call: TemplateCall): Operand;
  /** The second if the first is true, otherwise the third. Only the chosen one is computed. */
  choose(condition: Operand, then: Operand, otherwise: Operand): Operand;
  /** A Closure that computes what `build` makes of its argument. */
  closure(build: (argument: Operand) => Operand): Operand;
  /** Inside `closure`: an operand that was made outside it. */
  capture(operand: Operand): Operand;
  findQualifier(word: string): Qualifier | undefined;
  /** Applies a qualifier, or a chain such as `trim|uppercase`. An unknown one gets a warning and changes nothing. */
  qualify(input: Operand, words: string): Operand;
}

/** The means to say what a statement does, in order. */
interface Effects {
  /** Computes it now, once, for use in several places. */
  keep(operand: Operand): Operand;
  /** Computes it for its effect. */
  run(operand: Operand): void;
  /** Binds the result, or another name. Binding a name twice is a compile error. */
  bind(operand: Operand, name?: string): void;
  /** Like `bind`, for actions that may change a variable. */
  rebind(operand: Operand, name?: string): void;
  /** Binds the reply of the user-defined action with this name, whose `<input>` is the statement's clause unless given. */
  bindReply(action: string, input?: Operand): void;
  /** Computes it, and binds it to a name that the statement does not spell. The program's own variable wins. */
  offer(operand: Operand, name: string): void;
  /**
   * Attaches a finding to the result, read as `<result: aspect>`, and leaves its value alone. The aspect `valid`
   * is what `is <valid>` and a bare `when <result>` test.
   */
  annotate(aspect: string, operand: Operand): void;
  /** What `annotate` attached to the result's variable in this feature set; unbound if nothing did. */
  finding(aspect: string): Operand;
  /** What `then` binds and runs happens only if the condition holds. */
  when(condition: Operand, then: () => void): void;
  /** Leaves the feature set. */
  finish(status: string, reason: string, source: OutcomeSource, value: Operand): void;
  /** Says that the statement never completes. */
  halt(): void;
}

export interface Sentence extends Reading, Operands, Effects {
  error(message: string, at?: Phrase, hint?: string): void;
  warn(message: string, at?: Phrase, hint?: string): void;
  /** A warning that the statement does not do what it says, which `aro run` shows too. */
  alert(message: string, at?: Phrase, hint?: string): void;
}
