import { type DocumentSymbol, SymbolKind } from "vscode-languageserver";
import type { Source } from "../../src/compiler/project/source.ts";
import { type Analysis, rangeOf } from "./analysis.ts";
import { headerParts } from "./occurrences.ts";

/** A file's feature sets, each with the variables that it binds. */
export function symbolsIn(analysis: Analysis, source: Source): DocumentSymbol[] {
  const bindings = analysis.occurrences.filter(
    (each) => each.source === source && each.kind === "variable" && each.defines,
  );
  return analysis.featureSetsIn(source).map((featureSet, at, all) => {
    const { start, name, activity, condition } = featureSet;
    const end = Math.min(
      analysis.blockEnd(source, condition?.end ?? featureSet.end),
      all[at + 1]?.start ?? Infinity,
    );
    const own = bindings.filter((each) => start < each.start && each.end <= end);
    const firsts = [...new Map(own.toReversed().map((each) => [each.symbol, each])).values()].sort(
      (left, right) => left.start - right.start,
    );
    return {
      name,
      detail: activity,
      kind: /(?:Handler|Observer)$/.test(activity) ? SymbolKind.Event : SymbolKind.Function,
      range: rangeOf(source, { start, end }),
      selectionRange: rangeOf(source, headerParts(featureSet).name),
      children: firsts.map((each) => ({
        name: each.name,
        kind: SymbolKind.Variable,
        range: rangeOf(source, each),
        selectionRange: rangeOf(source, each),
      })),
    };
  });
}
