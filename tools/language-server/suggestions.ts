/** What may be typed next. It looks only at the tokens before the cursor, so the statement need not parse. */
import type { Lexicon } from "../../src/compiler/check/lexicon.ts";
import { type Lexeme, nesting, tokenise } from "../../src/compiler/syntax/tokens.ts";
import type { Documented } from "../../src/vm/index.ts";

export interface Suggestion {
  readonly text: string;
  readonly kind: "verb" | "keyword" | "qualifier" | "variable" | "object" | "field" | "event" | "template";
  readonly about?: Documented;
}

/** The words that are known where the cursor is. */
interface Knowledge {
  readonly lexicon: Lexicon;
  readonly variables: readonly string[];
  /** The user-defined actions. */
  readonly actions: readonly string[];
  readonly events?: readonly string[];
  readonly templates?: readonly string[];
  fieldsOf?(variable: string): readonly string[];
}

interface Suggestions {
  /** The part of a word before the cursor, which a suggestion replaces. */
  readonly typed: string;
  readonly options: readonly Suggestion[];
}

const STATEMENT_WORDS = [
  "for each",
  "for",
  "parallel for each",
  "while",
  "match",
  "case",
  "otherwise",
  "when",
  "break",
];
const LOOP_WORDS = ["each", "in", "at", "from", "to", "with", "where"];
const OPERATOR_WORDS = ["and", "or", "not", "is", "contains", "matches", "between", "exists"];
const ARTICLES = ["the", "a", "an"];
/** A brace after one of these opens a record; after any other token, a block. */
const WANTS_VALUE =
  /^(?:FROM|FOR|TO|WITH|IN|BY|IS|PREPOSITION|CLAUSE_WORD|ARTICLE|EQUAL|NOT_EQUAL|COLON|COMMA|LBRACKET|LPAREN)$/;
const NAME = String.raw`[\p{L}_][\p{L}\p{N}_-]*`;
const OPEN_NOUN = new RegExp(
  String.raw`<(?:(${NAME})\s*:\s*(?:[^<>"\n]*\|\s*)?"?)?([\p{L}\p{N}_./-]*)$`,
  "u",
);

export function opensBlock(token: Lexeme, previous: Lexeme | undefined): boolean {
  return token.kind === "LBRACE" && !WANTS_VALUE.test(previous?.kind ?? "");
}

function of(kind: Suggestion["kind"], texts: readonly string[] = []): Suggestion[] {
  return texts.map((text) => ({ text, kind }));
}

export function suggest(before: string, knowledge: Knowledge): Suggestions {
  const line = before.slice(before.lastIndexOf("\n") + 1);
  const noun = OPEN_NOUN.exec(line);
  const typed =
    noun?.[2] ?? /[\p{L}\p{N}_-]*(?:(?<=^\s*\p{Lu}[\p{L}\p{N}_-]*)\.[\p{L}\p{N}_-]*)?$/u.exec(line)![0];
  const statement = statementSoFar(before.slice(0, before.length - (noun?.[0] ?? typed).length));
  let options: Suggestion[] = [];
  if (statement && noun)
    options = noun[1] ? afterColon(noun[1], statement, knowledge) : names(statement, knowledge);
  else if (statement) {
    const startsLine = line.trimStart() === typed;
    if (statement.length === 0 || (startsLine && !/^\p{Ll}/u.test(typed))) options.push(...verbs(knowledge));
    if (statement.length > 0) options.push(...connectives(statement, knowledge));
  }
  const seen = new Set<string>();
  const unique = options.filter(({ text }) => !seen.has(text) && seen.add(text));
  return { typed, options: unique };
}

