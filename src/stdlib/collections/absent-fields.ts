/**
 * Warns of a field that no element has. It is most often a slip, which would sort nothing or add up to zero, but it
 * may be an optional field, and so the statement goes on.
 */
import {
  type Closure,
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
  typeName,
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

/** The same for a key such as `<due: month>`, where elements have the field and none has that part of it. */
export const expectPart: Operation<{ statement: string; name: string; key: string }> = {
  name: "collections.expect-part",
  streams: "passes",
  link(runtime, { statement, name, key }) {
    let isSettled = false;
    return (task, source: Value, read: Closure) => {
      if (isSettled) return source;
      let sample: Value | undefined;
      const look = (batch: List): void => {
        for (const element of batch) {
          if (isSettled || !isRecord(element)) return;
          isSettled = (read.map(task, [element])[0] ?? null) !== null;
          sample ??= fieldOf(element, name);
        }
      };
      const conclude = (): void => {
        if (isSettled || sample === undefined || sample === null) return;
        isSettled = true;
        runtime.output.writeError(
          `warning: in ${task.featureSet.name}, ${statement} reads ${key}, which no element has; <${name}> is of type ${typeName(sample)}\n`,
        );
      };
      if (source instanceof Stream)
        return new Stream(async function* () {
          for await (const batch of source.batches()) {
            look(batch);
            yield batch;
          }
          conclude();
        });
      if (isList(source)) look(source);
      conclude();
      return source;
    };
  },
};

function expecting(sentence: Sentence, source: Operand, names: Operand[], onlyIfNear: boolean): Operand {
  return sentence.callTo(expectField, [source, ...names], { statement: statementOf(sentence), onlyIfNear });
}

function statementOf({ verb, result }: Sentence): string {
  return `${verb} ${result.source}`;
}

/** The source, with a warning if none of its elements has the field. */
export function havingField(sentence: Sentence, source: Operand, name: string | undefined): Operand {
  return name === undefined ? source : expecting(sentence, source, [sentence.constant(name)], false);
}

/** The same for a key that is one field, given as a name, a text or a variable that holds a name. */
export function havingKey(sentence: Sentence, source: Operand, key: Phrase | undefined): Operand {
  if (key?.name !== undefined && key.qualifier !== undefined) {
    const checked = key.isVariable ? source : havingField(sentence, source, key.name);
    const settings = { statement: statementOf(sentence), name: key.name, key: key.source };
    return sentence.callTo(expectPart, [checked, key.forEach()], settings);
  }
  if (!key?.isVariable)
    return havingField(sentence, source, typeof key?.constant === "string" ? key.constant : key?.name);
  return expecting(sentence, source, [sentence.constant(key.name), key.peek()], false);
}

/** A `where` often asks about a field that is absent on purpose, so only a likely misspelling gets the warning. */
export function havingTestedFields(sentence: Sentence, source: Operand): Operand {
  return sentence.testedFields.reduce(
    (checked, name) => expecting(sentence, checked, [sentence.constant(name)], true),
    source,
  );
}
