/** Validation where Node forbids code generation: by a library that walks the schema for each value. */
import { type OutputUnit, type Schema, validate } from "@cfworker/json-schema";
import { SCHEMA_PREFIX } from "./model.ts";
import { type Engine, fieldAt, isSearchable, MAX_PROBLEMS, type Problem } from "./problems.ts";

/** Findings that only say that something inside is wrong. */
const SUMMARIES = /^(?:\$ref|allOf|(?:additional|pattern|unevaluated)?[pP]roperties|(?:prefix)?[iI]tems)$/;

export const engine: Engine = (schemas) => {
  const lookup = Object.fromEntries(
    schemas.map((schema, id) => [SCHEMA_PREFIX + id, schema as Schema | boolean]),
  );
  return (id) => (plain) => {
    const { valid, errors } = validate(
      withoutInheritance(plain),
      lookup[SCHEMA_PREFIX + id],
      "2020-12",
      lookup,
      !isSearchable(plain),
    );
    if (valid) return undefined;
    const causes = errors.filter(({ keyword }) => !SUMMARIES.test(keyword));
    return (causes.length > 0 ? causes : errors).slice(0, MAX_PROBLEMS).map(problemOf);
  };
};

/** The library looks for properties with `in`. */
function withoutInheritance(plain: unknown): unknown {
  if (typeof plain !== "object" || plain === null) return plain;
  if (Array.isArray(plain)) return plain.map(withoutInheritance);
  const entries = Object.entries(plain).map(([key, item]) => [key, withoutInheritance(item)]);
  return Object.setPrototypeOf(Object.fromEntries(entries), null);
}

function problemOf({ keyword, instanceLocation, error }: OutputUnit): Problem {
  const pointer = decodeURI(instanceLocation);
  if (keyword === "required")
    return { field: fieldAt(pointer, /"(.*)"/s.exec(error)?.[1]), message: "is required" };
  const message = keyword === "false" ? "is not allowed" : `is not valid (${error.replace(/\.$/, "")})`;
  return { field: fieldAt(pointer), message };
}
