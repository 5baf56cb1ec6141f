/** One request and its response. */
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { H3Event, parseCookies } from "h3";
import { NodeRequest } from "srvx/node";
import { Failure, Interruption, type RecordValue, recordOf, type Value } from "../../vm/index.ts";
import { logAccess } from "./access-log.ts";
import { jsonText } from "./json-text.ts";
import { JSON_TYPE } from "./media.ts";
import type { Route } from "./route.ts";
import type { Settings } from "./settings.ts";
import type { Site } from "./site.ts";
import { codeOfFailure, hasBody } from "./statuses.ts";

/** A request that is turned away before any feature set runs. It is no Error, which would cost a stack trace. */
export class Refusal {
  readonly code: number;
  readonly message: string;
  readonly details: Record<string, Value> | undefined;

  constructor(code: number, message: string, details?: Record<string, Value>) {
    this.code = code;
    this.message = message;
    this.details = details;
  }
}

export class Exchange {
  readonly site: Site;
  readonly settings: Settings;
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly expectsContinue: boolean;
  /** When it arrived, if anything wants to know. */
  readonly started: number;
  route: Route | undefined;
  /** What the contract made of the request; a part that it says nothing of is read when it is asked for. */
  pathParameters: RecordValue | undefined;
  queryParameters: RecordValue | undefined;
  headerParameters: RecordValue | undefined;
  cookieParameters: RecordValue | undefined;
  credentials: RecordValue | undefined;
  body: Value = "";
  files: Value[] | undefined;
  /** Ends a response that would otherwise never end. */
  onShutdown: (() => void) | undefined;
  #event: H3Event | undefined;
  #query: URLSearchParams | undefined;
  #cookies: Record<string, string | undefined> | undefined;
  #headers: Map<string, [string, string | string[]]> | undefined;
  #isHeld = false;

  constructor(site: Site, request: IncomingMessage, response: ServerResponse, expectsContinue: boolean) {
    this.site = site;
    this.settings = site.server.settings;
    this.request = request;
    this.response = response;
    this.expectsContinue = expectsContinue;
    this.started = this.settings.accessLog || this.settings.metrics !== "" ? performance.now() : 0;
  }

  get event(): H3Event {
    return (this.#event ??= new H3Event(new NodeRequest({ req: this.request, res: this.response }), {
      exchange: this,
    }));
  }

  get path(): string {
    return this.event.url.pathname;
  }

  get query(): URLSearchParams {
    return (this.#query ??= new URLSearchParams(this.event.url.search));
  }

  get cookies(): Record<string, string | undefined> {
    return (this.#cookies ??= parseCookies(this.event));
  }

  /** Without the prefix that an IPv4 client has on a socket for both families. */
  get remoteAddress(): string {
    return this.request.socket.remoteAddress?.replace(/^::ffff:(?=.*\.)/, "") ?? "";
  }

  setHeader(name: string, value: string | string[]): void {
    (this.#headers ??= new Map()).set(name.toLowerCase(), [name, value]);
  }

  /** `name` is in lower case. */
  header(name: string): string | string[] | undefined {
    return this.#headers?.get(name)?.[1];
  }

  /** Says that the answer will come later, so that a shutdown waits for it. */
  hold(): void {
    if (!this.#isHeld) this.site.hold(this);
    this.#isHeld = true;
  }

  release(): void {
    if (this.#isHeld) this.site.release(this);
    this.#isHeld = false;
  }

  /** Without a length, the body is written in chunks. */
  writeHead(code: number, type: string | undefined, length: number | undefined): void {
    const headers: OutgoingHttpHeaders = {};
    if (type !== undefined) headers["Content-Type"] = type;
    if (length !== undefined) headers["Content-Length"] = length;
    if (type !== undefined && type !== JSON_TYPE) headers["X-Content-Type-Options"] = "nosniff";
    if (this.#headers) this.#addOwnHeaders(headers);
    if (this.site.isLast) this.response.shouldKeepAlive = false;
    this.response.writeHead(code, headers);
    if (this.started === 0) return;
    const ms = performance.now() - this.started;
    if (this.settings.accessLog) logAccess(this, code, ms, length);
    if (this.settings.metrics !== "") this.site.traffic.count(this.route?.operation.id ?? "", code, ms);
  }

  #addOwnHeaders(headers: OutgoingHttpHeaders): void {
    const exposed: string[] = [];
    for (const [key, [name, value]] of this.#headers!) {
      if (key !== "content-type") headers[name] = value;
      if (!/^(?:access-control-|(?:vary|set-cookie|content-type)$)/.test(key)) exposed.push(name);
    }
    if (exposed.length > 0 && this.#headers!.has("access-control-allow-origin"))
      headers["Access-Control-Expose-Headers"] = exposed.join(", ");
  }

  send(code: number, type?: string, body: string | Uint8Array = ""): void {
    const { response } = this;
    if (!response.headersSent) {
      if (hasBody(code)) this.writeHead(code, type, Buffer.byteLength(body));
      else this.writeHead(code, undefined, code === 205 ? 0 : undefined);
      if (hasBody(code) && body.length > 0) {
        // Given to `end`, the body would be queued with an empty chunk, which takes Node's slower way of writing.
        response.cork();
        response.write(body);
        response.uncork();
      }
      response.end();
    } else if (!response.writableEnded) response.destroy();
    this.release();
  }

  refuse(code: number, message: string, details?: Record<string, Value>): void {
    this.send(code, JSON_TYPE, jsonText(recordOf({ error: message, ...details })));
  }

  /** The client learns the failing statement; its cause and position go to the log alone. */
  fail(error: unknown): void {
    if (error instanceof Refusal) return this.refuse(error.code, error.message, error.details);
    if (error instanceof Interruption) return this.refuse(503, "The server is shutting down.");
    this.site.runtime.report(error);
    if (error instanceof Failure) this.refuse(codeOfFailure(error, !this.site.schemas), error.message);
    else this.refuse(500, "Internal Server Error");
  }
}
