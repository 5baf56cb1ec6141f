import {
  type Action,
  type Closure,
  field,
  isList,
  isRecord,
  type List,
  type Operand,
  type Operation,
  peek,
  type Sentence,
  slotOf,
  slotsOf,
  Stream,
  type Value,
} from "../../vm/index.ts";
import { isConversion } from "../core/transform.ts";
import { isBuiltInType } from "../core/types.ts";
import { eachBatch } from "./elements.ts";
import { filtered, keepMatches } from "./filter.ts";

const isCollection = (value: Value): boolean => isList(value) || value instanceof Stream;

/** One field of each element that has it; of a single value, that field. */
function pluck(source: Value, path: readonly string[]): Value {
  if (!isCollection(source)) return path.reduce(field, source);
  const slots = path.map(slotOf);
  return eachBatch(source, (batch) => {
    const values: Value[] = [];
    for (const element of batch) {
      let value: Value | undefined = element;
      for (let at = 0; at < path.length; at++)
        value = isRecord(value) ? slotsOf(value)[slots[at]] : peek(value, path[at]);
      if (value !== undefined) values.push(value);
    }
    return values;
  });
}

/** `found` is the source's own field at the path, which a list of records does not have. */
export const column: Operation<string[]> = {
  name: "collections.column",
  streams: "passes",
  link: (_runtime, path) => (task, source: Value, found: Value | undefined, where: Closure | undefined) => {
    if (found !== undefined) return keepMatches(task, found, where);
    return pluck(isCollection(source) ? keepMatches(task, source, where) : source, path);
  },
};

/** What `from … where …` selects. On a list, `<crates: kilos>` is that field of each element. */
export function selected(sentence: Sentence, ...prepositions: string[]): Operand {
  const source = sentence.clause(...prepositions);
  if (!source?.isVariable || source.qualifier === undefined)
    return filtered(sentence, sentence.value(...prepositions));
  return sentence.callTo(
    column,
    [source.base(), source.peek(), sentence.where()],
    source.qualifier.split("."),
  );
}

function namesAType(qualifier: string): boolean {
  return isBuiltInType(qualifier) || qualifier.includes("<");
}

export const map: Action = {
  name: "collections.map",
  streams: "passes",
  verbs: ["Map"],
  role: "own",
  prepositions: ["from", "to", "with", "where"],
  summary: "Binds one field of each element, or the value of an expression for each.",
  example: "Map the <fees> from the <crates> with <kilos> * <rate>.",
  compile(sentence) {
    const source = selected(sentence, "from", "to");
    const expression = sentence.clause("with");
    const { qualifier } = sentence.result;
    const unbound = sentence.constant(undefined);
    if (expression) sentence.bind(sentence.callTo(map, [source, expression.forEach()]));
    else if (qualifier === undefined || namesAType(qualifier)) sentence.bind(source);
    else sentence.bind(sentence.callTo(column, [source, unbound, unbound], qualifier.split(".")));
  },
  run(task, source: Value, expression: Closure) {
    const image = (batch: List): List => expression.map(task, batch).map((value) => value ?? null);
    return isCollection(source) || source === null ? eachBatch(source, image) : image([source])[0];
  },
};

export const transformEach: Action = {
  name: "collections.transform",
  verbs: ["Transform"],
  role: "own",
  prepositions: ["from", "with", "where"],
  summary: "With a field or an expression, the same as Map.",
  example: "Transform the <tonnes> from the <crates> with <kilos> / 1000.0.",
  claims(sentence) {
    const [source, expression] = [sentence.clause("from"), sentence.clause("with")];
    if (!expression || !(source?.isVariable || source?.items) || expression.constant !== undefined)
      return false;
    const { qualifier } = sentence.result;
    if (expression.isVariable || (qualifier !== undefined && !namesAType(qualifier))) return false;
    const { name } = expression;
    return name === undefined || !(isConversion(name) || sentence.findQualifier(name));
  },
  compile: (sentence) => map.compile(sentence),
};
