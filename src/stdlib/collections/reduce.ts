import { type Action, Fault, nearest, type Operand, type Sentence, type Value } from "../../vm/index.ts";
import { isBuiltInType } from "../core/types.ts";
import { havingField, havingKey } from "./absent-fields.ts";
import { AGGREGATES } from "./aggregates.ts";
import { keyOperand, readerOf, runFold } from "./elements.ts";
import { selected } from "./map.ts";

export const reduce: Action<string> = {
  name: "collections.reduce",
  streams: "takes",
  verbs: ["Reduce", "Aggregate"],
  role: "own",
  prepositions: ["from", "with", "where"],
  summary: "Makes one value of a list, with count, sum, avg, min, max, first or last.",
  example: "Reduce the <load> from the <crates> with sum(<kilos>).",
  compile(sentence) {
    const { name, source, key } = aggregateOf(sentence, selected(sentence, "from"));
    if (!AGGREGATES.has(name)) {
      const near = nearest(name, AGGREGATES.keys());
      sentence.error(
        `${name} is not an aggregate`,
        sentence.clause("with") ?? sentence.result,
        near
          ? `did you mean ${near}(…)?`
          : "the aggregates are count(), sum(…), avg(…), min(…), max(…), first() and last()",
      );
    }
    sentence.bind(sentence.call([source, key ?? sentence.constant(undefined)], name));
  },
  link(_runtime, name) {
    const start = AGGREGATES.get(name);
    if (!start) throw new Fault(`the image needs the aggregate ${name}, which this aro does not have`);
    return (task, source: Value, key: Value | undefined) => runFold(source, start(readerOf(task, key)));
  },
};

/** From `with sum(<kilos>)`, or else from a result such as `<load: sum>` or `<load: sum.kilos>`. */
function aggregateOf(sentence: Sentence, source: Operand): { name: string; source: Operand; key?: Operand } {
  const given = sentence.clause("with");
  if (given) {
    const [key, extra] = given.call?.operands ?? [];
    if (extra) sentence.error("an aggregate takes one field or expression", extra);
    return {
      name: (given.call?.name ?? given.source).toLowerCase(),
      source: havingKey(sentence, source, key),
      key: key && keyOperand(sentence, key),
    };
  }
  const { qualifier } = sentence.result;
  const [name, key] =
    qualifier === undefined || isBuiltInType(qualifier) ? ["count"] : qualifier.split(/[. ]/);
  return {
    name: name.toLowerCase(),
    source: havingField(sentence, source, key),
    key: sentence.constant(key),
  };
}

export const aggregateVerbs: Action = {
  name: "collections.aggregate",
  verbs: ["Count", "Sum", "Average", "Min", "Max", "First", "Last"],
  role: "own",
  prepositions: ["from", "by", "with", "where"],
  summary: "Reduce, with the aggregate as the verb.",
  example: "Sum the <load> from the <crates> by <kilos>.",
  compile(sentence) {
    const key = sentence.clause("by", "with");
    const operands = [
      havingKey(sentence, selected(sentence, "from"), key),
      key ? keyOperand(sentence, key) : sentence.constant(undefined),
    ];
    sentence.bind(sentence.callTo(reduce, operands, sentence.verb.toLowerCase()));
  },
};
