/** Validation by Ajv, which compiles each schema to a function. */
import { Ajv2020, type ErrorObject } from "ajv/dist/2020.js";
import { fullFormats } from "ajv-formats/dist/formats.js";
import { fromPlain, Pattern, toJson } from "../../vm/index.ts";
import { type Schema, SCHEMA_PREFIX } from "./model.ts";
import { type Engine, fieldAt, isSearchable, MAX_PROBLEMS, type Problem } from "./problems.ts";

/** Ajv tells its patterns apart by `toString`. */
function regExp(source: string): { test(subject: string): boolean; toString(): string } {
  const pattern = new Pattern(source, "");
  return { test: (subject) => pattern.test(subject), toString: () => source };
}
regExp.code = "regExp";

/** Ajv's own compares every pair of records, which a long list in a request would make last for minutes. */
function areUnique(_wanted: boolean, items: unknown[]): boolean {
  return new Set(items.map((item) => toJson(fromPlain(item), { sortKeys: true }))).size === items.length;
}

function ajvFor(schemas: readonly Schema[], allErrors: boolean): Ajv2020 {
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
    // The pattern for `url` backtracks on long texts, and the one for `byte` accepts any text with a blank line.
    formats: { ...fullFormats, url: fullFormats.uri, byte: /^[A-Za-z0-9+/]*={0,2}$/ },
    code: { regExp },
  });
  ajv.removeKeyword("uniqueItems").addKeyword({ keyword: "uniqueItems", type: "array", validate: areUnique });
  for (const [id, schema] of schemas.entries()) ajv.addSchema(schema, SCHEMA_PREFIX + id);
  return ajv;
}

export const engine: Engine = (schemas) => {
  const quick = ajvFor(schemas, false);
  let thorough: Ajv2020 | undefined;
  return (id) => {
    const validate = quick.getSchema(SCHEMA_PREFIX + id)!;
    return (plain) => {
      if (validate(plain)) return undefined;
      const search = isSearchable(plain)
        ? (thorough ??= ajvFor(schemas, true)).getSchema(SCHEMA_PREFIX + id)!
        : undefined;
      return (search && !search(plain) ? search : validate).errors!.slice(0, MAX_PROBLEMS).map(problemOf);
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
