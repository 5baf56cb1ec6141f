/** Set operations. Lists and texts are multisets that keep the order of the first operand; records go by field. */
import {
  type Action,
  describe,
  entriesOf,
  Fault,
  fieldOf,
  graphemes,
  isEmpty,
  isList,
  isRecord,
  type List,
  type Qualifier,
  recordFrom,
  type RecordValue,
  same,
  toJson,
  type Value,
  whenCollected,
  WholeFloat,
} from "../../vm/index.ts";
import { Moment } from "../dates/moment.ts";
import { havingKey } from "./absent-fields.ts";
import { elementsOf, onlyKey, readerOf } from "./elements.ts";

/** A text that two values share when they are the same. JSON would not do, since it has dates only to the second. */
function fingerprint(value: Value): string {
  if (isList(value)) return `[${value.map(fingerprint).join()}]`;
  if (value instanceof Moment) return `@${value.time}`;
  if (!isRecord(value)) return toJson(value);
  const fields = entriesOf(value).map(([key, field]) => JSON.stringify(key) + fingerprint(field));
  return `{${fields.sort().join()}}`;
}

/** A key for a Map that two values share when they are the same. A text is never the same as a number. */
function identity(value: Value): unknown {
  if (value instanceof WholeFloat) return value.value;
  const isPlain = typeof value === "string" ? !value.startsWith("\0") : typeof value !== "object";
  return isPlain ? value : `\0${fingerprint(value)}`;
}

/** The elements of `left` that have, or lack, a partner in `right`. Each partner serves once. */
function paired(left: List, right: List, wanted: boolean): List {
  const partners = new Map<unknown, number>();
  for (const key of right.map(identity)) partners.set(key, (partners.get(key) ?? 0) + 1);
  return left.filter((item) => {
    const key = identity(item);
    const free = partners.get(key) ?? 0;
    if (free > 0) partners.set(key, free - 1);
    return free > 0 === wanted;
  });
}

/** The first item with each key, leaving out the keys in `known`. */
function unseen(items: List, keys: readonly (Value | undefined)[], known: List): List {
  const seen = new Set(known.map(identity));
  return items.filter((_item, at) => seen.size < seen.add(identity(keys[at] ?? null)).size);
}

/** The parts of `left` that `right` has, or lacks, at any depth. */
function pairedFields(left: RecordValue, right: RecordValue, wanted: boolean): RecordValue {
  const part = (own: Value, other: Value | undefined): Value | undefined => {
    const isSame = other !== undefined && same(own, other);
    let inner: Value | undefined;
    if (isList(own) && isList(other)) inner = paired(own, other, wanted);
    else if (isRecord(own) && isRecord(other)) inner = pairedFields(own, other, wanted);
    else return isSame === wanted ? own : undefined;
    return isEmpty(inner) ? undefined : inner;
  };
  return recordFrom(
    entriesOf(left).flatMap(([key, own]) => {
      const value = part(own, fieldOf(right, key));
      return value === undefined ? [] : [[key, value] as const];
    }),
  );
}

function setOperation(
  word: string,
  summary: string,
  onLists: (left: List, right: List) => List,
  onRecords: (left: RecordValue, right: RecordValue) => RecordValue,
): Qualifier {
  const apply = (left: Value, right: Value): Value => {
    if (isList(left) && isList(right)) return onLists(left, right);
    if (isRecord(left) && isRecord(right)) return onRecords(left, right);
    if (typeof left === "string" && typeof right === "string")
      return (onLists(graphemes(left), graphemes(right)) as string[]).join("");
    throw new Fault(
      `${word} takes two lists, two texts or two records, not ${describe(left)} and ${describe(right)}`,
    );
  };
  return {
    name: `collections.${word}`,
    words: [word],
    summary,
    example: `Compute the <ports: ${word}> from the <outbound> with the <homebound>.`,
    run(_task, left: Value, right: Value | undefined) {
      if (right === undefined) throw new Fault(`${word} needs a second operand after "with"`);
      return whenCollected(left, (first) => whenCollected(right, (second) => apply(first, second)));
    },
  };
}

export const SET_OPERATIONS: readonly Qualifier[] = [
  setOperation(
    "intersect",
    "The elements, characters or fields that both have.",
    (left, right) => paired(left, right, true),
    (left, right) => pairedFields(left, right, true),
  ),
  setOperation(
    "difference",
    "The elements, characters or fields of the first that the second lacks.",
    (left, right) => paired(left, right, false),
    (left, right) => pairedFields(left, right, false),
  ),
  setOperation(
    "union",
    "All of the first, then what only the second has.",
    (left, right) => left.concat(unseen(right, right, left)),
    (left, right) =>
      recordFrom([
        ...entriesOf(left),
        ...entriesOf(right).filter(([key]) => fieldOf(left, key) === undefined),
      ]),
  ),
];

export const distinct: Action = {
  name: "collections.distinct",
  verbs: ["Distinct"],
  role: "own",
  prepositions: ["from", "by"],
  summary: "Binds a list without its repeats, or with the first element for each value of a key.",
  example: "Distinct the <ports> from the <calls>.",
  compile(sentence) {
    const source = havingKey(sentence, sentence.value("from"), sentence.clause("by"));
    sentence.bind(sentence.call([source, onlyKey(sentence) ?? sentence.constant(undefined)]));
  },
  run: (task, source: Value, key: Value | undefined) =>
    whenCollected(source, (whole) => {
      const elements = elementsOf(whole);
      return unseen(elements, readerOf(task, key)(elements), []);
    }),
};
