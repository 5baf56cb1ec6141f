/** `Map` to one of the contract's schemas. */
import {
  type Action,
  entriesOf,
  Fault,
  fieldOf,
  isList,
  isRecord,
  recordFrom,
  type Sentence,
  Stream,
  type Value,
} from "../../vm/index.ts";
import type { Contract } from "../contract/model.ts";
import type { Outline } from "../contract/outline.ts";
import { isBuiltInType } from "../core/types.ts";
import { eachBatch } from "./elements.ts";
import { selected } from "./map.ts";

/** The `Summary` in `<x: List<Summary>>`, `as List<Summary>` or `<x: Summary>`, if that is no built-in type. */
function wantedSchema({ result, type }: Sentence): string | undefined {
  const written = type ?? result.qualifier ?? "";
  const name = /^(?:List|Array|Set) *< *([\w.-]+) *>$/.exec(written)?.[1] ?? written;
  return /^\p{Lu}/u.test(name) && !isBuiltInType(name) ? name : undefined;
}

function schemaNames({ project }: Sentence): string[] {
  return (project.resource("contract") as Contract | undefined)?.named.map(({ name }) => name) ?? [];
}

/** Only the fields that the schema declares, at any depth. A schema that declares none takes the value whole. */
function projected(value: Value, outline: Outline | undefined, schema: string): Value {
  if (isList(value)) return value.map((item) => projected(item, outline?.items, schema));
  if (!isRecord(value) || !outline || outline.properties.size === 0) return value;
  const { properties, required } = outline;
  for (const name of required)
    if (fieldOf(value, name) === undefined)
      throw new Fault(`an element has no "${name}", which ${schema} requires`);
  const kept = entriesOf(value).filter(([key]) => properties.has(key));
  return recordFrom(kept.map(([key, field]) => [key, projected(field, properties.get(key), schema)]));
}

export const project: Action<string> = {
  name: "collections.project",
  verbs: ["Map"],
  role: "own",
  prepositions: ["from", "to", "where"],
  summary: "Binds the elements with only the fields that a schema of the contract declares.",
  example: "Map the <labels: List<CrateLabel>> from the <crates>.",
  streams: "passes",
  claims(sentence) {
    const [name, names] = [wantedSchema(sentence), schemaNames(sentence)];
    if (name === undefined || names.length === 0 || sentence.clause("with")) return false;
    // A bare word with a capital may be a field.
    return names.includes(name) || name !== sentence.result.qualifier;
  },
  compile(sentence) {
    const [name, names] = [wantedSchema(sentence)!, schemaNames(sentence)];
    if (!names.includes(name))
      sentence.error(
        `the contract has no schema "${name}"`,
        sentence.result,
        `its schemas are ${names.join(", ")}`,
      );
    sentence.bind(sentence.call([selected(sentence, "from", "to")], name));
  },
  async link(runtime, name) {
    const { Schemas } = await import("../contract/schemas.ts");
    const { named } = runtime.image.resources.contract as Contract;
    const outline = runtime.service(Schemas).outlines.at(named.find((entry) => entry.name === name)!.schema);
    const project = (element: Value): Value => projected(element, outline, name);
    return (_task, source: Value) =>
      isList(source) || source instanceof Stream
        ? eachBatch(source, (batch) => batch.map(project))
        : project(source);
  },
};
