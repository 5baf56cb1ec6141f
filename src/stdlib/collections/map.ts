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
import { isConversion, overlay } from "../core/transform.ts";
import { isBuiltInType } from "../core/types.ts";
import { havingField, havingKey } from "./absent-fields.ts";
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

/** What a list has of its own, and so is no field of its elements. */
const LIST_PART = /^(?:(?:first|last|length|count)$|\d)/;

/** What `from … where …` selects. On a list, `<crates: kilos>` is that field of each element. */
export function selected(sentence: Sentence, ...prepositions: string[]): Operand {
  const source = sentence.clause(...prepositions);
  if (!source?.isVariable || source.qualifier === undefined)
    return filtered(sentence, sentence.value(...prepositions));
  const path = source.qualifier.split(".");
  const base = havingField(sentence, source.base(), LIST_PART.test(path[0]) ? undefined : path[0]);
  return sentence.callTo(column, [base, source.peek(), sentence.where()], path);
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
    if (expression) {
      const isField = expression.name !== undefined && !expression.isVariable;
      const checked = isField ? havingKey(sentence, source, expression) : source;
      return sentence.bind(sentence.callTo(map, [checked, expression.forEach()]));
    }
    if (qualifier === undefined || namesAType(qualifier)) return sentence.bind(source);
    const path = qualifier.split(".");
    sentence.bind(sentence.callTo(column, [havingField(sentence, source, path[0]), unbound, unbound], path));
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
  summary:
    "With a field or an expression, the same as Map; a record that reads nothing of the source is laid over it.",
  example: "Transform the <tonnes> from the <crates> with <kilos> / 1000.0.",
  claims(sentence) {
    const [source, expression] = [sentence.clause("from"), sentence.clause("with")];
    if (!expression || !(source?.isVariable || source?.items)) return false;
    if (expression.constant !== undefined && !expression.entries) return false;
    const { qualifier } = sentence.result;
    if (expression.isVariable || (qualifier !== undefined && !namesAType(qualifier))) return false;
    const { name } = expression;
    return name === undefined || !(isConversion(name) || sentence.findQualifier(name));
  },
  compile(sentence) {
    const changes = sentence.clause("with")!;
    if (!changes.entries || changes.readsFrom(sentence.clause("from")!.name)) return map.compile(sentence);
    const fields = changes.value();
    const changed = sentence.closure((element) =>
      sentence.callTo(overlay, [element, sentence.capture(fields)]),
    );
    sentence.bind(sentence.callTo(map, [selected(sentence, "from"), changed]));
  },
};
