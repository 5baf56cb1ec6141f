/** Sorting. Keys are read once for each element, and elements with equal keys keep their order. */
import {
  compare,
  compareText,
  describe,
  Fault,
  isList,
  isRecord,
  type List,
  magnitude,
  type Operand,
  type Operation,
  type Phrase,
  type Sentence,
  type Value,
  whenCollected,
} from "../../vm/index.ts";
import { havingKey } from "./absent-fields.ts";
import { elementsOf, keyOperand, readerOf } from "./elements.ts";

export function isDescending(word: string | undefined): boolean {
  return /^desc(?:ending)?$/i.test(word ?? "");
}

/** Orders by each key in turn, or by the elements themselves. `descending` is for keys that name no direction. */
export function sorted(
  sentence: Sentence,
  source: Operand,
  keys: readonly Phrase[],
  descending: boolean,
): Operand {
  if (keys.length === 0) return sentence.callTo(order, [source], [descending]);
  return sentence.callTo(
    order,
    [
      keys.reduce((checked, key) => havingKey(sentence, checked, key), source),
      ...keys.map((key) => keyOperand(sentence, key)),
    ],
    keys.map(({ modifier }) => (modifier === undefined ? descending : isDescending(modifier))),
  );
}

/** Its settings say, for each key, whether it descends. */
export const order: Operation<boolean[]> = {
  name: "collections.order",
  link:
    (_runtime, directions) =>
    (task, source: Value, ...keys: Value[]) =>
      whenCollected(source, (whole) => {
        const elements = elementsOf(whole);
        const comparators = directions.map((descending, at) => {
          const read = readerOf(task, keys[at]);
          return comparator(read(elements).map(sortKey), descending ? -1 : 1);
        });
        return inOrder(elements, comparators);
      }),
};

/** Compares the elements at two positions. */
type Comparator = (left: number, right: number) => number;

function inOrder(elements: List, comparators: readonly Comparator[]): List {
  const combined = comparators.reduce(
    (first, second) => (left, right) => first(left, right) || second(left, right),
  );
  return elements
    .map((_element, at) => at)
    .sort(combined)
    .map((at) => elements[at]);
}

/** Numbers, numeric texts and booleans become magnitudes, and what has no value becomes null. */
function sortKey(value: Value | undefined): Value {
  if (isRecord(value) || isList(value))
    throw new Fault(`${describe(value)} has no order; name a field to sort by, as in "by <name>"`);
  const key = typeof value === "boolean" ? Number(value) : (magnitude(value) ?? value);
  return key === undefined || Number.isNaN(key) ? null : key;
}

const isMagnitude = (key: Value): boolean => typeof key === "number" || typeof key === "bigint";
const STARTS_WITH_YEAR = /^\d{4}-/;

/** Magnitudes come before texts, and null comes last in either direction. */
function comparator(keys: List, sign: 1 | -1): Comparator {
  if (keys.every((key) => typeof key === "number"))
    return (left, right) => sign * (keys[left] - keys[right]) || 0;
  // Only dates and timestamps need the language's slower comparison of texts.
  const mayBeDates = keys.every((key) => typeof key !== "string" || STARTS_WITH_YEAR.test(key));
  return (left, right) => {
    const a = keys[left];
    const b = keys[right];
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    if (typeof a === "string" && typeof b === "string" && !mayBeDates) return sign * compareText(a, b);
    if (isMagnitude(a) && typeof b === "string") return -sign;
    return typeof a === "string" && isMagnitude(b) ? sign : sign * compare(a, b);
  };
}
