import { type Action, compare as order, equal, Fault, recordOf, type Value } from "../../vm/index.ts";

export const compare: Action = {
  name: "core.compare",
  verbs: ["Compare"],
  role: "own",
  prepositions: ["against", "with", "to", "from", "for"],
  summary: "Compares two values; the result gains `matches`, and `result`: equal, less, greater or notEqual.",
  example: "Compare the <bid> against the <reserve>.",
  compile(sentence) {
    const { result } = sentence;
    if (result.name === undefined && !sentence.object) return sentence.run(result.value());
    const left = sentence.clause("from", "for");
    const comparison = sentence.call([(left ?? result).value(), sentence.value("against", "with", "to")]);
    if (left && !result.isVariable) return sentence.bind(comparison);
    const kept = sentence.keep(comparison);
    for (const aspect of ["matches", "result"])
      sentence.annotate(aspect, sentence.operate("Field", kept, sentence.constant(aspect)));
  },
  run(_task, left: Value, right: Value) {
    const matches = equal(left, right);
    return recordOf({ matches, result: matches ? "equal" : inequality(left, right) });
  },
};

function inequality(left: Value, right: Value): string {
  try {
    const sign = order(left, right);
    if (sign < 0) return "less";
    if (sign > 0) return "greater";
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
  }
  return "notEqual";
}
