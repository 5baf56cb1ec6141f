/** What a schema says of a value's form, with its `$ref`s and `allOf`s folded in. */
import { fromPlain, type Value } from "../../vm/index.ts";
import { type Schema, SCHEMA_PREFIX, type SchemaId, type SchemaObject } from "./model.ts";

export class Outline {
  /** Without "null". Empty where the schema does not say. */
  readonly types = new Set<string>();
  readonly required = new Set<string>();
  readonly #outlines: Outlines;
  /** The schemas that all hold for the value. */
  readonly #parts: SchemaObject[] = [];
  #properties: Map<string, Outline> | undefined;

  constructor(outlines: Outlines, schemas: readonly Schema[]) {
    this.#outlines = outlines;
    for (const schema of schemas) this.#include(schema);
    for (const { type, required } of this.#parts) {
      for (const name of [type ?? []].flat()) this.types.add(name);
      for (const name of required ?? []) this.required.add(name);
    }
    if (this.types.size === 0) for (const schema of schemas) this.#infer(schema, new Set());
    this.types.delete("null");
  }

  #include(schema: Schema): void {
    if (typeof schema === "boolean" || this.#parts.includes(schema)) return;
    this.#parts.push(schema);
    if (schema.$ref) this.#include(this.#outlines.target(schema.$ref));
    for (const part of schema.allOf ?? []) this.#include(part);
    const choices = choicesOf(schema).filter(
      (choice) => typeof choice !== "object" || choice.type !== "null",
    );
    if (choices.length === 1) this.#include(choices[0]);
  }

  #infer(schema: Schema, seen: Set<Schema>): void {
    if (typeof schema === "boolean" || seen.has(schema)) return;
    seen.add(schema);
    const values = schema.enum ?? (schema.const === undefined ? [] : [schema.const]);
    const implied = schema.properties ? "object" : schema.items ? "array" : values.map(typeOfConstant);
    for (const name of [schema.type ?? implied].flat()) this.types.add(name);
    if (schema.$ref) this.#infer(this.#outlines.target(schema.$ref), seen);
    for (const part of [...(schema.allOf ?? []), ...choicesOf(schema)]) this.#infer(part, seen);
  }

  /** Whether this is the only type that it allows, null aside. */
  is(type: string): boolean {
    return this.types.size === 1 && this.types.has(type);
  }

  get properties(): ReadonlyMap<string, Outline> {
    if (this.#properties) return this.#properties;
    const schemas = new Map<string, Schema[]>();
    for (const [name, schema] of this.#parts.flatMap((part) => Object.entries(part.properties ?? {})))
      schemas.set(name, [...(schemas.get(name) ?? []), schema]);
    return (this.#properties = new Map(Array.from(schemas, ([name, all]) => [name, this.#outlines.of(all)])));
  }

  get items(): Outline | undefined {
    return this.#inner("items");
  }

  get additionalProperties(): Outline | undefined {
    return this.#parts.some((part) => part.patternProperties)
      ? undefined
      : this.#inner("additionalProperties");
  }

  #inner(keyword: "items" | "additionalProperties"): Outline | undefined {
    const schemas = this.#parts.map((part) => part[keyword]).filter((schema) => typeof schema === "object");
    return schemas.length > 0 ? this.#outlines.of(schemas) : undefined;
  }

  get default(): Value | undefined {
    const found = this.keyword("default");
    return found === undefined ? undefined : fromPlain(found);
  }

  keyword(name: string): unknown {
    return this.#parts.find((part) => part[name] !== undefined)?.[name];
  }

  /** Whether it asks for no more than a type. */
  get isBare(): boolean {
    return (
      this.#parts.length === 1 && Object.keys(this.#parts[0]).every((key) => /^(?:type|default)$/.test(key))
    );
  }
}

function choicesOf({ anyOf = [], oneOf = [] }: SchemaObject): Schema[] {
  return [...anyOf, ...oneOf];
}

function typeOfConstant(value: unknown): string {
  if (value === null || Array.isArray(value)) return value === null ? "null" : "array";
  return Number.isInteger(value) ? "integer" : typeof value;
}

/** The same schemas always give the same outline, so a walk through a recursive schema comes back on itself. */
export class Outlines {
  readonly schemas: readonly Schema[];
  readonly #numbers = new Map<Schema, number>();
  readonly #outlines = new Map<string, Outline>();

  constructor(schemas: readonly Schema[]) {
    this.schemas = schemas;
  }

  at(id: SchemaId): Outline {
    return this.of([this.schemas[id]]);
  }

  of(schemas: readonly Schema[]): Outline {
    for (const schema of schemas)
      if (!this.#numbers.has(schema)) this.#numbers.set(schema, this.#numbers.size);
    const key = schemas.map((schema) => this.#numbers.get(schema)).join();
    let outline = this.#outlines.get(key);
    if (!outline) this.#outlines.set(key, (outline = new Outline(this, schemas)));
    return outline;
  }

  target(reference: string): Schema {
    return this.schemas[Number(reference.slice(SCHEMA_PREFIX.length))];
  }
}
