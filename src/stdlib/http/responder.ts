/** Turns what a route's feature set returned into its response. */
import {
  fromPlain,
  isList,
  isRecord,
  keysOf,
  Outcome,
  peek,
  type Task,
  text,
  type Value,
} from "../../vm/index.ts";
import { type ContractOperation, type ContractResponse, responseFor } from "../contract/model.ts";
import type { Rule } from "../contract/schemas.ts";
import { type Format, formatOfContentType, loadFormat } from "../files/formats/index.ts";
import { NO_MATCH } from "../repositories/no-match.ts";
import { Breaches } from "./breaches.ts";
import type { Exchange } from "./exchange.ts";
import { headerOf } from "./headers.ts";
import { jsonText } from "./json-text.ts";
import { inRange, isJsonType, JSON_TYPE, Origins, typeOfFile } from "./media.ts";
import { chooseOffer, concreteType, type Offer, withCharset } from "./negotiation.ts";
import { bareValue, contractShape, listProperty, referenceShape } from "./shape.ts";
import type { Site } from "./site.ts";
import { codeOf, hasBody } from "./statuses.ts";
import { EVENT_STREAM, framingOf, subscribe } from "./streaming.ts";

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
  /** For the declared media types other than JSON that a record or a list can be written in. */
  readonly #formats = new Map<string, Format>();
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
    for (const { type } of this.#operation.responses.flatMap(({ content }) => content)) {
      const name = isJsonType(type) ? undefined : formatOfContentType(type);
      if (name !== undefined && name !== "binary") this.#formats.set(type, await loadFormat(name));
    }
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
    else this.#sendOther(exchange, outcome, code, type, offer?.rule);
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
    if (code < 300 && value === NO_MATCH && outline?.is("object") && !listProperty(outline))
      return exchange.refuse(404, "Not Found");
    const shaped = this.#site.schemas ? contractShape(outcome, code, outline) : referenceShape(outcome);
    const body = rule ? rule.conform(shaped) : shaped;
    if (rule) this.#breaches?.checkBody(code, rule, body);
    exchange.send(code, type, jsonText(body));
  }

  #sendOther(exchange: Exchange, outcome: Outcome, code: number, type: string, rule: Rule | undefined): void {
    const bare = bareValue(outcome);
    const sent = withCharset(type);
    const value = bare === undefined || !rule ? bare : rule.conform(bare);
    if (type === EVENT_STREAM && code === 200 && outcome.source !== "with") return subscribe(exchange);
    const frame = framingOf(type);
    if (frame)
      return exchange.send(
        code,
        sent,
        (isList(value) ? value : value === undefined ? [] : [value]).map(frame).join(""),
      );
    const content = rule?.outline.is("object") ? (value ?? "") : loneText(value ?? "");
    const format = this.#formats.get(type);
    if (!isRecord(content) && !isList(content))
      exchange.send(code, sent, content instanceof Uint8Array ? content : text(content));
    else if (format) exchange.send(code, sent, format.serialise(content, {}));
    else {
      this.#breaches?.report(code, `a record or a list cannot be sent as ${type}`);
      exchange.send(code, JSON_TYPE, jsonText(content));
    }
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

/** `{ html: <page> }` stands for the page. */
function loneText(value: Value): Value {
  const keys = isRecord(value) ? keysOf(value) : [];
  const inner = keys.length === 1 ? peek(value, keys[0]) : undefined;
  return typeof inner === "string" ? inner : value;
}
