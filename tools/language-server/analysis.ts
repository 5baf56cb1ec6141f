/** One checking of an application, with what an editor asks about it. Nothing of the application is run. */
import { relative, resolve, sep } from "node:path";
import type { Position, Range } from "vscode-languageserver";
import type { Mention } from "../../src/compiler/check/names.ts";
import { compile, type Diagnostic } from "../../src/compiler/index.ts";
import type { Application } from "../../src/compiler/project/application.ts";
import type { Source, Span } from "../../src/compiler/project/source.ts";
import { type Lexeme, nesting, tokenise } from "../../src/compiler/syntax/tokens.ts";
import { type FeatureSetNode, type SentenceNode, statementsIn } from "../../src/compiler/syntax/tree.ts";
import { allDomains } from "../../src/stdlib/index.ts";
import type { Action } from "../../src/vm/index.ts";
import { findOccurrences, type Occurrence } from "./occurrences.ts";

export class Analysis {
  readonly root: string;
  readonly application: Application;
  readonly diagnostics: readonly Diagnostic[];
  readonly #tokens = new Map<Source, Lexeme[]>();
  #occurrences: Occurrence[] | undefined;

  private constructor(root: string, application: Application, diagnostics: readonly Diagnostic[]) {
    this.root = root;
    this.application = application;
    this.diagnostics = diagnostics;
  }

  static async of(root: string, overlay: ReadonlyMap<string, string>): Promise<Analysis> {
    const notes = { mentions: [] as Mention[], choices: new Map<SentenceNode, Action>() };
    const { application, diagnostics } = await compile(root, await allDomains(), {
      overlay,
      trusted: false,
      until: "check",
      ...notes,
    });
    return new Analysis(root, application, diagnostics);
  }

  get occurrences(): readonly Occurrence[] {
    return (this.#occurrences ??= findOccurrences(this));
  }

  sourceAt(path: string): Source {
    return this.application.source(relative(this.application.directory, path).split(sep).join("/"));
  }

  pathOf({ path }: Source): string {
    return resolve(this.application.directory, path);
  }

  tokensOf(source: Source): readonly Lexeme[] {
    if (!this.#tokens.has(source)) this.#tokens.set(source, tokenise(source.text));
    return this.#tokens.get(source)!;
  }

  featureSetsIn(source: Source): readonly FeatureSetNode[] {
    return this.application.parsed.find((file) => file.source === source)?.featureSets ?? [];
  }

  sentencesIn(source: Source): SentenceNode[] {
    const statements = this.featureSetsIn(source).flatMap(({ body }) => [...statementsIn(body)]);
    return statements.filter((statement) => statement.kind === "sentence");
  }

  /** Where the first block after `offset` ends; with none, or one that is not closed, the end of the file. */
  blockEnd(source: Source, offset: number): number {
    const tokens = this.tokensOf(source);
    let depth = 0;
    for (let at = firstFrom(tokens, offset); at < tokens.length; at++) {
      const token = tokens[at];
      if (/BRACE|INTERPOLATION/.test(token.kind) && (depth += nesting(token)) <= 0) return token.end;
    }
    return source.text.length;
  }

  /** The narrowest at this offset. The end of a name counts as in it. */
  occurrenceAt(source: Source, offset: number): Occurrence | undefined {
    return this.occurrences.find(
      (each) => each.source === source && each.start <= offset && offset <= each.end && each.end > each.start,
    );
  }

  occurrencesOf({ symbol }: Occurrence): Occurrence[] {
    return this.occurrences.filter((each) => each.symbol === symbol);
  }
}

function firstFrom(tokens: readonly Lexeme[], offset: number): number {
  let low = 0;
  for (let high = tokens.length; low < high;) {
    const middle = (low + high) >> 1;
    if (tokens[middle].start < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Sources count columns in UTF-16 units, as the protocol does. */
export function positionOf(source: Source, offset: number): Position {
  const { line, column } = source.position(offset);
  return { line: line - 1, character: column - 1 };
}

export function rangeOf(source: Source, { start, end }: Span): Range {
  return { start: positionOf(source, start), end: positionOf(source, end) };
}

export function offsetOf(source: Source, { line, character }: Position): number {
  return source.offset(line + 1, Math.min(character, source.line(line + 1).length) + 1);
}
