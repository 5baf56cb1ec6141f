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

let lastId = 0n;

/**
 * Twenty hex digits, the most that the reference's have: the time in milliseconds, so that ids sort by age, then 36
 * random bits. Within one millisecond they rise by random steps, so a process never repeats one.
 */
function newId(): string {
  const random = BigInt(`0x${crypto.randomUUID().slice(-9)}`);
  const fresh = (BigInt(Date.now()) << 36n) | random;
  lastId = fresh >> 36n > lastId >> 36n ? fresh : lastId + (random >> 12n) + 1n;
  return lastId.toString(16);
}
