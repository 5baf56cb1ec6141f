import type { Action, Operand, Sentence } from "../../vm/index.ts";

export const update: Action = {
  name: "core.update",
  verbs: ["Update", "Modify", "Change", "Set"],
  role: "own",
  prepositions: ["with", "to", "for", "from"],
  summary: "Rebinds a variable to a copy with one field set, with a record's fields set, or to a new value.",
  example: 'Update the <ship: state> with "docked".',
  compile: (sentence) => sentence.rebind(updatedValue(sentence)),
};

/** The new value of an `Update` statement's result. */
export function updatedValue(sentence: Sentence): Operand {
  const { result } = sentence;
  const given = sentence.clause("with", "to", "from");
  const value = given?.value() ?? sentence.clause("for")?.valueOrName() ?? sentence.value("with");
  const old = sentence.variable(result.name ?? "") ?? sentence.constant(undefined);
  const set = (target: Operand, [key, ...rest]: string[]): Operand => {
    const inner =
      rest.length === 0 ? value : set(sentence.operate("Peek", target, sentence.constant(key)), rest);
    return sentence.operate("Update", target, sentence.constant(key), inner);
  };
  return result.qualifier === undefined
    ? sentence.operate("Replace", old, value)
    : set(old, result.qualifier.split("."));
}
