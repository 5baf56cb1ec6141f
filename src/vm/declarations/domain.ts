/**
 * How the standard library describes itself. The compiler checks and lowers statements by these declarations, the
 * linker finds implementations in them, and `aro actions` and the editor tools read them.
 */
import type { Data, Image } from "../bytecode/image.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Task } from "../runtime/task.ts";
import type { Awaitable, Value } from "../values/value.ts";
import type { Header, Project } from "./project.ts";
import type { Operand, Sentence } from "./sentence.ts";

export const CAPABILITIES = ["read", "write", "run", "listen", "connect", "plugins"] as const;
export type Capability = (typeof CAPABILITIES)[number];

/** An implementation. It gets the operands of `Sentence.call`, and throws a Fault where it cannot go on. */
export type Run = (task: Task, ...operands: never[]) => Awaitable<Value | undefined | void>;

/** Something that bytecode can import. Its name, operands and settings are part of the image format. */
export interface Operation<Settings = never> {
  /** `domain.operation`. */
  readonly name: string;
  readonly capabilities?: readonly Capability[];
  /** Promises not to keep or return a list or a record that it is given, so a loop that builds one need not copy it. */
  readonly keepsNothing?: boolean;
  /** Says that it gives a text even where that spells a number, which `*` would repeat. */
  readonly givesText?: boolean;
  /** Says that, given a `where`, it gives a single match as itself and any other number of them as a list. */
  readonly givesOneOrAll?: boolean;
  /** For one that may give a Stream: the operation that makes a list of it, wherever the program needs one. */
  readonly collectedBy?: Operation;
  /** Whether it goes through a Stream without needing it whole; one that "passes" may then give a Stream itself. */
  readonly streams?: "takes" | "passes";
  readonly run?: Run;
  /** In place of `run`: called once for each distinct `settings`, to do beforehand all that can be done then. */
  link?(runtime: Runtime, settings: Settings): Awaitable<Run>;
}

export interface Documented {
  /** One sentence. */
  readonly summary: string;
  /** One statement. */
  readonly example: string;
}

export interface Action<Settings = never> extends Operation<Settings>, Documented {
  /** The first is its name. Letter case is ignored. */
  readonly verbs: readonly string[];
  readonly role: "request" | "own" | "response" | "export";
  /** Every word that may open one of its clauses, such as "from", "where" and "order by". */
  readonly prepositions: readonly string[];
  /** Whether it takes a verb that no action lists. */
  accepts?(verb: string): boolean;
  /** Among actions that share a verb, those that claim a statement come before the one without `claims`. */
  claims?(sentence: Sentence): boolean;
  /** Says what the statement reads, calls and binds. */
  compile(sentence: Sentence): void;
}

/** An operation named after a colon: `Compute the <n: length> from …`. It gets the value, then any `with` or `to`. */
export interface Qualifier<Settings = never> extends Operation<Settings>, Documented {
  readonly words: readonly string[];
  /** For a family such as `+7d`: whether it takes a word that is not among `words`. */
  accepts?(word: string): boolean;
  /** In place of the usual call, whose settings are the word as written. */
  compile?(sentence: Sentence, input: Operand, word: string): Operand;
}

/**
 * An operation after a bar in a template: `{{ <name> | pad: 20 }}`. It gets the value, then what follows the colon.
 * Whatever a tag prints goes through the filter `raw` last, or in markup through `escape`.
 */
export interface Filter extends Operation, Documented {
  readonly words: readonly string[];
  /** The least and the most values after the colon; none unless given. */
  readonly takes?: readonly [number, number];
  /** Whether its value may go without quotes, as in `color: red`. */
  readonly unquoted?: boolean;
  /** Whether its result is markup, which is not escaped again. */
  readonly markup?: boolean;
  /** Whether it only styles text for a terminal, and so is left out of markup. */
  readonly styles?: boolean;
  /** What is wrong with a literal after the colon, if anything. */
  check?(value: Value, position: number): string | undefined;
}

export interface ObjectSettings {
  readonly noun: string;
  readonly qualifier: string | null;
  /** Whether the program only asks if it exists, so that undefined is an answer. */
  readonly optional: boolean;
}

/** A noun that no statement binds, such as `<env: HOME>`. A program's own variable hides it. */
export interface SystemObject extends Operation<ObjectSettings>, Documented {
  readonly nouns: readonly string[];
  /** For a family such as `<…-repository>`. */
  accepts?(noun: string): boolean;
  /** Whether it stands in for a field that an element lacks, as `<now>` does in `where <now> > <due>`. */
  readonly standsIn?: boolean;
}

/** A reason for feature sets to run, recognised by their headers. */
export interface Trigger<Settings extends Data = Data> extends Documented {
  /** `domain.trigger`. */
  readonly name: string;
  /** The names that its feature sets find bound. */
  readonly inputs: readonly string[];
  /** The input whose fields a header's `when` sees by their bare names. */
  readonly guardInput?: string;
  /** Whether anything reads what its feature sets return. */
  readonly replies?: boolean;
  /** Whether its feature sets are kept from Application-Start's variables. */
  readonly isolated?: boolean;
  /** Whether its feature sets are tests, which only `aro test` compiles into an image. */
  readonly test?: boolean;
  /** Whether it is a mistake for two of its feature sets, in any files, to have one name and the same settings. */
  readonly unique?: boolean;
  /** Asked only after the others, as `X Handler` is after `File Event Handler`. */
  readonly general?: boolean;
  /** The settings for a header that is this trigger's, otherwise undefined. */
  match(header: Header, project: Project): Settings | undefined;
}

export interface Vocabulary {
  readonly actions?: readonly Action[];
  readonly qualifiers?: readonly Qualifier[];
  readonly filters?: readonly Filter[];
  readonly objects?: readonly SystemObject[];
  readonly triggers?: readonly Trigger[];
}

/** A folder of the standard library. It must load quickly: import a large package where it is first needed. */
export interface Domain<Resource = never> extends Vocabulary {
  readonly name: string;
  /** What actions import beside themselves. */
  readonly operations?: readonly Operation[];
  /** At compile time, before any statement is checked: reads the application's other files into the image. */
  gather?(project: Project): Awaitable<Data | undefined>;
  /** What an image can do through this domain's resource or triggers, beyond its imports. */
  capabilities?(image: Image): readonly Capability[];
  /** At run time, once the imports are linked and before Application-Start. */
  start?(runtime: Runtime, resource: Resource | undefined): Awaitable<void>;
}

/** The domains by name, each loaded on demand. */
export type Library = Readonly<Record<string, () => Promise<Domain<unknown>>>>;
