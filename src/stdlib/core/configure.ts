/** Settings: `Configure` sets them for the life of the application, and every feature set reads them. */
import {
  type Action,
  expectRecord,
  fieldOf,
  nearest,
  peek,
  type Phrase,
  type RecordValue,
  replace,
  type Sentence,
  type SystemObject,
  update,
  type Value,
} from "../../vm/index.ts";
import { updatedValue } from "./update.ts";

/** Reached through `runtime.service(Settings)`. */
export class Settings {
  readonly categories = new Map<string, RecordValue>();

  get(category: string, name: string): Value | undefined {
    const settings = this.categories.get(category);
    return settings && fieldOf(settings, name);
  }
}

/** It gets its nouns from the application's own `Configure` statements. */
export const setting: SystemObject = {
  name: "core.setting",
  nouns: [],
  summary: "What `Configure` has set; a setting that it has not set is null.",
  example: "Extract the <size> from the <batch: size>.",
  link(runtime, { noun, qualifier, optional }) {
    const { categories } = runtime.service(Settings);
    const path = qualifier?.split(/[\s.:]+/) ?? [];
    return () => path.reduce<Value | undefined>(peek, categories.get(noun)) ?? (optional ? undefined : null);
  },
};

export const configure: Action<string[]> = {
  name: "core.configure",
  verbs: ["Configure"],
  role: "own",
  prepositions: ["with", "to"],
  summary: "Sets one setting of a category, or a record of them, which every feature set can then read.",
  example: "Configure the <batch: size> with 100.",
  compile: compileConfigure,
  link(runtime, [category, ...path]) {
    const { categories } = runtime.service(Settings);
    const set = (old: Value | undefined, [key, ...rest]: string[], value: Value): Value =>
      update(old, key, rest.length === 0 ? value : set(peek(old, key), rest, value));
    return (_task, value: Value) => {
      const old = categories.get(category);
      const settings = path.length === 0 ? replace(old, value) : set(old, path, value);
      categories.set(category, expectRecord(settings, `the settings of <${category}>`));
    };
  },
};

export function compileConfigure(sentence: Sentence): void {
  const { name, qualifier, isVariable } = sentence.result;
  if (name === undefined || isVariable) return sentence.rebind(updatedValue(sentence));
  const value = sentence.value("with", "to");
  sentence.project.extend({ objects: [{ ...setting, nouns: [name] }] });
  sentence.run(sentence.callTo(configure, [value], [name, ...(qualifier?.split(".") ?? [])]));
}

/** For a part of the library whose settings are known. It checks the one `named`, or else the keys of the statement's records. */
export function warnOfUnknownSettings(
  sentence: Sentence,
  owner: string,
  known: readonly string[],
  named?: string,
): void {
  const given: (readonly [string, Phrase])[] =
    named === undefined
      ? sentence.clauses.flatMap(({ entries }) => [...(entries ?? [])])
      : [[named, sentence.result]];
  for (const [name, at] of given) {
    if (known.includes(name)) continue;
    const near = nearest(name, known);
    const hint = near ? `did you mean "${near}"?` : `the settings are ${known.join(", ")}`;
    // A name that is like no other may be the program's own, which it reads back.
    sentence[near ? "alert" : "warn"](`${owner} has no setting "${name}"`, at, hint);
  }
}
