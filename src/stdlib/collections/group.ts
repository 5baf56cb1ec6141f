import {
  type Action,
  entriesOf,
  isRecord,
  type Operand,
  type Qualifier,
  recordFrom,
  recordOf,
  type Sentence,
  text,
  type Value,
} from "../../vm/index.ts";
import { havingField, havingKey } from "./absent-fields.ts";
import { onlyKey, readerOf, runFold } from "./elements.ts";
import { filtered } from "./filter.ts";

/** The group of the elements that lack the key. */
const NO_KEY = "(nil)";

function groupKey(sentence: Sentence): Operand {
  const { qualifier } = sentence.result;
  return onlyKey(sentence) ?? (qualifier === undefined ? sentence.value("by") : sentence.constant(qualifier));
}

export const group: Action = {
  name: "collections.group",
  verbs: ["Group"],
  role: "own",
  prepositions: ["from", "by", "where"],
  summary: "Binds a record with a list of elements for each value of a field.",
  example: 'Group the <holds> from the <crates> by "hold".',
  compile(sentence) {
    const source = filtered(sentence, sentence.value("from"));
    const key = sentence.clause("by");
    const checked = key
      ? havingKey(sentence, source, key)
      : havingField(sentence, source, sentence.result.qualifier);
    sentence.bind(sentence.call([checked, groupKey(sentence)]));
  },
  run(task, source: Value, key: Value) {
    const read = readerOf(task, key);
    const groups = new Map<string, Value[]>();
    return runFold(source, {
      add(batch) {
        const keys = read(batch);
        for (let at = 0; at < batch.length; at++) {
          const value = keys[at] ?? NO_KEY;
          const name = typeof value === "string" ? value : text(value);
          const members = groups.get(name);
          if (members) members.push(batch[at]);
          else groups.set(name, [batch[at]]);
        }
        return false;
      },
      result: () => recordFrom(groups),
    });
  },
};

export const entries: Qualifier = {
  name: "collections.entries",
  words: ["entries"],
  summary: "A record's fields as a list of { key, value }; any other value is left as it is.",
  example: "Compute the <rows: entries> from the <holds>.",
  run: (_task, source: Value) =>
    isRecord(source) ? entriesOf(source).map(([key, value]) => recordOf({ key, value })) : source,
};
