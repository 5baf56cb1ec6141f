import {
  type Action,
  type Closure,
  expectRecord,
  Fault,
  isRecord,
  type Operation,
  peek,
  replace,
  type Sentence,
  update,
  type Value,
} from "../../vm/index.ts";
import { updatedValue } from "../core/update.ts";
import { identityOf } from "./keys.ts";
import { repositoryIn } from "./names.ts";
import { type Named, openRepository } from "./open.ts";
import { oneOrAll } from "./retrieve.ts";
import { after } from "./storage.ts";
import { noRepository, nowhere, store } from "./store.ts";

/** It may be a repository's name misspelt. */
function namesTarget(sentence: Sentence): boolean {
  const target = sentence.clause("into", "in");
  return target?.name !== undefined && !target.isVariable;
}

export const updateStored: Action = {
  name: "repositories.update",
  verbs: ["Update", "Modify", "Change", "Set"],
  role: "export",
  prepositions: ["with", "to", "from", "into", "in", "where"],
  summary: "Changes a record and stores it; with `where`, it changes each record that meets the condition.",
  example: 'Update the <ship: state> with "docked" into the <ship-repository>.',
  claims: namesTarget,
  compile(sentence) {
    const { result } = sentence;
    const target = sentence.clause("into", "in");
    const repository = repositoryIn(sentence, target);
    if (repository === undefined) {
      if (sentence.hasWhere)
        sentence.error(`"where" needs a repository`, target, `as in: ${updateStored.example}`);
      const value = sentence.clause("with", "to", "from", "for") ? updatedValue(sentence) : result.base();
      return sentence.rebind(sentence.callTo(nowhere, [value], noRepository(sentence, target)));
    }
    if (sentence.hasWhere) {
      const operands = [sentence.where(), sentence.value("with", "to", "from")];
      const path = result.qualifier?.split(".") ?? [];
      return sentence.rebind(sentence.callTo(updateMatches, operands, { repository, path }));
    }
    // Without a record to change, the statement would store a new one that has nothing but this field.
    const old = sentence.keep(result.base());
    let value = old;
    if (sentence.clause("with", "to", "from")) value = updatedValue(sentence);
    if (value !== old && result.qualifier === undefined) value = sentence.callTo(stillRecord, [old, value]);
    const done = sentence.callTo(store, [value], { repository, binds: true });
    sentence.rebind(sentence.operate("Field", done, sentence.constant("stored")));
  },
};

/** Any other value would leave the record as it is, and be stored beside it. */
export const stillRecord: Operation = {
  name: "repositories.still-record",
  run: (_task, old: Value, value: Value) =>
    isRecord(old) ? expectRecord(value, "a record's changes") : value,
};

function changed(old: Value | undefined, [key, ...rest]: string[], value: Value): Value {
  if (key === undefined) return replace(old, value);
  return update(old, key, rest.length === 0 ? value : changed(peek(old, key), rest, value));
}

export const updateMatches: Operation<Named & { path: string[] }> = {
  name: "repositories.update-matches",
  async link(runtime, { repository: name, path }) {
    const repository = await openRepository(runtime, name);
    return (task, where: Closure, value: Value) =>
      after(repository.find(task, where, Infinity), (found) => {
        const values = found.map((old) => changed(old, path, value));
        // It would be stored beside its old self, or in place of another.
        if (values.some((made, at) => identityOf(made) !== identityOf(found[at])))
          throw new Fault("a match must keep its id; to change that, delete the old value and store the new");
        return after(
          repository.storeAll(task, values, () => undefined),
          () => oneOrAll(values, where, undefined),
        );
      });
  },
};
