import type { Action } from "../../vm/index.ts";
import { isBuiltInType } from "../core/types.ts";
import { havingField } from "./absent-fields.ts";
import { windowed } from "./arrange.ts";
import { filtered } from "./filter.ts";
import { isDescending, order, sorted } from "./order.ts";

export const sort: Action = {
  name: "collections.sort",
  verbs: ["Sort", "Order", "Arrange"],
  role: "own",
  prepositions: ["from", "for", "with", "by", "order by", "where", "limit", "offset"],
  summary: "Binds a list in order, by its elements or by their fields; equal elements keep their places.",
  example: "Sort the <manifest> from the <crates> by <kilos> descending, <label>.",
  compile(sentence) {
    const { result, clauses } = sentence;
    const keys = clauses.filter(({ preposition }) => preposition.endsWith("by"));
    const others = clauses.filter((clause) => !keys.includes(clause));
    const descending =
      isDescending(result.qualifier ?? result.name) ||
      others.some(({ modifier }) => isDescending(modifier)) ||
      (keys.length === 0 && sentence.modifiers.some(isDescending));
    const sortsItself = result.isVariable && others.length === 0;
    const source = filtered(sentence, sortsItself ? result.base() : sentence.value("from", "for", "with"));
    const field = keys.length === 0 ? fieldIn(result.qualifier) : undefined;
    const ordered =
      field === undefined
        ? sorted(sentence, source, keys, descending)
        : sentence.callTo(
            order,
            [havingField(sentence, source, field), sentence.constant(field)],
            [descending],
          );
    if (sortsItself) sentence.rebind(ordered);
    else sentence.bind(windowed(sentence, ordered));
  },
};

/** After the result's colon stands a direction, a type, or else the field to sort by. */
function fieldIn(qualifier: string | undefined): string | undefined {
  return qualifier === undefined || /^(?:a|de)sc(?:ending)?$/i.test(qualifier) || isBuiltInType(qualifier)
    ? undefined
    : qualifier;
}
