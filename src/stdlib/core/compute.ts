import type { Action, Sentence } from "../../vm/index.ts";

export const compute: Action = {
  name: "core.compute",
  verbs: ["Compute", "Calculate", "Derive"],
  role: "own",
  prepositions: ["from", "for", "with", "to"],
  summary: "Binds the value of an expression, or applies the operation named after the colon.",
  example: "Compute the <size: length> from the <cargo>.",
  compile(sentence) {
    const input = sentence.object?.value() ?? sentence.value("from");
    const operation = sentence.result.qualifier ?? impliedOperation(sentence);
    if (operation === undefined && onlyCopies(sentence))
      sentence.alert(
        "no operation is named, so the value is left as it is",
        sentence.result,
        `as in: ${compute.example}`,
      );
    if (/^(?:length|count)$/i.test(operation ?? "") && sentence.isOneOrAll(input))
      sentence.warn(
        "a single match is no list, so this would count its fields",
        sentence.object,
        `ask for a list: Retrieve the <${sentence.object?.name}: List> …`,
      );
    sentence.bind(operation === undefined ? input : sentence.qualify(input, operation));
  },
};

/** `Compute the <password-hash> for the <password>` reads as if it computed something. */
function onlyCopies({ object }: Sentence): boolean {
  return object?.preposition === "for" && object.name !== undefined && object.qualifier === undefined;
}

/** `Compute the <length> from the <word>` names its operation by its result, but `… from <a> + 1` does not. */
function impliedOperation(sentence: Sentence): string | undefined {
  const { name } = sentence.result;
  if (name === undefined || sentence.object?.name === undefined) return undefined;
  return sentence.findQualifier(name)?.words.includes(name.toLowerCase()) ? name : undefined;
}
