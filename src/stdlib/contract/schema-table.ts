/** Collects a contract's schemas, checked and rewritten from either OpenAPI dialect to JSON Schema 2020-12. */
import { nearest, Pattern, reasonOf } from "../../vm/index.ts";
import type { Entry } from "./document.ts";
import { type Schema, SCHEMA_PREFIX, type SchemaId, type SchemaObject, SUBSCHEMAS } from "./model.ts";

const TYPES = ["string", "integer", "number", "boolean", "array", "object", "null"];
const NUMBERS =
  /^(?:(?:exclusiveM|m)(?:inimum|aximum)|multipleOf|(?:min|max)(?:Length|Items|Properties|Contains))$/;
const FLAGS = ["uniqueItems", "readOnly", "writeOnly"];

export class SchemaTable {
  readonly schemas: Schema[] = [];
  readonly #ids = new Map<string, SchemaId>();

  /** Null where there is no schema. */
  add(entry: Entry): SchemaId | null {
    if (!entry.exists) return null;
    const isAlias = entry.isMap && entry.fields().length === 1 && entry.get("$ref").exists;
    if (isAlias) return this.add(entry.resolved());
    let id = this.#ids.get(entry.identity);
    if (id === undefined) {
      // The position is taken first, so that a recursive schema finds it.
      this.#ids.set(entry.identity, (id = this.schemas.push(true) - 1));
      this.schemas[id] = this.#rewrite(entry);
      if (this.#includes(this.schemas[id], id, new Set()))
        entry.warn(
          `"${entry.key}" is a part of itself, so checking a value against it may never end`,
          "move the shared properties to a schema of their own",
        );
    }
    return id;
  }

  /** Whether a value of `schema` is itself checked against the schema at `id`. */
  #includes(schema: Schema, id: SchemaId, seen: Set<Schema>): boolean {
    if (typeof schema === "boolean" || seen.has(schema)) return false;
    seen.add(schema);
    const { $ref, allOf = [], anyOf = [], oneOf = [] } = schema;
    const target = $ref === undefined ? [] : [this.schemas[Number($ref.slice(SCHEMA_PREFIX.length))]];
    return (
      $ref === SCHEMA_PREFIX + id ||
      [...target, ...allOf, ...anyOf, ...oneOf].some((part) => this.#includes(part, id, seen))
    );
  }

  #rewrite(entry: Entry): Schema {
    if (typeof entry.value === "boolean") return entry.value;
    const schema: SchemaObject = {};
    for (const field of entry.fields()) {
      const value = field.key === "$ref" ? this.#reference(entry) : this.#keyword(field);
      if (value !== undefined) schema[field.key] = value;
    }
    for (const bound of ["Minimum", "Maximum"]) {
      const inclusive = bound.toLowerCase();
      if (entry.get(`exclusive${bound}`).value !== true || schema[inclusive] === undefined) continue;
      schema[`exclusive${bound}`] = schema[inclusive];
      delete schema[inclusive];
    }
    return entry.get("nullable").value === true ? orNull(schema) : schema;
  }

  #reference(entry: Entry): string | undefined {
    const id = entry.resolved().exists ? this.add(entry.target()) : null;
    return id === null ? undefined : SCHEMA_PREFIX + id;
  }

  /** Undefined for a keyword that only documents. */
  #keyword(field: Entry): unknown {
    const { key, value } = field;
    if (key === "default" || key === "const") return value;
    if (!field.exists) return undefined;
    if (SUBSCHEMAS.one.includes(key)) return this.#rewrite(field);
    if (SUBSCHEMAS.list.includes(key)) return nonEmpty(field)?.map((item) => this.#rewrite(item));
    if (SUBSCHEMAS.map.includes(key)) {
      if (key === "patternProperties") for (const item of field.fields()) checkPattern(item.key, item);
      return Object.fromEntries(field.fields().map((item) => [item.key, this.#rewrite(item)]));
    }
    if (FLAGS.includes(key)) return value === true || undefined;
    if (NUMBERS.test(key)) {
      if (Number.isFinite(value)) return value;
      if (typeof value !== "boolean" || !key.startsWith("exclusive"))
        field.error(`"${key}" must be a number`);
      return undefined;
    }
    switch (key) {
      case "type":
        return Array.isArray(value) ? nonEmpty(field)?.map(typeOf) : typeOf(field);
      case "enum":
        return nonEmpty(field)?.map((item) => item.value);
      case "format":
        return field.text();
      case "pattern":
        return checkPattern(field.text(), field);
      case "required":
        if (typeof value !== "boolean") return field.items().map((item) => item.text());
        field.warn('"required" has no effect here', 'list the property under its object\'s "required"');
        return undefined;
      case "dependentRequired":
        return Object.fromEntries(
          field.fields().map((item) => [item.key, item.items().map((name) => name.text())]),
        );
      case "$dynamicRef":
        field.error("$dynamicRef is not supported", "use $ref");
    }
    return undefined;
  }
}

function nonEmpty(field: Entry): Entry[] | undefined {
  const items = field.items();
  if (items.length === 0 && Array.isArray(field.value)) field.error(`"${field.key}" must not be empty`);
  return items.length > 0 ? items : undefined;
}

function typeOf(entry: Entry): string {
  // YAML reads an unquoted `null` as nothing.
  const type = entry.value === null ? "null" : entry.text();
  if (!TYPES.includes(type)) {
    const near = nearest(type, TYPES);
    entry.error(
      `"${type}" is not a type`,
      near ? `did you mean "${near}"?` : `the types are ${TYPES.join(", ")}`,
    );
  }
  return type;
}

function checkPattern(source: string, entry: Entry): string | undefined {
  try {
    return new Pattern(source, "").source;
  } catch (error) {
    entry.error(reasonOf(error));
    return undefined;
  }
}

function orNull(schema: SchemaObject): Schema {
  const { type } = schema;
  if (type === undefined || schema.$ref || schema.allOf || schema.anyOf || schema.oneOf)
    return { anyOf: [schema, { type: "null" }] };
  const nullable = { ...schema, type: [...new Set([type, "null"].flat())] };
  return schema.enum ? { ...nullable, enum: [...new Set([...schema.enum, null])] } : nullable;
}
