/** Every phase reports problems in one shape, and one function renders it. */
import type { Source, Span } from "./project/source.ts";

export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly message: string;
  readonly hint?: string;
  /** A warning that a statement does not do what it says. Commands that leave out warnings still show these. */
  readonly urgent?: true;
  /** Absent for a problem of the application as a whole. */
  readonly source?: Source;
  readonly span?: Span;
}

export class Diagnostics {
  readonly #found = new Map<string, Diagnostic>();
  #errors = 0;

  get errorCount(): number {
    return this.#errors;
  }

  error(message: string, source?: Source, span?: Span, hint?: string): void {
    this.#errors++;
    this.#add({ severity: "error", message, source, span, hint });
  }

  warn(message: string, source?: Source, span?: Span, hint?: string): void {
    this.#add({ severity: "warning", message, source, span, hint });
  }

  alert(message: string, source?: Source, span?: Span, hint?: string): void {
    this.#add({ severity: "warning", urgent: true, message, source, span, hint });
  }

  #add(diagnostic: Diagnostic): void {
    this.#found.set(`${diagnostic.source?.path}:${diagnostic.span?.start}:${diagnostic.message}`, diagnostic);
  }

  /** By file and position. */
  sorted(): Diagnostic[] {
    const path = ({ source }: Diagnostic): string => source?.path ?? "";
    return [...this.#found.values()].sort((left, right) => {
      if (path(left) !== path(right)) return path(left) < path(right) ? -1 : 1;
      return (left.span?.start ?? 0) - (right.span?.start ?? 0);
    });
  }
}

export function didYouMean(
  suggestion: string | undefined,
  wrap = (word: string): string => word,
): string | undefined {
  return suggestion === undefined ? undefined : `did you mean ${wrap(suggestion)}?`;
}

/** "a, b or c". */
export function alternatives(words: readonly string[]): string {
  return words.length > 1 ? `${words.slice(0, -1).join(", ")} or ${words.at(-1)}` : words.join("");
}

const EXCERPT_WIDTH = 120;

export function renderDiagnostic(
  { severity, message, hint, source, span }: Diagnostic,
  colour = false,
): string {
  const paint = (code: string, text: string): string => (colour ? `\x1b[${code}m${text}\x1b[0m` : text);
  const accent = severity === "error" ? "1;31" : "1;33";
  const title = `${paint(accent, `${severity}:`)} ${paint("1", message)}`;
  if (!source || !span)
    return [title, source && `  ┌─ ${source.path}`, hint && `  ${hint}`].filter(Boolean).join("\n");

  const { line, column } = source.position(span.start);
  const whole = source.line(line);
  const from = column > EXCERPT_WIDTH ? column - EXCERPT_WIDTH / 2 : 0;
  const shown = whole
    .slice(from, from + 2 * EXCERPT_WIDTH)
    .replace(/[\p{Cc}\p{Cs}]/gu, (unit) => (unit === "\t" ? unit : "?"));
  const blank = (text: string): string =>
    text.replace(/\p{M}/gu, "").replace(WIDE, "  ").replace(/[^\t]/gu, " ");
  const start = column - 1 - from;
  const carets = "^".repeat(Math.max(1, blank(shown.slice(start, start + span.end - span.start)).length));
  const gutter = " ".repeat(String(line).length);
  return [
    title,
    `${gutter} ┌─ ${source.path}:${line}:${column}`,
    `${line} │ ${shown}`.trimEnd(),
    `${gutter} │ ${blank(shown.slice(0, start))}${paint(accent, hint ? `${carets} ${hint}` : carets)}`,
  ].join("\n");
}

/** Characters that a terminal gives two columns. */
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60\u{1f300}-\u{1faff}]/gu;
