/** Validation where Node forbids code generation: by a library that walks the schema for each value. */
import { format, type OutputUnit, type Schema as LibrarySchema, validate } from "@cfworker/json-schema";
import { Pattern } from "../../vm/index.ts";
import { FORMATS } from "./formats.ts";
import { mapSubschemas, type Schema, SCHEMA_PREFIX } from "./model.ts";
import { type Engine, fieldAt, isSearchable, MAX_PROBLEMS, type Problem } from "./problems.ts";
import { watchedCheck } from "./time-limit.ts";

/** Findings that only say that something inside is wrong. */
const SUMMARIES = /^(?:\$ref|allOf|(?:additional|pattern|unevaluated)?[pP]roperties|(?:prefix)?[iI]tems)$/;

export const engine: Engine = (schemas) => {
  const lookup = Object.fromEntries(
    schemas.map((schema, id) => [SCHEMA_PREFIX + id, withOwnTests(schema) as LibrarySchema | boolean]),
  );
  return (id) => (plain) =>
    watchedCheck(plain, () => {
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
function withOwnTests(schema: Schema): Schema {
  if (typeof schema === "boolean") return schema;
  const { pattern, format: name = "", allOf = [], ...rest } = mapSubschemas(schema, withOwnTests);
  const add = (complaint: string, test: RegExp | Pattern | ((text: string) => boolean)): void => {
    format[complaint] = typeof test === "function" ? test : (text) => test.test(text);
    allOf.push({ format: complaint });
  };
  if (typeof pattern === "string") add(`must match pattern "${pattern}"`, new Pattern(pattern, ""));
  const known: unknown = Object.hasOwn(FORMATS, name) && FORMATS[name as keyof typeof FORMATS];
  const { type, validate: test = known } = known as { type?: string; validate?: unknown };
  if (name === "int32") allOf.push({ minimum: -(2 ** 31), maximum: 2 ** 31 - 1 });
  else if (typeof test !== "boolean" && type !== "number") add(`must be a valid ${name}`, test as RegExp);
  return { ...rest, allOf };
}

function problemOf({ keyword, instanceLocation, error }: OutputUnit): Problem {
  const pointer = decodeURI(instanceLocation);
  if (keyword === "required")
    return { field: fieldAt(pointer, /"(.*)"/s.exec(error)?.[1]), message: "is required" };
  if (keyword === "format") return { field: fieldAt(pointer), message: /"(.*)"/s.exec(error)![1] };
  const message = keyword === "false" ? "is not allowed" : `is not valid (${error.replace(/\.$/, "")})`;
  return { field: fieldAt(pointer), message };
}
