/** A template's syntax tree. Its expressions and statements are the language's own. */
import type { Span } from "../project/source.ts";
import type { Block, EachNode, Expression, RangeNode, SentenceNode } from "../syntax/tree.ts";

export interface FilterNode extends Span {
  readonly word: string;
  readonly operands: readonly Expression[];
}

/** A `when`, or a later branch of its block. The `else` has no condition. */
export interface Branch extends Span {
  readonly condition: Expression | undefined;
  readonly parts: Part[];
}

export interface Output extends Span {
  readonly kind: "output";
  readonly value: Expression;
  readonly filters: readonly FilterNode[];
}

export type Part =
  | Output
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "statements"; readonly block: Block }
  // A line of a screen that is a Transform, and prints its result.
  | { readonly kind: "rendering"; readonly sentence: SentenceNode }
  | { readonly kind: "loop"; readonly head: EachNode | RangeNode; readonly parts: Part[] }
  | { readonly kind: "choice"; readonly branches: Branch[] };

/** What one tag says. `braced` marks the dialect whose blocks open with `{` and close with `}`. */
export type Tag =
  | Output
  | { readonly kind: "statements"; readonly block: Block }
  | { readonly kind: "loop"; readonly braced: boolean; readonly head: EachNode | RangeNode }
  | { readonly kind: "when" | "if"; readonly braced: boolean; readonly condition: Expression }
  | { readonly kind: "else"; readonly braced: boolean; readonly condition: Expression | undefined }
  | { readonly kind: "end"; readonly braced: boolean };
