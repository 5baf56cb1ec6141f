/** What is typed at a prompt: an expression, or statements and feature sets. */
import { type Diagnostic, Diagnostics, renderDiagnostic } from "../../src/compiler/diagnostics.ts";
import { Source } from "../../src/compiler/project/source.ts";
import { parseExpression, parseFile } from "../../src/compiler/syntax/parse.ts";
import { nesting, tokenise } from "../../src/compiler/syntax/tokens.ts";
import type { Expression, FileNode, Noun, SentenceNode } from "../../src/compiler/syntax/tree.ts";
import { Failure, reasonOf } from "../../src/vm/index.ts";

/** The variable that gets an expression's value. */
export const LAST_VALUE = "_";

/** Whether a program could write this name. The compiler keeps findings such as `path?valid` in variables too. */
export function isWritable(name: string): boolean {
  return !name.includes("?");
}

/** An input that does not compile. */
export class Rejection extends Error {
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    super(errors.map(({ message, hint }) => (hint ? `${message}; ${hint}` : message)).join("\n"));
    this.diagnostics = errors;
  }

  render(colour: boolean): string {
    return this.diagnostics.map((diagnostic) => renderDiagnostic(diagnostic, colour)).join("\n\n");
  }
}

/** An expression becomes a statement that binds LAST_VALUE. Throws a Rejection. */
export function parseInput(name: string, text: string): FileNode {
  const source = new Source(name, text.replace(/\r\n?/g, "\n").trimEnd());
  const asExpression = new Diagnostics();
  const expression = parseExpression(source, asExpression);
  if (expression && asExpression.errorCount > 0) throw new Rejection(asExpression.sorted());
  if (expression) return { source, imports: [], featureSets: [], statements: [keeping(expression)] };
  const asScript = new Diagnostics();
  const file = parseFile(source, asScript, true);
  if (asScript.errorCount === 0) return file;
  throw new Rejection((startsWithValue(source.text) ? asExpression : asScript).sorted());
}

/** Whether a text that does not parse was meant as an expression. */
function startsWithValue(text: string): boolean {
  return /^\s*(?:[-\d"'[{]|<[^\p{Lu}]|\((?!\*)(?![^(){}]*:))/u.test(text);
}

function keeping(value: Expression): SentenceNode {
  const span = { start: value.start, end: value.end };
  const result: Noun = {
    kind: "noun",
    name: LAST_VALUE,
    qualifier: undefined,
    quoted: undefined,
    bare: false,
    ...span,
  };
  return {
    kind: "sentence",
    verb: { text: "Compute", ...span },
    hasArticle: true,
    result,
    clauses: [{ preposition: "from", value, ...span }],
    modifiers: [],
    type: undefined,
    where: undefined,
    guard: undefined,
    ...span,
  };
}

/**
 * Whether more lines could make the text whole. An open bracket, comment or block string always waits for them; a
 * statement that only lacks its end waits until a blank line.
 */
export function isUnfinished(text: string): boolean {
  let errors: readonly Diagnostic[];
  try {
    parseInput("", text);
    return false;
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    errors = error.diagnostics;
  }
  const tokens = tokenise(`${text}\n`);
  const opensBlockString = tokens.some(
    ({ kind, start }) => kind === "STRING" && text.startsWith('"""', start),
  );
  if (opensBlockString || tokens.some(({ kind }) => kind === "UNCLOSED_COMMENT")) return true;
  if (tokens.some(({ kind }) => kind.startsWith("UNCLOSED"))) return false;
  if (tokens.reduce((depth, token) => depth + nesting(token), 0) > 0) return true;
  return !/\n\s*$/.test(text) && (errors[0].span?.start ?? 0) >= (tokens.at(-1)?.end ?? 0);
}

/** The variable whose value answers an input: the one that its last statement names, if that is a plain statement. */
export function answerOf({ statements }: FileNode): string | undefined {
  const last = statements.at(-1);
  return last?.kind === "sentence" && last.result?.kind === "noun" ? last.result.name : undefined;
}

/** Why an input failed, in one line. */
export function causeOf(error: unknown): string {
  return error instanceof Failure ? error.reason : reasonOf(error);
}

export function isUserAction({ activity }: { readonly activity: string }): boolean {
  return /^Action(?: takes)?$/.test(activity);
}
