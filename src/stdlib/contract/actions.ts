/** Extract and Validate, where they name one of the contract's schemas. */
import {
  type Action,
  Fault,
  nearest,
  type Phrase,
  type Project,
  type Run,
  type Runtime,
  type Sentence,
  type Value,
  whenCollected,
} from "../../vm/index.ts";
import { extract, extractionSource } from "../core/extract.ts";
import { isBuiltInType } from "../core/types.ts";
import { validate } from "../core/validate.ts";
import type { Contract } from "./model.ts";

export function contractOf(project: Project): Contract | undefined {
  return project.resource("contract") as Contract | undefined;
}

function schemaNames({ project }: Sentence): string[] {
  return contractOf(project)?.named.map(({ name }) => name) ?? [];
}

function suggestion(name: string, names: readonly string[]): string {
  const near = nearest(name, names);
  return near ? `did you mean "${near}"?` : `its schemas are ${names.join(", ")}`;
}

/** Gives the value as the schema types it, with its defaults, or fails naming each bad field. */
async function linkSchema(runtime: Runtime, name: string): Promise<Run> {
  const [{ Schemas }, { describeProblems }] = await Promise.all([
    import("./schemas.ts"),
    import("./problems.ts"),
  ]);
  const schemas = runtime.service(Schemas);
  await schemas.load();
  const { named } = runtime.image.resources.contract as Contract;
  const rule = schemas.rule(named.find((entry) => entry.name === name)!.schema, "internal");
  const check = (value: Value): Value => {
    const problems = rule.problems(value);
    if (problems) throw new Fault(`it is not a valid ${name}: ${describeProblems(problems, "the value")}`);
    return rule.conform(value);
  };
  return (_task, value: Value) => whenCollected(value, check);
}

export const typedExtract: Action<string> = {
  name: "contract.extract",
  verbs: extract.verbs,
  role: "request",
  prepositions: extract.prepositions,
  summary: "Binds a value that must match a schema of the contract, with that schema's defaults filled in.",
  example: "Extract the <booking: Booking> from the <event>.",
  claims(sentence) {
    const { qualifier = "" } = sentence.result;
    const names = schemaNames(sentence);
    if (!/^\p{Lu}/u.test(qualifier)) return false;
    return (
      names.includes(qualifier) ||
      (names.length > 0 && /^[\p{L}\d]+$/u.test(qualifier) && !isBuiltInType(qualifier))
    );
  },
  compile(sentence) {
    const name = sentence.result.qualifier!;
    const names = schemaNames(sentence);
    if (!names.includes(name))
      sentence.error(`the contract has no schema "${name}"`, sentence.result, suggestion(name, names));
    sentence.bind(sentence.call([extractionSource(sentence)], name));
  },
  link: linkSchema,
};

/** `<Booking>`, `<booking-schema>` and `<schema: Booking>` all name the schema Booking. */
function wantedSchema({ name, qualifier, isVariable }: Phrase): string | undefined {
  if (isVariable || name === undefined) return undefined;
  return /^(?:schema|contract)$/i.test(name) ? qualifier : name;
}

/** After `for` there may be any label, so only one that ends in `-schema` names a schema. */
function schemaClause(sentence: Sentence): Phrase | undefined {
  const about = sentence.clause("for");
  const namesSchema = sentence.result.isVariable && about?.name?.endsWith("-schema");
  return sentence.clause("against") ?? (namesSchema ? about : undefined);
}

function findSchema(wanted: string, names: readonly string[]): string | undefined {
  const plain = (name: string): string => name.toLowerCase().replace(/[-_.]|schema$/g, "");
  return names.includes(wanted) ? wanted : names.find((name) => plain(name) === plain(wanted));
}

export const schemaValidate: Action<string> = {
  name: "contract.validate",
  verbs: validate.verbs,
  role: "own",
  prepositions: [...validate.prepositions, "from"],
  summary: "Fails, naming each bad field, unless the value matches a schema of the contract.",
  example: "Validate the <booking> against the <Booking>.",
  claims(sentence) {
    const against = schemaClause(sentence);
    const wanted = against && wantedSchema(against);
    const names = schemaNames(sentence);
    if (wanted === undefined || names.length === 0 || sentence.result.name === undefined) return false;
    return findSchema(wanted, names) !== undefined || /^\p{Lu}|-schema$/u.test(wanted);
  },
  compile(sentence) {
    const { result } = sentence;
    const against = schemaClause(sentence)!;
    const wanted = wantedSchema(against)!;
    const names = schemaNames(sentence);
    const name = findSchema(wanted, names);
    const subject = (sentence.clauses.find((clause) => clause !== against) ?? result).value();
    if (name === undefined)
      sentence.alert(
        `the contract has no schema "${wanted}", so nothing is checked`,
        against,
        suggestion(wanted, names),
      );
    const checked = name === undefined ? subject : sentence.call([subject], name);
    if (result.isVariable) sentence.run(checked);
    else sentence.bind(checked);
    for (const aspect of ["valid", "isValid"]) sentence.annotate(aspect, sentence.constant(true));
  },
  link: linkSchema,
};
