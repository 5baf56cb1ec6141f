import { type Action, fieldOf, isRecord, type Value, withField } from "../../vm/index.ts";
import { isBuiltInType } from "./types.ts";

export const create: Action = {
  name: "core.create",
  verbs: ["Create", "Build", "Construct"],
  role: "own",
  prepositions: ["with", "from", "for", "to"],
  summary: "Binds a value; a record created as a named type gets an id if it has none.",
  example: 'Create the <ship> with { name: "Skua", crew: 4 }.',
  compile(sentence) {
    const given = sentence.clause("with", "from") ?? sentence.object;
    const isLabel = given?.preposition === "for" && given.name !== undefined && !given.isVariable;
    const value = isLabel ? sentence.constant("") : (given?.value() ?? sentence.value("with"));
    const type = sentence.result.qualifier;
    sentence.bind(type === undefined || isBuiltInType(type) ? value : sentence.call([value]));
  },
  run: (_task, value: Value) =>
    isRecord(value) && fieldOf(value, "id") === undefined ? withField(value, "id", newId()) : value,
};

/** The time in milliseconds, so that ids sort by age, then 64 random bits. */
function newId(): string {
  const random = crypto.randomUUID().replaceAll("-", "");
  return Date.now().toString(16) + random.slice(0, 8) + random.slice(-8);
}
