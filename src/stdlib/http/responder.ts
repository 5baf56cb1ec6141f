/** Turns what a route's feature set returned into its response. */
import {
  fromPlain,
  isList,
  isRecord,
  keysOf,
  Outcome,
  peek,
  Stream,
  type Task,
  text,
  type Value,
} from "../../vm/index.ts";
import { type ContractOperation, type ContractResponse, responseFor } from "../contract/model.ts";
import type { Rule } from "../contract/schemas.ts";
import { Breaches } from "./breaches.ts";
import type { Exchange } from "./exchange.ts";
import { headerOf } from "./headers.ts";
import { jsonText } from "./json-text.ts";
import { inRange, isJsonType, JSON_TYPE, Origins, typeOfFile } from "./media.ts";
import { bareValue, contractShape, listProperty, referenceShape } from "./shape.ts";
import type { Site } from "./site.ts";
import { codeOf, hasBody } from "./statuses.ts";
import { framingOf, jsonFraming, LINES, sendItems } from "./streaming.ts";

interface Offer {
  readonly type: string;
  readonly rule: Rule | undefined;
}

/** What the contract says of one status name. */
interface Plan {
  readonly code: number;
  readonly declared: ContractResponse | undefined;
  readonly offers: readonly Offer[];
  /** The declared headers whose schemas give their values. */
  readonly headers: readonly (readonly [string, string | string[]])[];
}

export class Responder {
  readonly #site: Site;
  readonly #operation: ContractOperation;
  readonly #origins: Origins;
  readonly #breaches: Breaches | undefined;
  /** For a path such as /style.css. */
  readonly #typeOfPath: string | undefined;
  readonly #withoutReturn: Outcome;
  readonly #plans = new Map<string, Plan>();

  constructor(site: Site, operation: ContractOperation) {
    this.#site = site;
    this.#operation = operation;
    this.#origins = site.runtime.service(Origins);
    this.#breaches =
      site.schemas && site.runtime.sourceDirectory !== undefined
        ? new Breaches(site.runtime, operation)
        : undefined;
    const type = typeOfFile(operation.path);
    this.#typeOfPath = type === JSON_TYPE ? undefined : type;
    const isEmpty = operation.responses.some(({ status }) => status === "204");
    this.#withoutReturn = new Outcome(isEmpty ? "NoContent" : "OK", "", "implied", undefined);
  }

  async load(): Promise<void> {
    if (this.#breaches) await this.#site.schemas?.load();
  }

  answer(exchange: Exchange, task: Task, outcome = this.#withoutReturn): void {
    const plan = this.#plans.get(outcome.status) ?? this.#plan(outcome.status);
    const { code } = plan;
    for (const [name, value] of plan.headers)
      if (exchange.header(name.toLowerCase()) === undefined) exchange.setHeader(name, value);
    this.#breaches?.checkHead(code, plan.declared, exchange);
    if (!hasBody(code)) return exchange.send(code);

    const value = bareValue(outcome);
    const isContent = typeof value === "string" || value instanceof Uint8Array;
    const own =
      exchange.header("content-type")?.toString() ??
      (isContent ? this.#ownType(task, value, plan) : undefined);
    if (own !== undefined && isContent) return exchange.send(code, withCharset(own), value);
    const offer = chooseOffer(plan.offers, value, exchange);
    const type = own ?? concreteType(offer?.type ?? "*/*", value);
    if (isJsonType(type)) this.#sendJson(exchange, outcome, code, type, offer?.rule);
    else this.#sendOther(exchange, outcome, code, type);
  }

  /** The type of the template or file that the content came from, unless the contract rules it out. */
  #ownType(task: Task, content: string | Uint8Array, { offers }: Plan): string | undefined {
    const type = this.#origins.typeOf(task, content);
    if (offers.length === 0) return type ?? this.#typeOfPath;
    return type !== undefined && offers.some((offer) => inRange(type, offer.type)) ? type : undefined;
  }

  #sendJson(exchange: Exchange, outcome: Outcome, code: number, type: string, rule: Rule | undefined): void {
    const value = bareValue(outcome);
    const outline = rule?.outline;
    if (value instanceof Stream) {
      const name = outline?.types.has("array") ? undefined : ((outline && listProperty(outline)) ?? "data");
      const conform = (batch: Value): Value =>
        rule
          ? name === undefined
            ? rule.conform(batch)
            : peek(rule.conform(fromPlain({ [name]: batch })), name)!
          : batch;
      return sendItems(
        exchange,
        code,
        type,
        jsonFraming(name),
        value.transform((batch) => conform(batch) as Value[]),
      );
    }
    if (code < 300 && isList(value) && value.length === 0 && outline?.is("object") && !listProperty(outline))
      return exchange.refuse(404, "Not Found");
    const shaped = this.#site.schemas ? contractShape(outcome, code, outline) : referenceShape(outcome);
    const body = rule ? rule.conform(shaped) : shaped;
    if (rule) this.#breaches?.checkBody(code, rule, body);
    exchange.send(code, type, jsonText(body));
  }

