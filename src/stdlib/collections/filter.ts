import {
  type Action,
  type Closure,
  type Operand,
  type Sentence,
  type Task,
  type Value,
} from "../../vm/index.ts";
import { havingTestedFields } from "./absent-fields.ts";
import { arranged, ARRANGEMENTS } from "./arrange.ts";
import { eachBatch } from "./elements.ts";

export function keepMatches(task: Task, source: Value, where: Closure | undefined): Value {
  return where ? eachBatch(source, (batch) => where.filter(task, batch)) : source;
}

/** The elements that the statement's `where` lets through; all of them if it has none. */
export function filtered(sentence: Sentence, source: Operand): Operand {
  return sentence.hasWhere
    ? sentence.callTo(filter, [havingTestedFields(sentence, source), sentence.where()])
    : source;
}

/** Whether the statement asks a question of a list of the program's own, and not of a repository or a URL. */
export function queriesAList(sentence: Sentence): boolean {
  const source = sentence.clause("from");
  if (!source?.items && (!source?.isVariable || source.name?.endsWith("-repository"))) return false;
  return sentence.hasWhere || sentence.clause(...ARRANGEMENTS) !== undefined;
}

export const filter: Action = {
  name: "collections.filter",
  streams: "passes",
  verbs: ["Filter"],
  role: "own",
  prepositions: ["from", "where", ...ARRANGEMENTS],
  summary: "Binds the elements that meet a condition, which it can also order and limit.",
  example: 'Filter the <heavy> from the <crates> where <kilos> > 40 and <hold> is "aft".',
  compile: (sentence) => sentence.bind(arranged(sentence, filtered(sentence, sentence.value("from")))),
  run: keepMatches,
};

export const fetch: Action = {
  name: "collections.fetch",
  verbs: ["Fetch"],
  role: "own",
  prepositions: filter.prepositions,
  summary: "From a list, the same as Filter.",
  example: "Fetch the <page> from the <crates> order by <kilos> desc, <label> limit 20 offset 40.",
  claims: queriesAList,
  compile: (sentence) => filter.compile(sentence),
};
