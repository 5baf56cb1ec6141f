/** The syntax tree: what was written, with no names resolved. */
import type { Header, Value } from "../../vm/index.ts";
import type { Source, Span } from "../project/source.ts";

export interface Noun extends Span {
  readonly kind: "noun";
  readonly name: string;
  readonly qualifier: string | undefined;
  /** The qualifier, when it is a string. */
  readonly quoted: Expression | undefined;
  /** Written without angle brackets. */
  readonly bare: boolean;
}

export interface Binary extends Span {
  readonly kind: "binary";
  /** In lower case. `=` and `is` are "==", `before` is "<", and so on. */
  readonly operator: string;
  readonly left: Expression;
  readonly right: Expression;
}

export type Expression =
  | Noun
  | Binary
  | (Span &
      (
        | { readonly kind: "literal"; readonly value: Value }
        | { readonly kind: "duration"; readonly amount: number; readonly unit: string }
        | { readonly kind: "text"; readonly parts: readonly (string | Expression)[] }
        | { readonly kind: "list"; readonly items: readonly Expression[] }
        | { readonly kind: "record"; readonly entries: readonly (readonly [string, Expression])[] }
        | { readonly kind: "call"; readonly name: string; readonly operands: readonly Expression[] }
        | { readonly kind: "member"; readonly operand: Expression; readonly key: string }
        | { readonly kind: "index"; readonly operand: Expression; readonly position: Expression }
        | { readonly kind: "negate" | "not" | "exists" | "group"; readonly operand: Expression }
        | { readonly kind: "is"; readonly operand: Expression; readonly word: string }
      ));

export interface Clause extends Span {
  readonly preposition: string;
  readonly value: Expression;
  readonly label?: string;
  readonly unit?: string;
  modifier?: string;
}

export interface SentenceNode extends Span {
  readonly kind: "sentence";
  readonly verb: Span & { readonly text: string };
  readonly hasArticle: boolean;
  readonly result: Expression | undefined;
  readonly clauses: readonly Clause[];
  readonly modifiers: readonly string[];
  readonly type: string | undefined;
  readonly where: Expression | undefined;
  readonly guard: Expression | undefined;
}

/** The span of a statement with a block covers only what stands before the block. */
export interface EachNode extends Span {
  readonly kind: "each";
  readonly parallel: boolean;
  readonly item: Noun;
  readonly position: Noun | undefined;
  readonly items: Expression;
  readonly concurrency: Noun | undefined;
  readonly filter: Expression | undefined;
  readonly body: Block;
}

export interface RangeNode extends Span {
  readonly kind: "range";
  readonly item: Noun;
  readonly low: Expression;
  readonly high: Expression;
  readonly body: Block;
}

export interface MatchNode extends Span {
  readonly kind: "match";
  readonly subject: Expression;
  readonly cases: readonly (Span & {
    readonly pattern: Expression;
    readonly guard: Expression | undefined;
    readonly body: Block;
  })[];
  readonly otherwise: Block | undefined;
}

export interface PublicationNode extends Span {
  readonly kind: "publication";
  readonly verb: Span & { readonly text: string };
  readonly external: Noun;
  readonly internal: Noun;
  readonly guard: Expression | undefined;
}

export type Statement =
  | SentenceNode
  | EachNode
  | RangeNode
  | MatchNode
  | PublicationNode
  | (Span &
      (
        | { readonly kind: "while"; readonly condition: Expression; readonly body: Block }
        | {
            readonly kind: "conditional";
            readonly condition: Expression;
            readonly body: Block;
            readonly otherwise: Block | undefined;
          }
        | { readonly kind: "break"; readonly guard: Expression | undefined }
        // A statement with a syntax error, and the name that it probably binds.
        | { readonly kind: "broken"; readonly name: string | undefined }
      ));

export type Block = readonly Statement[];

/** Its span is the header. */
export interface FeatureSetNode extends Span, Header {
  readonly source: Source;
  readonly condition: Expression | undefined;
  readonly body: Block;
}

export interface FileNode {
  readonly source: Source;
  readonly imports: readonly (Span & { readonly path: string })[];
  readonly featureSets: readonly FeatureSetNode[];
  /** Statements outside any feature set, which only a script has. */
  readonly statements: Block;
}

/** The statements of a block and of every block inside it. */
export function* statementsIn(block: Block): Generator<Statement> {
  for (const statement of block) {
    yield statement;
    if ("body" in statement) yield* statementsIn(statement.body);
    if (statement.kind === "match") for (const { body } of statement.cases) yield* statementsIn(body);
    if ("otherwise" in statement && statement.otherwise) yield* statementsIn(statement.otherwise);
  }
}

/** The names in result position, which those statements may bind. */
export function resultNames(block: Block): Set<string> {
  const names = new Set<string>();
  for (const statement of statementsIn(block)) {
    if (statement.kind === "sentence" && statement.result?.kind === "noun") names.add(statement.result.name);
  }
  return names;
}
