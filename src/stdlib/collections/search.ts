/** Questions that the first telling element settles, so that a stream is read no further. */
import { type Action, type Closure, Fault, type Task, truthy, type Value } from "../../vm/index.ts";
import { type Fold, runFold } from "./elements.ts";
import { queriesAList } from "./filter.ts";

/** Looks for the first element on which the condition, or else the element's own truth, comes out as `wanted`. */
function seek(
  task: Task,
  where: Closure | undefined,
  wanted: boolean,
  answer: (found: Value | undefined) => Value,
): Fold {
  const holds = where?.bindNow(task) ?? truthy;
  let found: Value | undefined;
  return {
    add: (batch) => (found = batch.find((element) => (holds(element) === true) === wanted)) !== undefined,
    result: () => answer(found),
  };
}

export const quantify: Action<string> = {
  name: "collections.quantify",
  verbs: ["Any", "All", "None"],
  role: "own",
  prepositions: ["from", "where"],
  summary: "Binds whether any, all or none of the elements meet a condition.",
  example: "Any the <overweight> from the <crates> where <kilos> > 90.",
  streams: "takes",
  compile: (sentence) =>
    sentence.bind(sentence.call([sentence.value("from"), sentence.where()], sentence.verb.toLowerCase())),
  link: (_runtime, verb) => (task, source: Value, where: Closure | undefined) =>
    runFold(
      source,
      seek(task, where, verb !== "all", (found) => (found !== undefined) === (verb === "any")),
    ),
};

export const find: Action = {
  name: "collections.find",
  verbs: ["Find"],
  role: "own",
  prepositions: ["from", "where", "default"],
  summary:
    "Binds the first element of a list that meets a condition; with none it fails, unless it has a default.",
  example: 'Find the <crate> from the <crates> where <label> is "tea".',
  streams: "takes",
  claims: (sentence) => sentence.hasWhere && queriesAList(sentence),
  compile: (sentence) =>
    sentence.bind(sentence.call([sentence.value("from"), sentence.where(), sentence.optional("default")])),
  run: (task, source: Value, where: Closure, fallback: Value | undefined) =>
    runFold(
      source,
      seek(task, where, true, (found) => {
        if (found !== undefined) return found;
        if (fallback !== undefined) return fallback;
        throw new Fault("no element meets the condition", "NotFound");
      }),
    ),
};
