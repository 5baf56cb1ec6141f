/** Path, query, header and cookie parameters, as the contract spells, types and defaults them. */
import { recordFrom, type RecordValue, recordOf, slotOf, type Value } from "../../vm/index.ts";
import { fromText } from "../contract/conform.ts";
import type { ContractOperation, Location, Parameter } from "../contract/model.ts";
import type { Outline } from "../contract/outline.ts";
import type { Rule, Schemas } from "../contract/schemas.ts";
import { type Exchange, Refusal } from "./exchange.ts";
import { parseBoundedJson } from "./json-body.ts";
import { namesIn, slotAt } from "./routing.ts";
import { type Violation, violationsOf } from "./violations.ts";

type Slots = Record<string, Value>;

interface Declared extends Parameter {
  readonly slot: string;
  readonly rule: Rule | undefined;
  readonly fallback: Value | undefined;
  /** For a schema that asks for no more than a type: a test that spares the validator. */
  readonly isValid: ((value: Value) => boolean) | undefined;
}

const DELIMITERS = new Map([
  ["spaceDelimited", " "],
  ["pipeDelimited", "|"],
]);

export class Parameters {
  readonly #pathSlots: readonly { readonly slot: string; readonly source: string }[];
  readonly #declared: Record<Location, Declared[]> = { path: [], query: [], header: [], cookie: [] };
  /** Whether any needs the validator. */
  readonly validates: boolean = false;

  /** Without schemas, every parameter is an optional text. */
  constructor({ path, parameters }: ContractOperation, schemas: Schemas | undefined) {
    this.#pathSlots = namesIn(path).map((name, at) => ({ slot: slotOf(name), source: slotAt(at) }));
    for (const parameter of parameters) {
      const rule = parameter.schema === null ? undefined : schemas?.rule(parameter.schema, "request");
      const fallback = rule?.outline.default;
      this.validates ||= rule !== undefined && !(rule.outline.isBare && rule.outline.is("string"));
      this.#declared[parameter.in].push({
        ...parameter,
        ...(schemas ? {} : { required: false, style: "simple" }),
        slot: slotOf(parameter.in === "header" ? parameter.name.toLowerCase() : parameter.name),
        rule,
        fallback: fallback === undefined ? undefined : rule!.conform(fallback),
        isValid: rule?.outline.isBare ? typeTest(rule.outline) : undefined,
      });
    }
  }

  /** Puts them on the exchange, and adds what is wrong with them to `violations`. */
  read(exchange: Exchange, violations: Violation[]): void {
    const { path, query, header, cookie } = this.#declared;
    if (this.#pathSlots.length > 0) {
      const slots: Slots = {};
      const matched = exchange.event.context.params!;
      for (const { slot, source } of this.#pathSlots) slots[slot] = decoded(matched[source]);
      for (const parameter of path)
        take(parameter, slots[parameter.slot] as string, slots, exchange, violations);
      exchange.pathParameters = recordOf(slots);
    }
    if (query.length > 0) {
      const slots = querySlots(exchange);
      for (const parameter of query)
        take(parameter, inQuery(parameter, exchange.query), slots, exchange, violations);
      exchange.queryParameters = recordOf(slots);
    }
    if (header.length > 0) {
      const { headers } = exchange.request;
      const find = (name: string): Written => (Object.hasOwn(headers, name) ? headers[name] : undefined);
      exchange.headerParameters = takeAll(header, (name) => find(name.toLowerCase()), exchange, violations);
    }
    if (cookie.length > 0)
      exchange.cookieParameters = takeAll(cookie, (name) => exchange.cookies[name], exchange, violations);
  }
}

/** A query's parameters as texts; of a repeated one, the last, where a declared one has the first. */
export function querySlots(exchange: Exchange): Slots {
  const slots: Slots = {};
  for (const [name, value] of exchange.query) slots[slotOf(name)] = value;
  return slots;
}

