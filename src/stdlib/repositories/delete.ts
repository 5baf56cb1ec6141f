import {
  type Action,
  type Awaitable,
  Closure,
  entriesOf,
  equal,
  Fault,
  isList,
  isRecord,
  type List,
  mismatch,
  recordFrom,
  type Sentence,
  type Task,
  type Value,
  whenCollected,
} from "../../vm/index.ts";
import { repositoryIn } from "./names.ts";
import { type Named, openRepository } from "./open.ts";
import { after } from "./storage.ts";

function sourceOf(sentence: Sentence): string | undefined {
  return repositoryIn(sentence, sentence.clause("from", "for", "in"));
}

/** `<ship-repository: first>` would be passed over, and more removed than was meant. */
function refusePart(sentence: Sentence): void {
  const source = sentence.clause("from", "for", "in") ?? sentence.result;
  if (source.qualifier !== undefined && repositoryIn(sentence, source) !== undefined)
    sentence.error(
      `${sentence.verb} takes a whole repository, without "${source.qualifier}"`,
      source,
      "to remove one value, Retrieve it and then Delete it",
    );
}

export const clear: Action<Named> = {
  name: "repositories.clear",
  verbs: ["Clear"],
  role: "export",
  prepositions: ["from", "for", "in", "where"],
  summary: "Empties a repository.",
  example: "Clear the <ship-repository>.",
  claims: (sentence) => (sourceOf(sentence) ?? repositoryIn(sentence, sentence.result)) !== undefined,
  compile(sentence) {
    const repository = (sourceOf(sentence) ?? sentence.result.name)!;
    refusePart(sentence);
    if (sentence.hasWhere) sentence.run(sentence.callTo(remove, [sentence.where()], { repository }));
    else sentence.run(sentence.call([], { repository }));
  },
  async link(runtime, { repository: name }) {
    const repository = await openRepository(runtime, name);
    return (task) => repository.clear(task);
  },
};

export const remove: Action<Named> = {
  name: "repositories.delete",
  verbs: ["Delete", "Remove", "Destroy"],
  role: "export",
  prepositions: ["from", "for", "in", "where"],
  summary:
    "Removes from a repository, and binds, the values that meet a condition; without one, the value named.",
  example: "Delete the <scrapped> from the <ship-repository> where id = 7.",
  claims: (sentence) => sourceOf(sentence) !== undefined,
  compile(sentence) {
    const { result } = sentence;
    const repository = sourceOf(sentence)!;
    refusePart(sentence);
    if (sentence.hasWhere) {
      const removed = sentence.call([sentence.where()], { repository });
      return result.name === undefined ? sentence.run(removed) : sentence.rebind(removed);
    }
    if (result.name === undefined || result.isVariable)
      return sentence.run(sentence.call([result.value()], { repository }));
    sentence.warn(
      `this empties <${repository}>`,
      result,
      `add a "where", or write: Clear the <${repository}>.`,
    );
    sentence.run(sentence.callTo(clear, [], { repository }));
  },
  async link(runtime, { repository: name }) {
    const repository = await openRepository(runtime, name);
    const take = (task: Task, which: Closure | List): Awaitable<Value> =>
      after(repository.remove(task, which), (removed) => (removed.length === 1 ? removed[0] : removed));
    return (task, which: Value) =>
      which instanceof Closure
        ? take(task, which)
        : whenCollected(which, (value) => take(task, isList(value) ? value : [value]));
  },
};

export const without: Action<string> = {
  name: "repositories.without",
  verbs: remove.verbs,
  role: "own",
  prepositions: ["from", "where"],
  summary:
    "Binds a record without a field, or a list without the element at a position or those that meet a condition.",
  example: "Remove the <public: password> from the <account>.",
  compile(sentence) {
    const { result } = sentence;
    const isElement = result.isVariable && result.qualifier === undefined && !sentence.hasWhere;
    const operands = [
      sentence.value("from"),
      sentence.where(),
      isElement ? result.value() : sentence.constant(undefined),
    ];
    sentence.rebind(sentence.call(operands, result.qualifier ?? result.name ?? ""));
  },
  link: (_runtime, key) => (task, source: Value, where: Closure | undefined, element: Value | undefined) =>
    whenCollected(source, (whole) => {
      if (isRecord(whole) && !where) return recordFrom(entriesOf(whole).filter(([name]) => name !== key));
      if (!isList(whole)) throw mismatch("the source", where ? "a list" : "a record or a list", whole);
      const matches = where?.bindNow(task);
      if (matches) return whole.filter((item) => matches(item) !== true);
      if (element !== undefined) return whole.filter((item) => !equal(item, element));
      const position = key === "first" ? 0 : whole.length - 1 - (key === "last" ? 0 : Number(key));
      if (whole[position] === undefined)
        throw new Fault(`there is no element "${key}" in a list of ${whole.length}`);
      return whole.toSpliced(position, 1);
    }),
};
