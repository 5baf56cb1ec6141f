/** Validation by Ajv, which compiles each schema to a function. */
import { Ajv2020, type ErrorObject, type ValidateFunction } from "ajv/dist/2020.js";
import { fromPlain, Pattern, toJson } from "../../vm/index.ts";
import { FORMATS } from "./formats.ts";
import { type Schema, SCHEMA_PREFIX } from "./model.ts";
import { type Engine, fieldAt, isSearchable, MAX_PROBLEMS, type Problem } from "./problems.ts";
import { Pace, TOO_SLOW } from "./time-limit.ts";

/** Ajv's own compares every pair of records, which a long list in a request would make last for minutes. */
function areUnique(_wanted: boolean, items: unknown[]): boolean {
  return new Set(items.map((item) => toJson(fromPlain(item), { sortKeys: true }))).size === items.length;
}

function ajvFor(schemas: readonly Schema[], allErrors: boolean, pace: Pace): Ajv2020 {
  // Ajv tells its patterns apart by `toString`.
  const regExp = (source: string): { test(subject: string): boolean; toString(): string } => {
    const pattern = new Pattern(source, "");
    return { test: (subject) => (pace.tick(), pattern.test(subject)), toString: () => source };
  };
  regExp.code = "regExp";
  const ajv = new Ajv2020({
    allErrors,
    ownProperties: true,
    multipleOfPrecision: 9,
    // The compiler has checked the schemas, and a format that nobody defines only documents.
    meta: false,
    validateSchema: false,
    strict: false,
    strictNumbers: true,
    logger: false,
    formats: FORMATS,
    code: { regExp },
  });
  ajv.removeKeyword("uniqueItems").addKeyword({ keyword: "uniqueItems", type: "array", validate: areUnique });
  ajv.addKeyword({
    keyword: "tick",
    before: "$ref",
    schema: false,
    errors: false,
    validate: () => (pace.tick(), true),
  });
  for (const [id, schema] of schemas.entries()) {
    // Recursion passes through a schema that refers to another.
    const refers = typeof schema === "object" && JSON.stringify(schema).includes(SCHEMA_PREFIX);
    ajv.addSchema(refers ? { ...schema, tick: true } : schema, SCHEMA_PREFIX + id);
  }
  return ajv;
}

export const engine: Engine = (schemas) => {
  const pace = new Pace();
  const quick = ajvFor(schemas, false, pace);
  let thorough: Ajv2020 | undefined;
  const problemsBy = (validate: ValidateFunction, plain: unknown, late?: Problem[]): Problem[] | undefined =>
    pace.run(
      plain,
      () => (validate(plain) ? undefined : validate.errors!.slice(0, MAX_PROBLEMS).map(problemOf)),
      late,
    );
  return (id) => {
    const validate = quick.getSchema(SCHEMA_PREFIX + id)!;
    return (plain) => {
      const first = problemsBy(validate, plain);
      if (!first || first === TOO_SLOW || !isSearchable(plain)) return first;
      thorough ??= ajvFor(schemas, true, pace);
      return problemsBy(thorough.getSchema(SCHEMA_PREFIX + id)!, plain, first);
    };
  };
};

function problemOf({ keyword, instancePath, params, message }: ErrorObject): Problem {
  const at = (text: string, property?: unknown): Problem => ({
    field: fieldAt(instancePath, property as string | undefined),
    message: text,
  });
  switch (keyword) {
    case "required":
      return at("is required", params.missingProperty);
    case "additionalProperties":
    case "unevaluatedProperties":
      return at("is not allowed", params.additionalProperty ?? params.unevaluatedProperty);
    case "type":
      return at(`must be ${[params.type as string].flat().map(withArticle).join(" or ")}`);
    case "enum":
      return at(
        `must be one of ${(params.allowedValues as unknown[]).map((value) => JSON.stringify(value)).join(", ")}`,
      );
    case "const":
      return at(`must be ${JSON.stringify(params.allowedValue)}`);
    case "format":
      return at(`must be a valid ${params.format as string}`);
    case "uniqueItems":
      return at("must not repeat an item");
    default:
      return at(message?.replace("NOT", "not") ?? "is not valid");
  }
}

function withArticle(type: string): string {
  return type === "null" ? type : `${/^[aio]/.test(type) ? "an" : "a"} ${type}`;
}
