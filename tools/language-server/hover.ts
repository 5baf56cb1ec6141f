/** What a word means, from the same declarations that the compiler checks by. */
import type { Hover } from "vscode-languageserver";
import type { Source, Span } from "../../src/compiler/project/source.ts";
import type { Action, Documented } from "../../src/vm/index.ts";
import { prose } from "../aro/wording.ts";
import { type Analysis, rangeOf } from "./analysis.ts";
import { definitionsOf, type Occurrence } from "./occurrences.ts";

function code(text: string): string {
  return `\`\`\`aro\n${text.replaceAll("```", "'''")}\n\`\`\``;
}

export function explained({ summary, example }: Documented): string {
  return `${prose(summary)}\n\n${code(example)}`;
}

function aboutAction(action: Action): string {
  const { verbs, role, prepositions, capabilities = [] } = action;
  const facts = [
    ["Clauses", prepositions.map((word) => `\`${word}\``)],
    ["Also written", verbs.slice(1)],
    ["Needs", capabilities],
  ] as const;
  const lines = facts
    .filter(([, words]) => words.length > 0)
    .map(([label, words]) => `${label}: ${words.join(", ")}`);
  return [`**${verbs[0]}** (${role})`, explained(action), ...lines].join("\n\n");
}

const NOTHING_FOUND: Readonly<Record<Occurrence["kind"], string>> = {
  variable: "",
  input: "An input: whatever runs this binds it.",
  action: "No action has this name.",
  event: "No feature set handles this event.",
  operation: "No feature set implements this operation.",
  repository: "",
  template: "",
};

function aboutOccurrence(analysis: Analysis, occurrence: Occurrence): string {
  const places = definitionsOf(analysis, occurrence)
    .filter(({ start, end }) => end > start)
    .slice(0, 10)
    .map(({ source, start }) => {
      const { line } = source.position(start);
      return `\`${source.path}:${line}\`\n${code(source.line(line).trim().slice(0, 200))}`;
    });
  return places.join("\n\n") || (occurrence.defines ? "" : NOTHING_FOUND[occurrence.kind]);
}

export function hover(analysis: Analysis, source: Source, offset: number): Hover | undefined {
  const [span, value] = explain(analysis, source, offset) ?? [];
  return span && value ? { range: rangeOf(source, span), contents: { kind: "markdown", value } } : undefined;
}

function explain(analysis: Analysis, source: Source, offset: number): [Span, string | undefined] | undefined {
  const { application } = analysis;
  const { lexicon, choices } = application;
  const covers = ({ start, end }: Span): boolean => start <= offset && offset < end;
  const occurrence = analysis.occurrenceAt(source, offset);
  const found = occurrence && aboutOccurrence(analysis, occurrence);
  const header = analysis.featureSetsIn(source).find(covers);
  if (header) {
    const trigger = lexicon.trigger(header, application)?.trigger;
    return [
      header,
      [trigger && prose(trigger.summary), occurrence?.kind !== "action" && found]
        .filter(Boolean)
        .join("\n\n"),
    ];
  }
  if (occurrence && found && occurrence.kind !== "repository") return [occurrence, found];

  const sentence = analysis.sentencesIn(source).find(covers);
  const chosen = sentence && covers(sentence.verb) ? choices?.get(sentence) : undefined;
  if (sentence && chosen) return [sentence.verb, aboutAction(chosen)];
  const token = analysis.tokensOf(source).find(covers);
  if (!token) return undefined;
  const word = token.text.replace(/[<>:\s]/g, "");
  // In a statement that does not parse yet, the verb may be any of its actions.
  if (!sentence && /^(?:WORD|DOTTED_WORD)$/.test(token.kind))
    return [token, lexicon.actionsFor(word).map(aboutAction).join("\n\n---\n\n")];
  if (token.kind.startsWith("NOUN")) {
    const object = lexicon.object(word);
    return [token, object && explained(object)];
  }
  if (token.kind !== "QUALIFIER_TEXT" || !sentence?.result || !covers(sentence.result)) return undefined;
  const link = token.text.slice(0, offset - token.start).split("|").length - 1;
  const qualifier = lexicon.qualifier(token.text.split("|")[link].trim());
  return [token, qualifier && explained(qualifier)];
}
