import { type CompletionItem, CompletionItemKind } from "vscode-languageserver";
import type { Source } from "../../src/compiler/project/source.ts";
import { statementsIn } from "../../src/compiler/syntax/tree.ts";
import { isUserAction, isWritable } from "../prompt/input.ts";
import { type Analysis, rangeOf } from "./analysis.ts";
import { explained } from "./hover.ts";
import { suggest, type Suggestion } from "./suggestions.ts";

const KINDS: Readonly<Record<Suggestion["kind"], CompletionItemKind>> = {
  verb: CompletionItemKind.Function,
  keyword: CompletionItemKind.Keyword,
  qualifier: CompletionItemKind.Operator,
  variable: CompletionItemKind.Variable,
  object: CompletionItemKind.Module,
  field: CompletionItemKind.Field,
  event: CompletionItemKind.Event,
  template: CompletionItemKind.File,
};

export function complete(analysis: Analysis, source: Source, offset: number): CompletionItem[] {
  const { application, occurrences } = analysis;
  const featureSet = analysis.featureSetsIn(source).findLast(({ start }) => start < offset);
  if (!featureSet || offset < featureSet.end) return [];
  const end = analysis.blockEnd(source, featureSet.condition?.end ?? featureSet.end);
  if (offset >= end && source.text[end - 1] === "}") return [];
  const namesOf = (kind: string): string[] =>
    occurrences.filter((each) => each.kind === kind && each.end !== offset).map(({ name }) => name);
  const { typed, options } = suggest(source.text.slice(featureSet.start, offset), {
    lexicon: application.lexicon,
    variables: [...variablesAt(analysis, source, offset), ...namesOf("repository")],
    actions: application.headers.filter(isUserAction).map(({ name }) => name),
    events: namesOf("event"),
    templates: application.files
      .filter((file) => file.startsWith("templates/"))
      .map((file) => file.slice("templates/".length)),
  });
  const range = rangeOf(source, { start: offset - typed.length, end: offset });
  return options.map(({ text, kind, about }, at) => ({
    label: text,
    kind: KINDS[kind],
    sortText: String(at).padStart(5, "0"),
    documentation: about && { kind: "markdown", value: explained(about) },
    textEdit: { range, newText: text },
  }));
}

/** The variables that a statement here could read: those bound above it, the trigger's inputs, and the shared ones. */
function variablesAt(analysis: Analysis, source: Source, offset: number): string[] {
  const { application } = analysis;
  const { lexicon, mentions = [], headers } = application;
  const featureSet = analysis.featureSetsIn(source).findLast(({ start }) => start < offset);
  if (!featureSet) return [];
  const trigger = lexicon.trigger(featureSet, application)?.trigger;
  const start = trigger?.isolated ? undefined : headers.find(({ name }) => name === "Application-Start");
  const boundIn = (node: typeof featureSet, until: number): string[] => {
    const loops = [...statementsIn(node.body)]
      .filter(({ kind }) => kind === "each" || kind === "range")
      .map((loop) => ({ start: loop.start, end: analysis.blockEnd(node.source, loop.end) }))
      .filter(({ end }) => end <= until);
    return mentions
      .filter(
        ({ source: file, span, binds }) =>
          binds && file === node.source && node.start < span.start && span.end < until,
      )
      .filter(
        ({ span, name }) =>
          isWritable(name) && !loops.some((loop) => loop.start <= span.start && span.start < loop.end),
      )
      .map(({ name }) => name)
      .reverse();
  };
  return [
    ...boundIn(featureSet, offset),
    ...(isUserAction(featureSet) ? ["input"] : (trigger?.inputs ?? [])),
    ...(start && start !== featureSet ? boundIn(start, analysis.blockEnd(start.source, start.end)) : []),
    ...mentions.filter(({ of }) => of === "published").map(({ name }) => name),
  ];
}
