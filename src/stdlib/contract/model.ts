/** The contract as an image keeps it: every reference followed, and nothing that only documents. */

export const CONTRACT_FILES = ["openapi.yaml", "openapi.yml", "openapi.json"];

/** A position in `Contract.schemas`. */
export type SchemaId = number;

export type Location = "path" | "query" | "header" | "cookie";

export type Parameter = {
  readonly name: string;
  readonly in: Location;
  readonly required: boolean;
  /** OpenAPI's style, or "json" for a parameter that has `content`. */
  readonly style: string;
  readonly explode: boolean;
  readonly schema: SchemaId | null;
};

export type Content = {
  /** In lower case and without parameters; it may be a range such as `image/*`. */
  readonly type: string;
  readonly schema: SchemaId | null;
};

type ResponseHeader = {
  readonly name: string;
  readonly required: boolean;
  readonly schema: SchemaId | null;
};

export type ContractResponse = {
  /** "200", "2XX" or "DEFAULT". */
  readonly status: string;
  readonly content: readonly Content[];
  readonly headers: readonly ResponseHeader[];
};

/** Where a request carries a credential. */
export type SecurityScheme = {
  readonly name: string;
  readonly in: "header" | "query" | "cookie" | "authorization" | "tls";
  /** The name of the header, parameter or cookie, or the word that opens the Authorization header. */
  readonly key: string;
};

/** A request must satisfy every scheme of one alternative. With no alternatives, anyone may ask. */
export type Security = readonly (readonly SecurityScheme[])[];

export type ContractOperation = {
  /** The name of its feature set; "" if it has no operationId. */
  readonly id: string;
  /** In upper case. */
  readonly method: string;
  readonly path: string;
  readonly parameters: readonly Parameter[];
  readonly body: { readonly required: boolean; readonly content: readonly Content[] } | null;
  readonly responses: readonly ContractResponse[];
  readonly security: Security;
};

export type Contract = {
  /** From the first server's URL. */
  readonly port: number | null;
  readonly basePath: string;
  readonly operations: readonly ContractOperation[];
  readonly security: Security;
  /** `components.schemas`. */
  readonly named: readonly { readonly name: string; readonly schema: SchemaId }[];
  /** JSON text: a list of JSON Schemas (draft 2020-12), in which a `$ref` is `SCHEMA_PREFIX` and a position. */
  readonly schemas: string;
};

export const SCHEMA_PREFIX = "urn:schema:";

export type Schema = boolean | SchemaObject;

export interface SchemaObject {
  $ref?: string;
  type?: string | string[];
  format?: string;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema;
  required?: string[];
  items?: Schema;
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  enum?: unknown[];
  const?: unknown;
  default?: unknown;
  readOnly?: boolean;
  writeOnly?: boolean;
  [keyword: string]: unknown;
}

/** The keywords whose values are schemas: one, a list of them, or a map of them. */
export const SUBSCHEMAS = {
  one: "items additionalProperties not if then else contains propertyNames unevaluatedItems unevaluatedProperties".split(
    " ",
  ),
  list: ["allOf", "anyOf", "oneOf", "prefixItems"],
  map: ["properties", "patternProperties", "dependentSchemas"],
};

/** A copy in which each schema that stands directly inside it, under `keyword`, is replaced. */
export function mapSubschemas(
  schema: SchemaObject,
  change: (part: Schema, keyword: string) => Schema,
): SchemaObject {
  const copy = { ...schema };
  for (const [key, value] of Object.entries(schema)) {
    if (SUBSCHEMAS.one.includes(key)) copy[key] = change(value as Schema, key);
    else if (SUBSCHEMAS.list.includes(key)) copy[key] = (value as Schema[]).map((part) => change(part, key));
    else if (SUBSCHEMAS.map.includes(key))
      copy[key] = Object.fromEntries(
        Object.entries(value as Record<string, Schema>).map(([name, part]) => [name, change(part, key)]),
      );
  }
  return copy;
}

/** An operation that answers 101 is a WebSocket endpoint, and needs no feature set. */
export function isUpgrade({ responses }: ContractOperation): boolean {
  return responses.some(({ status }) => status === "101");
}

/** What the contract says of this status. */
export function responseFor({ responses }: ContractOperation, code: number): ContractResponse | undefined {
  return [String(code), `${Math.floor(code / 100)}XX`, "DEFAULT"]
    .map((wanted) => responses.find(({ status }) => status === wanted))
    .find(Boolean);
}
