import type { Action, Operand } from "../../vm/index.ts";
import { isBuiltInType } from "../core/types.ts";
import { withNamedField } from "../core/update.ts";

/** It becomes the Merge opcode, so that the optimiser can let a loop append in place. */
export const merge: Action = {
  name: "collections.merge",
  verbs: ["Merge", "Combine", "Concat"],
  role: "own",
  prepositions: ["with", "from"],
  summary:
    "Joins lists or texts, or lays one record's fields over another's; after the colon may stand the base.",
  example: "Merge the <settings: defaults> with the <overrides>.",
  compile(sentence) {
    const { result, clauses } = sentence;
    const merged = (base: Operand, addition = clauses.at(-1)): Operand =>
      sentence.operate("Merge", base, addition?.value() ?? sentence.value("with"));
    const { qualifier = "" } = result;
    if (clauses.length > 1) {
      const [first, ...rest] = clauses;
      sentence.rebind(rest.reduce((base, addition) => merged(base, addition), first.value()));
    } else if (sentence.variable(qualifier.split(".")[0])) {
      sentence.rebind(merged(result.argument()));
    } else if (qualifier === "" || isBuiltInType(qualifier)) {
      sentence.rebind(merged(result.base()));
    } else if (result.isVariable && (result.parts || !qualifier.includes("."))) {
      sentence.rebind(withNamedField(sentence, merged(result.value())));
    } else {
      sentence.error(
        `nothing binds <${qualifier}>`,
        result,
        "after the colon stands the variable to start from",
      );
      sentence.rebind(sentence.constant(null));
    }
  },
};
