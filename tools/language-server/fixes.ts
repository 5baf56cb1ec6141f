/** Quick fixes, for the diagnostics whose hint says exactly what to write. */
import type { Range, TextEdit } from "vscode-languageserver";
import type { Source, Span } from "../../src/compiler/project/source.ts";
import { nearest } from "../../src/vm/index.ts";
import { type Analysis, rangeOf } from "./analysis.ts";

interface Fix {
  readonly title: string;
  readonly edit: TextEdit;
}

const WORD = /[\p{L}\p{N}_-]+(?:\.[\p{L}\p{N}_-]+)*/gu;

export function fixesAt({ diagnostics }: Analysis, source: Source, lines: Range): Fix[] {
  return diagnostics.flatMap(({ source: file, span, hint }) => {
    if (file !== source || !span || !hint) return [];
    const { start, end } = rangeOf(source, span);
    return start.line > lines.end.line || end.line < lines.start.line
      ? []
      : (fixOf(source, span, hint) ?? []);
  });
}

function fixOf(source: Source, { start, end }: Span, hint: string): Fix | undefined {
  const fix = (title: string, at: number, length: number, newText: string): Fix => ({
    title,
    edit: { range: rangeOf(source, { start: at, end: at + length }), newText },
  });
  if (hint === 'add a "." here') return fix('Add a "."', start, 0, ".");
  const meant = /^did you mean [<"]?([^\s<>"]+?)[>"]?\?$/.exec(hint)?.[1];
  if (meant === undefined) return undefined;
  // The span may hold more than the misspelt word, as in <totl: net>.
  const words = [...source.text.slice(start, end).matchAll(WORD)];
  const wrong = words.find(([word]) => nearest(word, [meant]) !== undefined);
  return wrong && fix(`Change to ${meant}`, start + wrong.index, wrong[0].length, meant);
}
