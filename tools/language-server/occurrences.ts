/** Every place that names a variable, an action, an event, an operation, a repository or a template. */
import { isScalar, parseDocument, visit } from "yaml";
import type { Mention } from "../../src/compiler/check/names.ts";
import { isSourceFile } from "../../src/compiler/project/files.ts";
import type { Source, Span } from "../../src/compiler/project/source.ts";
import type { FeatureSetNode } from "../../src/compiler/syntax/tree.ts";
import { nameOf } from "../../src/stdlib/templates/catalogue.ts";
import { compareText } from "../../src/vm/index.ts";
import { isUserAction } from "../prompt/input.ts";
import type { Analysis } from "./analysis.ts";
import { CONTRACT_FILE } from "./roots.ts";

/** Its span is the name alone. */
export interface Occurrence extends Span {
  readonly kind: "variable" | "input" | "action" | "event" | "operation" | "repository" | "template";
  readonly name: string;
  readonly source: Source;
  /** The same for all that name one thing. */
  readonly symbol: unknown;
  /** Whether it binds the variable, or is the feature set or the file that the name leads to. */
  readonly defines: boolean;
}

const USER_ACTION = "Application.";
const TEMPLATE_NOUN = /(<\s*template\s*:\s*["']?)([^<>"'\n]*[^<>"'\s])/g;

export function findOccurrences(analysis: Analysis): Occurrence[] {
  const { parsed, mentions = [] } = analysis.application;
  const sources = parsed.map(({ source }) => source);
  return [
    ...variables(analysis, mentions),
    ...sources.flatMap((source) => [...inSentences(analysis, source), ...repositories(analysis, source)]),
    ...templates(analysis),
    ...inHeaders(analysis),
  ];
}

function named(
  kind: Occurrence["kind"],
  name: string,
  source: Source,
  start: number,
  defines: boolean,
): Occurrence {
  return { kind, name, source, start, end: start + name.length, symbol: `${kind} ${name}`, defines };
}

/** The name at the start of a noun. Blanks may stand around its hyphens. */
function nameIn(source: Source, { start, end }: Span, name: string): Span | undefined {
  const match = /^(<?\s*)([\p{L}_][\p{L}\p{N}_]*(?:\s*-\s*[\p{L}\p{N}_]+)*)/u.exec(
    source.text.slice(start, end),
  );
  if (match?.[2].replace(/\s/g, "") !== name) return undefined;
  return { start: start + match[1].length, end: start + match[0].length };
}

function variables(analysis: Analysis, mentions: readonly Mention[]): Occurrence[] {
  const merged = new Map<unknown, unknown>();
  const find = (symbol: unknown): unknown => (merged.has(symbol) ? find(merged.get(symbol)) : symbol);
  const merge = (one: unknown, other: unknown): unknown =>
    find(one) !== find(other) && merged.set(find(one), find(other));
  const input = (name: string, source: Source, at: number): string =>
    `input ${name} ${source.path} ${analysis.featureSetsIn(source).findLast(({ start }) => start <= at)?.start}`;
  const places = new Map<string, Occurrence>();
  const unspelled: unknown[] = [];
  for (const { name, source, span, binds, of, template } of mentions) {
    const symbol =
      of === "input" ? input(name, source, span.start) : of === "published" ? `published ${name}` : of;
    if (template) merge(input(name, template, 0), symbol);
    // Neither a trigger's input nor a name that an action chose, such as `new-entry`, is spelled where it is bound.
    const spelled = nameIn(source, span, name);
    if (of === "input" ? isSourceFile(source.path) : binds && !spelled) unspelled.push(symbol);
    if (!spelled) continue;
    const key = `${source.path} ${spelled.start}`;
    const known = places.get(key);
    if (known) merge(symbol, known.symbol);
    places.set(key, {
      kind: "variable",
      name,
      source,
      ...spelled,
      symbol,
      defines: binds || known?.defines === true,
    });
  }
  const own = new Set(
    [...places.values()].filter(({ defines }) => defines).map(({ symbol }) => find(symbol)),
  );
  for (const symbol of unspelled) own.delete(find(symbol));
  return [...places.values()]
    .map((each): Occurrence => ({
      ...each,
      symbol: find(each.symbol),
      kind: own.has(find(each.symbol)) ? "variable" : "input",
    }))
    .sort((left, right) => compareText(left.source.path, right.source.path) || left.start - right.start);
}

