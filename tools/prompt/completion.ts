/** Completion at a prompt, in the form that Node's readline takes. */
import type { CompleterResult } from "node:readline";
import type { Lexicon } from "../../src/compiler/check/lexicon.ts";
import { isRecord, keysOf, type Value } from "../../src/vm/index.ts";
import { suggest } from "../language-server/suggestions.ts";
import { isWritable } from "./input.ts";

export function among(words: readonly string[], typed: string): CompleterResult {
  return [words.filter((word) => word.startsWith(typed)), typed];
}

/** For the last line of `before`. `actions` are the user-defined ones. */
export function completeCode(
  before: string,
  lexicon: Lexicon,
  variables: ReadonlyMap<string, Value>,
  actions: readonly string[] = [],
): CompleterResult {
  const { typed, options } = suggest(before, {
    lexicon,
    actions,
    variables: [...variables.keys()].filter(isWritable),
    fieldsOf(name) {
      const value = variables.get(name);
      return isRecord(value) ? keysOf(value) : [];
    },
  });
  return among(
    options.map(({ text }) => text),
    typed,
  );
}