/** The tokens of the statement that the text ends in; undefined if it ends in a comment or a string. */
function statementSoFar(text: string): Lexeme[] | undefined {
  // Whatever stands for the cursor is a token of its own only outside comments and strings.
  const tokens = tokenise(`${text};`);
  const cursor = tokens.pop();
  if (cursor?.kind !== "STRAY" || cursor.start !== text.length) return undefined;
  if (tokens.some(({ kind }) => kind === "UNCLOSED_COMMENT")) return undefined;
  const isBlock: boolean[] = [];
  let start = 0;
  tokens.forEach((token, at) => {
    const step = nesting(token);
    if (step > 0) isBlock.push(opensBlock(token, tokens[at - 1]));
    const endsHere =
      step === 0 ? /^(?:DOT|PIPE)$/.test(token.kind) : step > 0 ? isBlock.at(-1) : isBlock.pop();
    if (endsHere) start = at + 1;
  });
  return tokens.slice(start);
}

function verbs({ lexicon, actions }: Knowledge): Suggestion[] {
  // An action that claims only some statements of a verb is not the one to describe it.
  const declared = lexicon.actions.toSorted(
    (left, right) => Number("claims" in left) - Number("claims" in right),
  );
  return [
    ...declared.flatMap((about) => about.verbs.map((text): Suggestion => ({ text, kind: "verb", about }))),
    ...of("verb", ["Publish", ...actions.map((name) => `Application.${name}`)]),
    ...of("keyword", STATEMENT_WORDS),
  ];
}

function verbOf([first]: readonly Lexeme[]): string {
  return first?.text.replace(/[<>\s]/g, "").toLowerCase() ?? "";
}

function isAtResult(statement: readonly Lexeme[]): boolean {
  return statement.length > 0 && statement.slice(1).every(({ kind }) => kind === "ARTICLE");
}

function connectives(statement: readonly Lexeme[], { lexicon }: Knowledge): Suggestion[] {
  const verb = verbOf(statement);
  if (verb === "publish" && statement.length === 1) return of("keyword", ["as"]);
  if (verb === "for" || verb === "parallel") return of("keyword", LOOP_WORDS);
  const declared = lexicon.actionsFor(verb).flatMap(({ prepositions }) => prepositions);
  const prepositions = verb.startsWith("application.") ? ["with", "from"] : declared;
  if (prepositions.length === 0) return of("keyword", OPERATOR_WORDS);
  const last = statement.at(-1)!;
  if (statement.length === 1 || prepositions.includes(last.text)) return of("keyword", ARTICLES);
  const hasCondition = statement.slice(1).some(({ kind }) => kind === "WHEN" || kind === "WHERE");
  return of("keyword", [...prepositions, "when", ...(hasCondition ? OPERATOR_WORDS : [])]);
}

function names(statement: readonly Lexeme[], knowledge: Knowledge): Suggestion[] {
  if (verbOf(statement) === "emit" && isAtResult(statement)) return of("event", knowledge.events);
  const objects = knowledge.lexicon.objects.flatMap((about) =>
    about.nouns.map((text): Suggestion => ({ text, kind: "object", about })),
  );
  return [
    ...of("variable", knowledge.variables),
    ...objects,
    ...of("object", nounsInExamples(statement, knowledge)),
  ];
}

/** Labels such as `<console>` are declared nowhere, but the verb's examples show them. */
function nounsInExamples(statement: readonly Lexeme[], { lexicon }: Knowledge): string[] {
  if (isAtResult(statement)) return [];
  const examples = lexicon.actionsFor(verbOf(statement)).map(({ example }) => example);
  return examples.flatMap(
    (example) => /<(console|application|events|[\w-]+-(?:server|monitor))>\.$/.exec(example)?.[1] ?? [],
  );
}

function afterColon(name: string, statement: readonly Lexeme[], knowledge: Knowledge): Suggestion[] {
  if (name === "template") return of("template", knowledge.templates);
  const verb = verbOf(statement);
  const fields = of("field", knowledge.fieldsOf?.(name));
  if (!isAtResult(statement)) return fields;
  if (verb === "emit") return of("qualifier", ["event"]);
  if (verb === "return") return of("qualifier", ["status"]);
  const qualifiers = knowledge.lexicon.qualifiers.flatMap((about) =>
    about.words.map((text): Suggestion => ({ text, kind: "qualifier", about })),
  );
  return [...fields, ...qualifiers];
}
