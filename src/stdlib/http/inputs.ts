/** What a route's feature set finds bound. Each is made only if the feature set names it. */
import {
  EMPTY_RECORD,
  fieldOf,
  Native,
  recordFrom,
  type RecordValue,
  recordOf,
  type Value,
} from "../../vm/index.ts";
import type { Exchange } from "./exchange.ts";
import { querySlots } from "./parameters.ts";
import type { ROUTE_INPUTS } from "./triggers.ts";

/** A record whose keys are in lower case, and are found in any. */
class Headers extends Native {
  readonly #fields: RecordValue;

  constructor(fields: RecordValue) {
    super();
    this.#fields = fields;
  }

  get typeName(): string {
    return "Record";
  }

  toData(): Value {
    return this.#fields;
  }

  override field(key: string): Value | undefined {
    return fieldOf(this.#fields, key.toLowerCase());
  }

  override contains(item: Value): boolean {
    return typeof item === "string" && this.field(item) !== undefined;
  }
}

type Input = (exchange: Exchange) => Value;

export const INPUTS: Record<(typeof ROUTE_INPUTS)[number], Input> = {
  request: (exchange) => new Request(exchange),
  body: ({ body }) => body,
  pathParameters: ({ pathParameters }) => pathParameters ?? EMPTY_RECORD,
  queryParameters: (exchange) => (exchange.queryParameters ??= recordOf(querySlots(exchange))),
  headerParameters: ({ headerParameters }) => new Headers(headerParameters ?? EMPTY_RECORD),
  cookieParameters: ({ cookieParameters }) => cookieParameters ?? EMPTY_RECORD,
  headers: ({ request }) =>
    new Headers(recordFrom(Object.entries(request.headers).map(([name, value]) => [name, value ?? ""]))),
};

const { request: _request, ...PARTS } = INPUTS;

const FIELDS = new Map<string, Input>(
  Object.entries({
    ...PARTS,
    method: ({ request }) => request.method!,
    path: ({ path }) => path,
    query: INPUTS.queryParameters,
    parameters: INPUTS.pathParameters,
    cookies: ({ cookies }) => recordFrom(Object.entries(cookies).map(([name, value]) => [name, value ?? ""])),
    credentials: ({ credentials }) => credentials ?? EMPTY_RECORD,
    files: ({ files }) => files ?? [],
    remoteAddress: ({ remoteAddress }) => remoteAddress,
  } satisfies Record<string, Input>),
);

/** The fields of a request that is printed, stored or sent whole. */
const SHOWN = ["method", "path", "headers", "body", "queryParameters"];

class Request extends Native {
  readonly #exchange: Exchange;

  constructor(exchange: Exchange) {
    super();
    this.#exchange = exchange;
  }

  get typeName(): string {
    return "Record";
  }

  toData(): Value {
    return recordFrom(SHOWN.map((key) => [key, this.field(key)!]));
  }

  override field(key: string): Value | undefined {
    return FIELDS.get(key)?.(this.#exchange);
  }
}
