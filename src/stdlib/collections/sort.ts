import type { Action } from "../../vm/index.ts";
import { windowed } from "./arrange.ts";
import { filtered } from "./filter.ts";
import { isDescending, sorted } from "./order.ts";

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
    const source = filtered(sentence, sentence.value("from", "for", "with"));
    sentence.bind(windowed(sentence, sorted(sentence, source, keys, descending)));
  },
};
