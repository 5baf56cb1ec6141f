import type { Phrase, Sentence } from "../../vm/index.ts";

export const SUFFIX = "-repository";

/** The repository that a phrase names: by its suffix, or because the application observes it. */
export function repositoryIn(sentence: Sentence, phrase: Phrase | undefined): string | undefined {
  const name = phrase?.isVariable ? undefined : phrase?.name;
  if (name === undefined || name.endsWith(SUFFIX)) return name;
  return sentence.project.headers.some(({ activity }) => activity === `${name} Observer`) ? name : undefined;
}
