/** Validation where Node forbids code generation: by a library that walks the schema for each value. */
import { format, type OutputUnit, type Schema as LibrarySchema, validate } from "@cfworker/json-schema";
import { Pattern } from "../../vm/index.ts";
import { FORMATS } from "./formats.ts";
import { mapSubschemas, type Schema, SCHEMA_PREFIX, type SchemaObject } from "./model.ts";
import { type Engine, fieldAt, isSearchable, MAX_PROBLEMS, type Problem } from "./problems.ts";
import { watchedCheck } from "./time-limit.ts";

/** Findings that only say that something inside is wrong. */
const SUMMARIES = /^(?:\$ref|allOf|(?:additional|pattern|unevaluated)?[pP]roperties|(?:prefix)?[iI]tems)$/;

/** Fits a schema to the value that is about to be checked, given the keys at all its depths. */
type Preparation = (keys: readonly string[]) => void;

export const engine: Engine = (schemas) => {
  const preparations: Preparation[] = [];
  const lookup = Object.fromEntries(
    schemas.map((schema, id) => [
      SCHEMA_PREFIX + id,
      withOwnTests(schema, preparations) as LibrarySchema | boolean,
    ]),
  );
  return (id) => (plain) =>
    watchedCheck(plain, () => {
      const keys = preparations.length > 0 ? [...keysIn(plain, new Set())] : [];
      for (const prepare of preparations) prepare(keys);
      const { valid, errors } = validate(
        plain,
        lookup[SCHEMA_PREFIX + id],
        "2020-12",
        lookup,
        !isSearchable(plain),
      );
      if (valid) return undefined;
      const causes = errors.filter(({ keyword }) => !SUMMARIES.test(keyword));
      return (causes.length > 0 ? causes : errors).slice(0, MAX_PROBLEMS).map(problemOf);
    });
};

/** So that both engines take the same texts, patterns and formats become formats of our own, named by their complaints. */
function withOwnTests(schema: Schema, preparations: Preparation[]): Schema {
  if (typeof schema === "boolean") return schema;
  const {
    pattern,
    format: name = "",
    allOf = [],
    ...rest
  } = mapSubschemas(schema, (part) => withOwnTests(part, preparations));
  const add = (complaint: string, test: RegExp | Pattern | ((text: string) => boolean)): void => {
    format[complaint] = typeof test === "function" ? test : (text) => test.test(text);
    allOf.push({ format: complaint });
  };
  if (typeof pattern === "string") add(`must match pattern "${pattern}"`, new Pattern(pattern, ""));
  const known: unknown = Object.hasOwn(FORMATS, name) && FORMATS[name as keyof typeof FORMATS];
  const { type, validate: test = known } = known as { type?: string; validate?: unknown };
  if (name === "int32") allOf.push({ minimum: -(2 ** 31), maximum: 2 ** 31 - 1 });
  else if (typeof test !== "boolean" && type !== "number") add(`must be a valid ${name}`, test as RegExp);
  return withOwnKeyPatterns({ ...rest, allOf }, preparations);
}

/**
 * The library reads a pattern for keys in Unicode mode and without flags. One that cannot be read so is replaced, for
 * each value, by `properties` for those of the value's keys that match it.
 */
function withOwnKeyPatterns(schema: SchemaObject, preparations: Preparation[]): Schema {
  const { properties = {}, patternProperties = {} } = schema;
  const all = Object.entries(patternProperties as Record<string, Schema>);
  const own = all
    .filter(([source]) => !isUnicodePattern(source))
    .map(([source, part]) => [new Pattern(source, ""), part] as const);
  if (own.length === 0) return schema;
  schema.patternProperties = Object.fromEntries(all.filter(([source]) => isUnicodePattern(source)));
  preparations.push((keys) => {
    const parts = new Map(Object.entries(properties));
    for (const [pattern, part] of own)
      for (const key of keys)
        if (pattern.test(key)) parts.set(key, parts.has(key) ? { allOf: [parts.get(key)!, part] } : part);
    schema.properties = Object.fromEntries(parts);
  });
  return schema;
}

function isUnicodePattern(source: string): boolean {
  try {
    return new RegExp(source, "u").unicode;
  } catch {
    return false;
  }
}

function keysIn(plain: unknown, keys: Set<string>): Set<string> {
  if (typeof plain !== "object" || plain === null) return keys;
  if (!Array.isArray(plain)) for (const key of Object.keys(plain)) keys.add(key);
  for (const inner of Object.values(plain)) keysIn(inner, keys);
  return keys;
}

function problemOf({ keyword, instanceLocation, error }: OutputUnit): Problem {
  const pointer = decodeURI(instanceLocation);
  if (keyword === "required")
    return { field: fieldAt(pointer, /"(.*)"/s.exec(error)?.[1]), message: "is required" };
  if (keyword === "format") return { field: fieldAt(pointer), message: /"(.*)"/s.exec(error)![1] };
  const message = keyword === "false" ? "is not allowed" : `is not valid (${error.replace(/\.$/, "")})`;
  return { field: fieldAt(pointer), message };
}
