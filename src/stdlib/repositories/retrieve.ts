import {
  type Action,
  type Awaitable,
  type Closure,
  expectCount,
  Fault,
  isList,
  type List,
  type Operand,
  type Operation,
  peek,
  field,
  type Sentence,
  type SystemObject,
  type Task,
  type Value,
  whenCollected,
} from "../../vm/index.ts";
import { arranged, ARRANGEMENTS } from "../collections/arrange.ts";
import { filtered, keepMatches } from "../collections/filter.ts";
import { repositoryIn, SUFFIX } from "./names.ts";
import { NO_MATCH } from "./no-match.ts";
import { type Named, openRepository } from "./open.ts";
import type { Repository } from "./repository.ts";
import { after } from "./storage.ts";

type Optional = Value | undefined;

/** One match stands for itself. With none, a `where` on a bare field is a lookup that failed. */
export function oneOrAll(found: List, where: Closure | undefined, fallback: Optional): Value {
  if (found.length > 0) return where && found.length === 1 ? found[0] : found;
  if (fallback !== undefined) return fallback;
  if (where?.routine.image.condition?.bare) throw new Fault("nothing there meets the condition", "NotFound");
  return where ? NO_MATCH : found;
}

/** Whether the statement asks for a list, however many values it finds. */
function wantsList(sentence: Sentence): boolean {
  const type = sentence.type ?? sentence.result.qualifier ?? "";
  return sentence.clause(...ARRANGEMENTS) !== undefined || /^(?:List|Array)\b/.test(type);
}

export const retrieve: Action<Named> = {
  name: "repositories.retrieve",
  verbs: ["Retrieve", "Fetch", "Load", "Find"],
  role: "request",
  givesOneOrAll: true,
  prepositions: ["from", "where", "default", ...ARRANGEMENTS],
  summary:
    "Binds a repository's values, or those that meet a condition; a single match is bound as itself, not as a list.",
  example: "Retrieve the <ship> from the <ship-repository> where id = 7.",
  compile(sentence) {
    const source = sentence.clause("from") ?? sentence.object;
    const repository = repositoryIn(sentence, source);
    if (repository === undefined) return sentence.bind(fromValue(sentence));
    const part = source!.qualifier;
    const misplaced = /^(?:first|last|count)$/.exec(sentence.result.qualifier ?? "")?.[0];
    if (misplaced && part === undefined)
      sentence.alert(
        `"${misplaced}" is only a label here`,
        sentence.result,
        `write <${repository}: ${misplaced}> after "from"`,
      );
    if (part === undefined && !wantsList(sentence)) return sentence.bind(matchesIn(sentence, repository));
    if (part === undefined) return sentence.bind(orDefault(sentence, listIn(sentence, repository)));
    const fallback = sentence.optional("default");
    if (!sentence.hasWhere && !wantsList(sentence))
      return sentence.bind(
        sentence.callTo(select, [sentence.constant(undefined), fallback], { repository, part }),
      );
    const matches =
      part === "first" && !sentence.clause(...ARRANGEMENTS)
        ? sentence.callTo(list, [sentence.where(), sentence.constant(1)], { repository })
        : listIn(sentence, repository);
    sentence.bind(sentence.callTo(select, [matches, fallback], { repository, part }));
  },
  async link(runtime, { repository: name }) {
    const repository = await openRepository(runtime, name);
    const later = async (
      found: Promise<List>,
      where: Closure | undefined,
      fallback: Optional,
    ): Promise<Value> => oneOrAll(await found, where, fallback);
    return (task, where: Closure | undefined, fallback: Optional) => {
      const found = repository.find(task, where, Infinity);
      return found instanceof Promise ? later(found, where, fallback) : oneOrAll(found, where, fallback);
    };
  },
};

/** Most lookups find one record by one field. Where the short cut does, no closure is made for the `where`. */
function matchesIn(sentence: Sentence, repository: string): Operand {
  const where = sentence.where();
  const matches = sentence.call([where, sentence.optional("default")], { repository });
  const equality = sentence.equalityIn(where);
  if (!equality) return matches;
  return sentence.otherwise(
    sentence.callTo(only, [equality.value], { repository, field: equality.field }),
    matches,
  );
}

