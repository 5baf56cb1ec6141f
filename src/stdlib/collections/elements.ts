/** What the actions on collections share: going through any value as `for each` does, and reading keys. */
import {
  type Awaitable,
  Closure,
  fieldOf,
  isList,
  isRecord,
  type List,
  type Operand,
  type Phrase,
  type Sentence,
  slotOf,
  slotsOf,
  Stream,
  type Task,
  text,
  type Value,
  member,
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

export function runFold(source: Value, fold: Fold): Awaitable<Value> {
  if (source instanceof Stream) return foldStream(source, fold);
  fold.add(elementsOf(source));
  return fold.result();
}

async function foldStream(stream: Stream, fold: Fold): Promise<Value> {
  for await (const batch of stream.batches()) if (fold.add(batch)) break;
  return fold.result();
}

export type Reader = (element: Value) => Value | undefined;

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

/** Reads a `keyOperand` from elements. Without a key, an element is its own. */
export function readerOf(task: Task, key: Value | undefined): Reader {
  if (key === undefined) return (element) => element;
  if (key instanceof Closure) return key.bindNow(task);
  if (isList(key)) {
    const [own, held] = key.map((name) => text(name));
    return (element) =>
      isRecord(element) && fieldOf(element, own) === undefined
        ? fieldOf(element, held)
        : member(element, own);
  }
  const name = text(key);
  const slot = slotOf(name);
  return (element) => (isRecord(element) ? slotsOf(element)[slot] : member(element, name));
}
