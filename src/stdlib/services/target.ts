/** The parts of `Call the <result> from the <service: method> with { … }`, for every action that takes it. */
import { nearest, type Operand, type Phrase, type Sentence } from "../../vm/index.ts";

export const CALL_VERBS = ["Call", "Invoke"];
export const CALL_PREPOSITIONS = ["from", "to", "via", "with"];

export interface Target {
  /** In lower case. */
  readonly service: string;
  readonly method: string;
  readonly phrase: Phrase;
}

/** `<service: method>`, or `<service-method>`. */
export function targetOf(sentence: Sentence): Target | undefined {
  const phrase = sentence.clause("from", "to", "via") ?? sentence.object;
  if (phrase?.name === undefined) return undefined;
  const [service, method] =
    phrase.qualifier === undefined ? phrase.name.split(/-(.+)/) : [phrase.name, phrase.qualifier];
  return method === undefined ? undefined : { service: service.toLowerCase(), method, phrase };
}

export function argumentsClause(sentence: Sentence, { phrase }: Target): Phrase | undefined {
  return sentence.clauses.find((clause) => clause.preposition === "with" && clause !== phrase);
}

export function argumentsOf(sentence: Sentence, target: Target): Operand {
  return argumentsClause(sentence, target)?.value() ?? sentence.record([]);
}

/** The method as its service spells it. Letter case is ignored; an unknown one is a compile error. */
export function methodAmong(
  sentence: Sentence,
  target: Target,
  methods: readonly string[],
): string | undefined {
  const { service, method, phrase } = target;
  const found = methods.find((known) => known.toLowerCase() === method.toLowerCase());
  if (found === undefined)
    sentence.error(`the ${service} service has no method "${method}"`, phrase, suggestion(method, methods));
  return found;
}

export function suggestion(word: string, known: readonly string[]): string {
  const near = nearest(word, known);
  return near === undefined ? `there are: ${known.join(", ") || "none"}` : `did you mean "${near}"?`;
}

/** Binds nothing in particular, so that later statements are not blamed for a mistake in this one. */
export function bindUnknown(sentence: Sentence): void {
  sentence.bind(sentence.constant(undefined));
}