function typeTest(outline: Outline): ((value: Value) => boolean) | undefined {
  if (outline.is("string")) return (value) => typeof value === "string";
  return outline.is("integer") ? Number.isInteger : undefined;
}

/** A program may well put a parameter in a file's path, so none may lead out of a folder. */
function decoded(segment: string): string {
  if (!segment.includes("%") && segment !== "..") return segment;
  let text;
  try {
    text = decodeURIComponent(segment);
  } catch {
    throw new Refusal(400, "The path is not valid percent-encoded UTF-8.");
  }
  if (text.split(/[/\\]/).includes("..")) throw new Refusal(400, 'The path must not hold "..".');
  return text;
}

/** One text, a list that is already split, or the fields of an object. */
type Written = string | string[] | Map<string, string> | undefined;

function inQuery({ name, style, explode, rule }: Declared, query: URLSearchParams): Written {
  const outline = style === "json" ? undefined : rule?.outline;
  if (outline?.is("object") && (explode || style === "deepObject")) {
    const fields = new Map<string, string>();
    for (const [key, value] of query) {
      if (style !== "deepObject" && outline.properties.has(key)) fields.set(key, value);
      else if (key.startsWith(`${name}[`) && key.endsWith("]"))
        fields.set(key.slice(name.length + 1, -1), value);
    }
    return fields.size > 0 ? fields : undefined;
  }
  const all = query.getAll(name);
  if (all.length === 0 || !outline?.is("array")) return all.at(0);
  return explode ? all : all.join(DELIMITERS.get(style) ?? ",");
}

function takeAll(
  parameters: Declared[],
  find: (name: string) => Written,
  exchange: Exchange,
  violations: Violation[],
): RecordValue {
  const slots: Slots = {};
  for (const parameter of parameters) take(parameter, find(parameter.name), slots, exchange, violations);
  return recordOf(slots);
}

function take(
  parameter: Declared,
  written: Written,
  slots: Slots,
  exchange: Exchange,
  violations: Violation[],
): void {
  const { name, slot, rule, fallback } = parameter;
  if (written === undefined) {
    if (parameter.required) violations.push({ in: parameter.in, field: name, message: "is required" });
    else if (fallback !== undefined) slots[slot] = fallback;
    return;
  }
  const value =
    parameter.style === "json" && typeof written === "string"
      ? parseBoundedJson(written, exchange.settings.maxJsonDepth, `The parameter ${name}`)
      : valueOf(parameter, written);
  const problems = parameter.isValid?.(value) ? undefined : rule?.problems(value);
  if (problems) violations.push(...violationsOf(problems, parameter.in, name));
  else slots[slot] = rule ? rule.conform(value) : value;
}

function valueOf(parameter: Declared, written: NonNullable<Written>): Value {
  const outline = parameter.rule?.outline;
  if (Array.isArray(written)) return written.map((item) => fromText(item, outline?.items));
  if (typeof written !== "string") {
    const typed = (key: string, item: string): Value =>
      fromText(item, outline?.properties.get(key) ?? outline?.additionalProperties);
    return recordFrom(Array.from(written, ([key, item]) => [key, typed(key, item)]));
  }
  const { name, style, explode } = parameter;
  const isObject = outline?.is("object") === true;
  const prefix = style === "label" ? "." : style !== "matrix" ? "" : isObject && explode ? ";" : `;${name}=`;
  const text = written.startsWith(prefix) ? written.slice(prefix.length) : written;
  if (!isObject && !outline?.is("array")) return fromText(text, outline);
  const delimiter =
    (explode && prefix) || (DELIMITERS.get(style) ?? (parameter.in === "header" ? /, */ : ","));
  const items = text === "" ? [] : text.split(delimiter);
  if (!isObject) return valueOf(parameter, items);
  const parts = explode ? items.flatMap((item) => /^([^=]*)=?(.*)$/s.exec(item)!.slice(1)) : items;
  return valueOf(
    parameter,
    new Map(parts.flatMap((key, at) => (at % 2 === 0 ? [[key, parts[at + 1] ?? ""]] : []))),
  );
}