function inSentences(analysis: Analysis, source: Source): Occurrence[] {
  return analysis.sentencesIn(source).flatMap(({ verb, result }) => {
    if (verb.text.startsWith(USER_ACTION)) {
      const name = verb.text.slice(USER_ACTION.length);
      return [
        named(
          "action",
          name,
          source,
          source.text.indexOf(USER_ACTION, verb.start) + USER_ACTION.length,
          false,
        ),
      ];
    }
    const span =
      verb.text.toLowerCase() === "emit" && result?.kind === "noun" && nameIn(source, result, result.name);
    return span ? [{ ...named("event", result.name, source, span.start, false), ...span }] : [];
  });
}

function repositories(analysis: Analysis, source: Source): Occurrence[] {
  return analysis.tokensOf(source).flatMap(({ kind, text, start }) => {
    const name = text.slice(1, -1).trim();
    const isRepository = kind.startsWith("NOUN") && name.endsWith("-repository");
    return isRepository ? [named("repository", name, source, start + text.indexOf(name), false)] : [];
  });
}

/** Every `<template: path>` in feature sets and in other templates, and the files themselves. */
function templates({ application }: Analysis): Occurrence[] {
  const files = new Set<string>();
  const sources = [
    ...application.parsed.map(({ source }) => source),
    ...application.templateFiles.map(({ path }) => application.source(path)),
  ];
  const uses = sources.flatMap((source) =>
    [...source.text.matchAll(TEMPLATE_NOUN)].flatMap(({ 1: opening, 2: path, index }) => {
      const file = `templates/${nameOf(path)}`;
      if (!application.files.includes(file)) return [];
      files.add(file);
      return [
        { ...named("template", path, source, index + opening.length, false), symbol: `template ${file}` },
      ];
    }),
  );
  return [
    ...uses,
    ...[...files].map((file) => ({ ...named("template", file, application.source(file), 0, true), end: 0 })),
  ];
}

/** Where a feature set's name and its activity start. */
export function headerParts({ source, start, end }: FeatureSetNode): { name: Span; activity: Span } {
  const [, before, name, between, activity] = /^(\(\s*)([^:]*?)(\s*:\s*)([^<)]*?)\s*[<)]/.exec(
    source.text.slice(start, end),
  ) ?? ["", "(", "", "", ""];
  const nameEnd = start + before.length + name.length;
  return {
    name: { start: start + before.length, end: nameEnd },
    activity: { start: nameEnd + between.length, end: nameEnd + between.length + activity.length },
  };
}

function inHeaders(analysis: Analysis): Occurrence[] {
  const { application } = analysis;
  const operations = operationIds(analysis);
  const ids = new Set(operations.map(({ name }) => name));
  const inSources = application.headers.flatMap((node) => {
    const { source, name, activity } = node;
    const parts = headerParts(node);
    if (isUserAction(node)) return [named("action", name, source, parts.name.start, true)];
    if (ids.has(name)) return [named("operation", name, source, parts.name.start, true)];
    const repository = /^(\S+-repository) /.exec(activity)?.[1];
    if (repository) return [named("repository", repository, source, parts.activity.start, true)];
    const event = /^(\S+) Handler$/.exec(activity)?.[1];
    return event ? [named("event", event, source, parts.activity.start, true)] : [];
  });
  return [...inSources, ...operations];
}

/** In the contract, and in the files that it refers to. */
function operationIds({ application }: Analysis): Occurrence[] {
  const isPart = (file: string): boolean => application.filesRead.has(file) && /\.(?:ya?ml|json)$/.test(file);
  return application.files
    .filter((file) => CONTRACT_FILE.test(file) || isPart(file))
    .flatMap((file) => {
      const source = application.source(file);
      const found: Occurrence[] = [];
      if (!source.text.includes("operationId")) return found;
      visit(parseDocument(source.text), {
        Pair(_, { key, value }) {
          if (
            !isScalar(key) ||
            key.value !== "operationId" ||
            !isScalar(value) ||
            typeof value.value !== "string"
          )
            return;
          const start = source.text.indexOf(value.value, value.range![0]);
          if (start >= 0 && start < value.range![1])
            found.push(named("operation", value.value, source, start, false));
        },
      });
      return found;
    });
}

/** Where "go to definition" leads: to a variable's first binding, and between the two ends of anything else. */
export function definitionsOf(analysis: Analysis, from: Occurrence): Occurrence[] {
  const all = analysis.occurrencesOf(from);
  if (from.kind === "variable" || from.kind === "input")
    return all.filter(({ defines }) => defines).slice(0, 1);
  if (from.kind === "action") return all.filter(({ defines }) => defines);
  const places = new Map(
    all
      .filter(({ defines }) => defines !== from.defines)
      .map((each) => [`${each.source.path} ${each.start}`, each]),
  );
  return [...places.values()];
}
