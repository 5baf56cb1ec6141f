/** Every place that names a variable, an action, an event, an operation, a repository or a template. */
import { isScalar, parseDocument, visit } from "yaml";
import type { Mention } from "../../src/compiler/check/names.ts";
import type { Source, Span } from "../../src/compiler/project/source.ts";
import type { FeatureSetNode } from "../../src/compiler/syntax/tree.ts";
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

export function findOccurrences(analysis: Analysis): Occurrence[] {
  const { parsed, mentions = [] } = analysis.application;
  const sources = parsed.map(({ source }) => source);
  return [
    ...variables(analysis, mentions),
    ...sources.flatMap((source) => [...inSentences(analysis, source), ...inNouns(analysis, source)]),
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
  const places = new Map<string, Occurrence>();
  const inputs = new Set<unknown>();
  for (const { name, source, span, binds, of } of mentions) {
    // A name that an action chose, such as `new-entry`, is not spelled where it is bound.
    const spelled = nameIn(source, span, name);
    const owner =
      of === "input"
        ? analysis.featureSetsIn(source).findLast(({ start }) => start <= span.start)
        : undefined;
    const symbol =
      of === "input"
        ? `input ${name} ${source.path} ${owner?.start}`
        : of === "published"
          ? `published ${name}`
          : of;
    if (of === "input" || (binds && !spelled)) inputs.add(symbol);
    if (!spelled) continue;
    const key = `${source.path} ${spelled.start}`;
    const known = places.get(key);
    if (known && find(known.symbol) !== find(symbol)) merged.set(find(symbol), find(known.symbol));
    places.set(key, {
      kind: "variable",
      name,
      source,
      ...spelled,
      symbol,
      defines: binds || known?.defines === true,
    });
  }
  const given = new Set([...inputs].map(find));
  return [...places.values()]
    .map((each): Occurrence => ({
      ...each,
      symbol: find(each.symbol),
      kind: given.has(find(each.symbol)) ? "input" : "variable",
    }))
    .sort((left, right) =>
      left.source === right.source ? left.start - right.start : left.source.path < right.source.path ? -1 : 1,
    );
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

function inNouns(analysis: Analysis, source: Source): Occurrence[] {
  const { application } = analysis;
  return analysis.tokensOf(source).flatMap(({ kind, text, start }, at, tokens) => {
    if (kind !== "NOUN" && kind !== "NOUN_OPEN") return [];
    const name = text.slice(1, -1).trim();
    if (name.endsWith("-repository"))
      return [named("repository", name, source, start + text.indexOf(name), false)];
    const qualifier =
      name === "template"
        ? tokens.slice(at + 1, at + 3).find((token) => token.kind.endsWith("_TEXT"))
        : undefined;
    const path = qualifier?.text.trim();
    const file = [`templates/${path}`, path?.replace(/^\.\//, "")].find((candidate) =>
      application.files.includes(candidate!),
    );
    if (!qualifier || !path || !file) return [];
    const symbol = `template ${file}`;
    return [
      { ...named("template", path, source, qualifier.start, false), symbol },
      { ...named("template", "", application.source(file), 0, true), symbol },
    ];
  });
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
    if (/^Action(?: takes)?$/.test(activity)) return [named("action", name, source, parts.name.start, true)];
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