  #sendOther(exchange: Exchange, outcome: Outcome, code: number, type: string): void {
    const value = loneText(bareValue(outcome) ?? "");
    const framing = value instanceof Uint8Array ? undefined : framingOf(type);
    if (framing) {
      const items = outcome.value === undefined ? [] : bareValue(outcome)!;
      sendItems(
        exchange,
        code,
        withCharset(type),
        framing,
        items instanceof Stream || isList(items) ? items : [items],
      );
    } else if (value instanceof Stream) sendItems(exchange, code, withCharset(type), LINES, value);
    else if (isRecord(value) || isList(value)) {
      this.#breaches?.report(code, `a record or a list cannot be sent as ${type}`);
      exchange.send(code, JSON_TYPE, jsonText(referenceShape(outcome)));
    } else exchange.send(code, withCharset(type), value instanceof Uint8Array ? value : text(value));
  }

  #plan(status: string): Plan {
    const { schemas } = this.#site;
    const code = codeOf(status) ?? 200;
    const declared = responseFor(this.#operation, code);
    const offers = (declared?.content ?? []).map(({ type, schema }) => ({
      type,
      rule: schema === null ? undefined : schemas?.rule(schema, "response"),
    }));
    const headers = (declared?.headers ?? []).flatMap(({ name, schema }) => {
      const outline = schema === null ? undefined : schemas?.outlines.at(schema);
      const choices = outline?.keyword("enum") as unknown[] | undefined;
      const fixed =
        outline?.keyword("const") ??
        outline?.keyword("default") ??
        (choices?.length === 1 ? choices[0] : null);
      return fixed === null ? [] : [headerOf(name, fromPlain(fixed))];
    });
    const plan = { code, declared, offers, headers };
    this.#plans.set(status, plan);
    return plan;
  }
}

/** The first that the client's Accept names; otherwise JSON for a record or a list, and the first for the rest. */
function chooseOffer(
  offers: readonly Offer[],
  value: Value | undefined,
  exchange: Exchange,
): Offer | undefined {
  if (offers.length < 2) return offers[0];
  exchange.setHeader("Vary", [exchange.header("vary") ?? [], "Accept"].flat().join(", "));
  const ranges = (exchange.request.headers.accept ?? "")
    .toLowerCase()
    .split(",")
    .map((range) => ({
      type: range.split(";")[0].trim(),
      weight: Number(/;\s*q=([\d.]+)/.exec(range)?.[1] ?? 1),
    }))
    .filter(({ type, weight }) => weight > 0 && type !== "*/*")
    .sort((left, right) => right.weight - left.weight);
  const asked = ranges.map((range) => offers.find(({ type }) => inRange(type, range.type))).find(Boolean);
  const json = isRecord(value) || isList(value) ? offers.find(({ type }) => isJsonType(type)) : undefined;
  return asked ?? json ?? offers[0];
}

function concreteType(range: string, value: Value | undefined): string {
  if (!range.endsWith("/*")) return range;
  if (range === "text/*") return "text/plain";
  return value instanceof Uint8Array ? "application/octet-stream" : JSON_TYPE;
}

function withCharset(type: string): string {
  return /^text\/[^;]*$|^application\/xml$/.test(type) ? `${type}; charset=utf-8` : type;
}

/** `{ html: <page> }` stands for the page. */
function loneText(value: Value): Value {
  const keys = isRecord(value) ? keysOf(value) : [];
  const inner = keys.length === 1 ? peek(value, keys[0]) : undefined;
  return typeof inner === "string" ? inner : value;
}
