/** What the actions on collections share: going through any value as `for each` does, and reading keys. */
import {
  type Awaitable,
  Closure,
  isList,
  isRecord,
  type List,
  member,
  type Operand,
  type Phrase,
  type Sentence,
  slotOf,
  slotsOf,
  Stream,
  type Task,
  text,
  type Value,
} from "../../vm/index.ts";

/** Null has no elements, and any other value that is not a list is a single one. */
export function elementsOf(source: Value): List {
  if (isList(source)) return source;
  return source === null ? [] : [source];
}

/** Changes a list now, and a stream batch by batch whenever it is read. */
export function eachBatch(source: Value, change: (batch: List) => List): Value {
  return source instanceof Stream ? source.transform(change) : change(elementsOf(source));
}

/** Takes in a collection, a batch at a time, and makes one value of it. */
export interface Fold {
  /** True once it needs no more. */
  add(batch: List): boolean;
  result(): Value;
}

/** A batch's keys then fit in V8's young generation, and its elements in the processor's cache. */
const FOLD_BATCH = 2048;

export function runFold(source: Value, fold: Fold): Awaitable<Value> {
  if (source instanceof Stream) return foldStream(source, fold);
  const elements = elementsOf(source);
  for (let at = 0; at < elements.length; at += FOLD_BATCH)
    if (fold.add(elements.slice(at, at + FOLD_BATCH))) break;
  return fold.result();
}

async function foldStream(stream: Stream, fold: Fold): Promise<Value> {
  for await (const batch of stream.batches()) if (fold.add(batch)) break;
  return fold.result();
}

/** Gives the key of each element. */
export type Reader = (batch: List) => readonly (Value | undefined)[];

/**
 * What follows `by`: an expression about each element, or the name of a field as a text. A variable gives a list of
 * two names, its own and the one that it holds.
 */
export function keyOperand(sentence: Sentence, key: Phrase): Operand {
  if (key.isVariable && key.qualifier === undefined)
    return sentence.list([
      sentence.constant(key.name),
      sentence.otherwise(key.peek(), sentence.constant(null)),
    ]);
  return key.name === undefined && key.parts ? key.value() : key.forEach();
}

/** The key after `by`, for an action that takes no more than one. */
export function onlyKey(sentence: Sentence): Operand | undefined {
  const [key, extra] = sentence.clauses.filter(({ preposition }) => preposition === "by");
  if (extra)
    sentence.error(
      `${sentence.verb} takes one key`,
      extra,
      'join several into one: by <hold> ++ "/" ++ <deck>',
    );
  return key && keyOperand(sentence, key);
}

/** Reads a `keyOperand` from elements. Without a key, an element is its own. */
export function readerOf(task: Task, key: Value | undefined): Reader {
  if (key === undefined) return (batch) => batch;
  if (key instanceof Closure) return (batch) => key.map(task, batch);
  const [own, held] = elementsOf(key).map((name) => text(name));
  const slots = [slotOf(own), slotOf(held ?? own)] as const;
  return (batch) => readFields(batch, own, ...slots);
}

function readFields(batch: List, name: string, slot: string, otherSlot: string): (Value | undefined)[] {
  // oxlint-disable-next-line unicorn/no-new-array -- Array.from is several times slower
  const keys = new Array<Value | undefined>(batch.length);
  for (let at = 0; at < batch.length; at++) {
    const element = batch[at];
    const key = isRecord(element) ? slotsOf(element)[slot] : member(element, name);
    keys[at] = key === undefined && isRecord(element) ? slotsOf(element)[otherSlot] : key;
  }
  return keys;
}
