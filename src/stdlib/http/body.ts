/** A request's body: received within its limit, decoded by its media type, and checked against the contract. */
import { isUtf8 } from "node:buffer";
import { type Awaitable, reasonOf, type Value } from "../../vm/index.ts";
import { fromText } from "../contract/conform.ts";
import type { ContractOperation } from "../contract/model.ts";
import type { Rule, Schemas } from "../contract/schemas.ts";
import { formatOfContentType, parse } from "../files/formats/index.ts";
import { type Exchange, Refusal } from "./exchange.ts";
import { formRecord, multipartFields } from "./forms.ts";
import { parseBoundedJson } from "./json-body.ts";
import { inRange, isJsonType, JSON_TYPE } from "./media.ts";
import { type Violation, violationsOf } from "./violations.ts";

const FORM_TYPE = "application/x-www-form-urlencoded";
const MULTIPART_TYPE = "multipart/form-data";

interface Accepted {
  readonly type: string;
  readonly rule: Rule | undefined;
}

export class BodyReader {
  readonly isDeclared: boolean;
  /** Whether it needs the validator. */
  readonly validates: boolean;
  readonly #isRequired: boolean;
  readonly #isLoose: boolean;
  /** Exact types before ranges. Empty where anything goes. */
  readonly #accepted: readonly Accepted[];

  constructor(operation: ContractOperation, schemas: Schemas | undefined) {
    const body = schemas && operation.body;
    this.isDeclared = Boolean(body);
    this.#isRequired = body?.required === true;
    this.#isLoose = schemas === undefined;
    this.#accepted = (body?.content ?? [])
      .map(({ type, schema }) => ({
        type,
        rule: schema === null ? undefined : schemas!.rule(schema, "request"),
      }))
      .sort((left, right) => left.type.split("*").length - right.type.split("*").length);
    this.validates = this.#accepted.some(({ rule }) => rule);
  }

  /** Puts the body on the exchange, adds what is wrong with it to `violations`, and then calls `next`. */
  read(exchange: Exchange, violations: Violation[], next: () => void): void {
    const { headers } = exchange.request;
    const length = headers["transfer-encoding"] === undefined ? Number(headers["content-length"] ?? 0) : NaN;
    if (length === 0) return this.#absent(violations, next);
    const type = mediaTypeOf(headers["content-type"]) ?? this.#accepted[0]?.type ?? "";
    const accepted = this.#accepted.find((candidate) => inRange(type, candidate.type));
    if (!accepted && this.#accepted.length > 0) {
      const types = this.#accepted.map((candidate) => candidate.type).join(" or ");
      throw new Refusal(415, `The body must be ${types}, not ${type}.`);
    }
    if ((headers["content-encoding"] ?? "identity") !== "identity")
      throw new Refusal(415, "The body must not be compressed.");
    if (length > exchange.settings.maxBodySize) throw tooLarge(exchange);

    const rule = accepted?.rule;
    const check = (value: Value): void => {
      const problems = rule?.problems(value);
      if (problems) violations.push(...violationsOf(problems, "body", ""));
      else exchange.body = rule ? rule.conform(value) : value;
      next();
    };
    receive(exchange, (bytes) => {
      if (bytes.length === 0) return this.#absent(violations, next);
      const value = this.#decode(exchange, bytes, type, accepted);
      if (value instanceof Promise) value.then(check).catch((error: unknown) => exchange.fail(error));
      else check(value);
    });
  }

  #absent(violations: Violation[], next: () => void): void {
    if (this.#isRequired) violations.push({ in: "body", field: "", message: "is required" });
    next();
  }

  #decode(exchange: Exchange, bytes: Buffer, type: string, accepted: Accepted | undefined): Awaitable<Value> {
    const { maxJsonDepth } = exchange.settings;
    const outline = accepted?.rule?.outline;
    if (type === MULTIPART_TYPE)
      return multipartFields(exchange, bytes).then((fields) => formRecord(fields, outline, maxJsonDepth));
    const isJson = isJsonType(type);
    const isData = !isJson && type === accepted?.type && (outline?.is("object") || outline?.is("array"));
    const format = isData ? formatOfContentType(type) : undefined;
    if (format) {
      return parse(format, bytes).catch((error: unknown) => {
        throw new Refusal(400, `The body is not valid ${type}: ${reasonOf(error)}.`);
      });
    }
    const isText = isJson || type === FORM_TYPE || /^text\/|[/+](?:xml|yaml)$/.test(type);
    if (!isText && (this.isDeclared || type === "application/octet-stream" || !isUtf8(bytes))) return bytes;
    const text = textOf(bytes, exchange.request.headers["content-type"]);
    if (type === FORM_TYPE) return formRecord(new URLSearchParams(text), outline, maxJsonDepth);
    if (isJson && !this.#isLoose) return parseBoundedJson(text, maxJsonDepth, "The body");
    if (this.isDeclared || !/^\s*[[{]/.test(text)) return fromText(text, outline);
    // Where nothing says what the body is, it is JSON if it can be read as that.
    try {
      return parseBoundedJson(text, maxJsonDepth, "The body");
    } catch {
      return text;
    }
  }
}

function mediaTypeOf(header: string | undefined): string | undefined {
  return header === JSON_TYPE ? JSON_TYPE : header?.split(";", 1)[0].trim().toLowerCase() || undefined;
}

function textOf(bytes: Buffer, contentType: string | undefined): string {
  const charset =
    (contentType !== JSON_TYPE && /;\s*charset="?([^";\s]+)/i.exec(contentType ?? "")?.[1]) || "utf-8";
  if (charset === "utf-8" && bytes[0] !== 0xef) {
    const text = bytes.toString();
    if (!text.includes("\ufffd")) return text;
  }
  try {
    return new TextDecoder(charset, { fatal: true }).decode(bytes);
  } catch (error) {
    throw error instanceof RangeError
      ? new Refusal(415, `The character set ${charset} is not supported.`)
      : new Refusal(400, `The body is not valid ${charset.toUpperCase()}.`);
  }
}

function tooLarge({ settings }: Exchange): Refusal {
  return new Refusal(413, `The body is larger than ${settings.maxBodySize} bytes.`);
}

/** What follows a refusal is read and dropped: closing under a client that is still sending would lose it the answer. */
function receive(exchange: Exchange, use: (bytes: Buffer) => void): void {
  const { request, response, settings } = exchange;
  const chunks: Buffer[] = [];
  let size = 0;
  exchange.hold();
  if (exchange.expectsContinue) response.writeContinue();
  request.on("data", (chunk: Buffer) => {
    if (response.headersSent) return;
    size += chunk.length;
    if (size <= settings.maxBodySize) return void chunks.push(chunk);
    chunks.length = 0;
    exchange.fail(tooLarge(exchange));
  });
  request.on("error", () => exchange.release());
  request.on("end", () => {
    try {
      if (!response.headersSent) use(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks));
    } catch (error) {
      exchange.fail(error);
    }
  });
}