export const only: Operation<Named & { field: string }> = {
  name: "repositories.only",
  async link(runtime, settings) {
    const repository = await openRepository(runtime, settings.repository);
    // A text that has been a property name is compared, and finds properties, without being read.
    const [key] = Object.keys({ [settings.field]: 0 });
    return (_task, wanted: Optional) => repository.only(key, wanted);
  },
};

/** Unless they must be ordered first, no more values are read than `offset` and `limit` reach. */
function listIn(sentence: Sentence, repository: string): Operand {
  const reach = sentence.clause("order by") ? [] : [sentence.optional("limit"), sentence.optional("offset")];
  return arranged(sentence, sentence.callTo(list, [sentence.where(), ...reach], { repository }));
}

function orDefault(sentence: Sentence, values: Operand): Operand {
  if (!sentence.clause("default")) return values;
  return sentence.callTo(search, [values, sentence.constant(undefined), sentence.value("default")]);
}

function fromValue(sentence: Sentence): Operand {
  const source = sentence.value("from");
  if (sentence.hasWhere && !wantsList(sentence))
    return sentence.callTo(search, [source, sentence.where(), sentence.optional("default")]);
  return orDefault(sentence, arranged(sentence, filtered(sentence, source)));
}

export const list: Operation<Named> = {
  name: "repositories.list",
  async link(runtime, { repository: name }) {
    const repository = await openRepository(runtime, name);
    return (task, where: Closure | undefined, limit: Optional, offset: Optional) => {
      const most = limit === undefined ? Infinity : expectCount(limit, "the limit");
      return repository.find(task, where, most + expectCount(offset ?? 0, "the offset"));
    };
  },
};

/** `Retrieve` from a value of the program's own. */
export const search: Operation = {
  name: "repositories.search",
  givesOneOrAll: true,
  run: (task, source: Value, where: Closure | undefined, fallback: Optional) =>
    whenCollected(keepMatches(task, source, where), (found) =>
      isList(found) ? oneOrAll(found, where, fallback) : found,
    ),
};

/** What a word after the colon means: `count`, a limit, or whatever it means for a list. */
function partOf(task: Task, repository: Repository, part: string): Awaitable<Optional> {
  if (part === "count" || part === "length") return repository.count(task);
  if (part === "first") return repository.at(task, 0);
  if (part === "last" || /^\d{1,15}$/.test(part)) return repository.at(task, -1 - (Number(part) || 0));
  if (part === "maxSize") return repository.maxSize === Infinity ? null : repository.maxSize;
  if (part === "ttl") return repository.ttlMs === Infinity ? null : repository.ttlMs / 1000;
  return after(repository.find(task, undefined, Infinity), (values) =>
    peek(values, part.replaceAll(" ", "")),
  );
}

function missing(part: string): Value {
  if (part === "first" || part === "last") return "";
  if (/^\d+$/.test(part)) throw new Fault(`the repository has no value at position ${part}`, "NotFound");
  throw new Fault(`a repository has no "${part}"; it has count, first, last, positions, maxSize and ttl`);
}

/** A part of the matches, or of the whole repository if it is given none. */
export const select: Operation<Named & { part: string }> = {
  name: "repositories.select",
  async link(runtime, { repository: name, part }) {
    const repository = await openRepository(runtime, name);
    return (task, matches: Optional, fallback: Optional) =>
      after(matches === undefined ? partOf(task, repository, part) : peek(matches, part), (found) => {
        if (found !== undefined) return found;
        return fallback === undefined ? missing(part) : fallback;
      });
  },
};

export const contents: SystemObject = {
  name: "repositories.contents",
  nouns: [],
  accepts: (noun) => noun.endsWith(SUFFIX),
  summary:
    "Any name that ends in -repository: the list of its values, or its count, first, last or a position.",
  example: "Log <ship-repository: count> to the <console>.",
  async link(runtime, { noun, qualifier, optional }) {
    const repository = await openRepository(runtime, noun);
    if (qualifier === null) return (task) => repository.find(task, undefined, Infinity);
    const [part, ...path] = qualifier.split(/\s*[.:]\s*/);
    return (task) =>
      after(partOf(task, repository, part), (found) =>
        optional ? path.reduce(peek, found) : path.reduce(field, found === undefined ? missing(part) : found),
      );
  },
};
