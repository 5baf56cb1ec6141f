import {
  type Action,
  type Awaitable,
  isList,
  type List,
  type Operand,
  type Operation,
  type Phrase,
  recordOf,
  type Sentence,
  Stream,
  type Task,
  type Value,
} from "../../vm/index.ts";
import { repositoryIn, SUFFIX } from "./names.ts";
import { type Named, openRepository } from "./open.ts";
import type { Repository } from "./repository.ts";
import { after, type Change } from "./storage.ts";

const TARGETS = ["into", "to", "in"];

/** It gives 1 if the last value was new and otherwise 0; with `binds`, that as `fresh` beside what was `stored`. */
export const store: Action<Named & { binds: boolean }> = {
  name: "repositories.store",
  verbs: ["Store", "Save", "Persist"],
  role: "export",
  prepositions: [...TARGETS, "with"],
  summary:
    "Puts a value, or each of a list, into a repository, in place of the record with its id or else its key.",
  example: "Store the <ship> into the <ship-repository>.",
  compile(sentence) {
    const target = sentence.clause(...TARGETS) ?? sentence.object;
    const repository = repositoryIn(sentence, target);
    const source = boundSource(sentence);
    const operands = [source ?? sentence.result.value()];
    if (repository === undefined) {
      const unstored = sentence.callTo(nowhere, operands, noRepository(sentence, target));
      return source ? sentence.bind(unstored) : sentence.run(unstored);
    }
    const done = sentence.keep(sentence.call(operands, { repository, binds: source !== undefined }));
    const part = (key: string): Operand => sentence.operate("Field", done, sentence.constant(key));
    if (source) sentence.bind(part("stored"));
    sentence.offer(source ? part("fresh") : done, "new-entry");
  },
  async link(runtime, { repository: name, binds }) {
    const repository = await openRepository(runtime, name);
    const answer = ({ stored, old }: Change): Value => {
      const fresh = old === undefined ? 1 : 0;
      return binds ? recordOf({ stored, fresh }) : fresh;
    };
    return (task, value: Value) => {
      const many = isList(value) || value instanceof Stream;
      const change = many ? storeEach(task, repository, value, binds) : repository.store(task, value);
      return change instanceof Promise ? change.then(answer) : answer(change);
    };
  },
};

/** One change that stands for them all: `old` is the last one's, and `stored` their list if `keeps`. */
function storeEach(
  task: Task,
  repository: Repository,
  values: List | Stream,
  keeps: boolean,
): Awaitable<Change> {
  const all: { stored: Value[]; old: Value | undefined } = { stored: [], old: null };
  const note = ({ stored, old }: Change): void => {
    if (keeps) all.stored.push(stored);
    all.old = old;
  };
  const drain = async (stream: Stream): Promise<void> => {
    for await (const batch of stream.batches()) await repository.storeAll(task, batch, note);
  };
  return after(isList(values) ? repository.storeAll(task, values, note) : drain(values), () => all);
}

/** A name that is no repository takes nothing, as in the reference. Gives the warning for when the statement runs. */
export function noRepository(sentence: Sentence, target: Phrase | undefined): string {
  if (target?.name === undefined || target.preposition === "with") {
    sentence.error(`${sentence.verb} needs a repository`, target, `as in: ${store.example}`);
    return "";
  }
  const warning = `nothing is stored in <${target.name}>, which is no repository`;
  const stem = target.name.replace(/(?:^|-)repo\w*$/, "") || "item";
  const hint = `the name of one ends in ${SUFFIX}, as in <${stem}${SUFFIX}>`;
  sentence.warn(warning, target, hint);
  return `${warning}; ${hint}`;
}

/** An image carries no compiler warnings, and data must not vanish in silence. */
export const nowhere: Operation<string> = {
  name: "repositories.nowhere",
  link(runtime, warning) {
    let hasWarned = false;
    return (task, value: Value) => {
      if (!hasWarned) runtime.output.writeError(`warning: in ${task.featureSet.name}, ${warning}\n`);
      hasWarned = true;
      return value;
    };
  },
};

/** What `Store the <saved: ship>` and `Store the <saved> with …` store, before they bind `saved`. */
function boundSource(sentence: Sentence): Operand | undefined {
  const { name, qualifier } = sentence.result;
  if (name === undefined || sentence.ownsVariable(name)) return undefined;
  const variable = qualifier === undefined ? undefined : sentence.variable(qualifier);
  return sentence.clause("with")?.value() ?? (variable && sentence.result.argument());
}
