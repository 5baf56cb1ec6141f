/**
 * Warns of a field that no element has. It is most often a slip, which would sort nothing or add up to zero, but it
 * may be an optional field, and so the statement goes on.
 */
import {
  fieldOf,
  isList,
  isRecord,
  keysOf,
  type List,
  nearest,
  type Operand,
  type Operation,
  type Phrase,
  type Sentence,
  Stream,
  type Task,
  text,
  type Value,
} from "../../vm/index.ts";

/** `statement` is its verb and result. With `onlyIfNear`, the elements must have a field of nearly that name. */
type Settings = { statement: string; onlyIfNear: boolean };

/** Passes its source on. The other operands are names, of which one will do. */
export const expectField: Operation<Settings> = {
  name: "collections.expect-field",
  streams: "passes",
  link(runtime, { statement, onlyIfNear }) {
    let hasWarned = false;
    const warn = (task: Task, name: string, sample: Value | undefined): void => {
      if (hasWarned || !isRecord(sample)) return;
      const near = nearest(name, keysOf(sample));
      if (onlyIfNear && near === undefined) return;
      hasWarned = true;
      const field = JSON.stringify(name.slice(0, 200));
      const hint = near === undefined ? "" : `; did you mean ${JSON.stringify(near)}?`;
      runtime.output.writeError(
        `warning: in ${task.featureSet.name}, ${statement} reads the field ${field}, which no element has${hint}\n`,
      );
    };
    return (task, source: Value, own: Value, held: Value | undefined) => {
      if (hasWarned) return source;
      const other = text(own);
      const name = typeof held === "string" ? held : other;
      if (source instanceof Stream) return watched(source, name, other, (sample) => warn(task, name, sample));
      if (isList(source) && allLack(source, name, other)) warn(task, name, source[0]);
      return source;
    };
  },
};

function allLack(elements: List, name: string, other: string): boolean {
  for (const element of elements)
    if (!isRecord(element) || fieldOf(element, name) !== undefined || fieldOf(element, other) !== undefined)
      return false;
  return true;
}

function watched(stream: Stream, name: string, other: string, warn: (sample?: Value) => void): Stream {
  return new Stream(async function* () {
    let isAbsent = true;
    let sample: Value | undefined;
    for await (const batch of stream.batches()) {
      isAbsent &&= allLack(batch, name, other);
      sample ??= batch[0];
      yield batch;
    }
    if (isAbsent) warn(sample);
  });
}

function expecting(sentence: Sentence, source: Operand, names: Operand[], onlyIfNear: boolean): Operand {
  const statement = `${sentence.verb} ${sentence.result.source}`;
  return sentence.callTo(expectField, [source, ...names], { statement, onlyIfNear });
}

/** The source, with a warning if none of its elements has the field. */
export function havingField(sentence: Sentence, source: Operand, name: string | undefined): Operand {
  return name === undefined ? source : expecting(sentence, source, [sentence.constant(name)], false);
}

/** The same for a key that is one field, given as a name, a text or a variable that holds a name. */
export function havingKey(sentence: Sentence, source: Operand, key: Phrase | undefined): Operand {
  if (!key?.isVariable)
    return havingField(sentence, source, typeof key?.constant === "string" ? key.constant : key?.name);
  if (key.qualifier !== undefined) return source;
  return expecting(sentence, source, [sentence.constant(key.name), key.peek()], false);
}

/** A `where` often asks about a field that is absent on purpose, so only a likely misspelling gets the warning. */
export function havingTestedFields(sentence: Sentence, source: Operand): Operand {
  return sentence.testedFields.reduce(
    (checked, name) => expecting(sentence, checked, [sentence.constant(name)], true),
    source,
  );
}
