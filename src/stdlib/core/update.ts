import { type Action, Fault, type Operand, recordFrom, type Sentence, type Value } from "../../vm/index.ts";

export const update: Action = {
  name: "core.update",
  verbs: ["Update", "Modify", "Change", "Set"],
  role: "own",
  prepositions: ["with", "to", "for", "from"],
  summary: "Rebinds a variable to a copy with one field set, with a record's fields set, or to a new value.",
  example: 'Update the <ship: state> with "docked".',
  compile: (sentence) => sentence.rebind(updatedValue(sentence)),
  run(_task, hasFields: boolean, key: string, value: Value) {
    if (!hasFields) throw new Fault("only a record has fields to update");
    return recordFrom([[key, value]]);
  },
};

/** The new value of an `Update` statement's result. */
export function updatedValue(sentence: Sentence): Operand {
  const [original, changes] = [sentence.clause("from"), sentence.clause("with")];
  if (original && changes && sentence.result.qualifier === undefined)
    return sentence.operate("Replace", original.value(), changes.value());
  const given = sentence.clause("with", "to", "from");
  const value = given?.value() ?? sentence.clause("for")?.valueOrName() ?? sentence.value("with");
  if (sentence.result.qualifier !== undefined) return withNamedField(sentence, value);
  const old = sentence.variable(sentence.result.name ?? "") ?? sentence.constant(undefined);
  return sentence.operate("Replace", old, value);
}

/** The result's variable, with the field that its qualifier names or computes set to `value`. */
export function withNamedField(sentence: Sentence, value: Operand): Operand {
  const { result } = sentence;
  const old = sentence.variable(result.name!);
  if (result.parts?.some((part) => typeof part !== "string")) {
    // A Merge, so that a loop can add to the record in place.
    const base = old ? result.base() : sentence.record([]);
    const hasFields = sentence.operate("Is", base, sentence.constant("record"));
    return sentence.operate("Merge", base, sentence.callTo(update, [hasFields, result.argument(), value]));
  }
  const set = (target: Operand, [key, ...rest]: string[]): Operand => {
    const inner =
      rest.length === 0 ? value : set(sentence.operate("Peek", target, sentence.constant(key)), rest);
    return sentence.operate("Update", target, sentence.constant(key), inner);
  };
  const path = result.parts ? [result.qualifier!] : result.qualifier!.split(".");
  return set(old ?? sentence.constant(undefined), path);
}
