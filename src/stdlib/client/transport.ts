/** HTTP exchanges: connections that are used again, redirects, compression and time limits. */
import * as http from "node:http";
import { pipeline, type Readable, type Writable } from "node:stream";
import { expectText, Fault, isSecret, type Runtime, type Value } from "../../vm/index.ts";
import { networkCause } from "../sockets/causes.ts";
import type { Options } from "./options.ts";

const AGENT_OPTIONS = { keepAlive: true, timeout: 5000 };
const USUAL_HEADERS = { "User-Agent": "aro", Accept: "*/*", "Accept-Encoding": "gzip, br" };
const MAX_SHOWN = 300;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
export const REPEATABLE = new Set(["GET", "HEAD", "PUT", "DELETE", "OPTIONS"]);
/** All that a redirect takes along to another origin. Any other header may hold a secret. */
const HARMLESS_HEADER = /^(?:accept(?:-\w+)?|user-agent|content-type|cache-control|range|last-event-id)$/;

export interface Outgoing {
  readonly url: URL;
  readonly method: string;
  readonly headers: Options["headers"];
  readonly body: Uint8Array | undefined;
}

/** An answer whose body has yet to be read. */
interface Incoming {
  /** Where the redirects led. */
  readonly url: URL;
  readonly status: number;
  readonly headers: http.IncomingHttpHeaders;
  readonly body: Readable;
}

export function expectUrl(value: Value | undefined, schemes = ["http", "https"]): URL {
  const written = expectText(value, "the URL").trim();
  const url = URL.canParse(written) ? new URL(written) : undefined;
  if (url && schemes.includes(url.protocol.slice(0, -1))) return url;
  const shown = JSON.stringify(
    written
      .replace(/^([^/]*\/\/).*@/s, "$1")
      .replace(/\?.*/s, "?…")
      .slice(0, 200),
  );
  throw new Fault(
    `${shown} is not a valid URL that starts with ${schemes.map((scheme) => `${scheme}://`).join(" or ")}`,
  );
}

/** A URL for a message: without its password, or the values of parameters that look secret. */
export function shownUrl({ origin, pathname, search }: URL): string {
  const masked = search
    .slice(0, MAX_SHOWN)
    .replaceAll(/([^?&=]+)=[^&]*/g, (pair, name: string) =>
      isSecret(name) || /^(?:key|sig\w*)$/i.test(name) ? `${name}=***` : pair,
    );
  return (origin + pathname + masked).slice(0, MAX_SHOWN);
}

export function statusFault(status: number): Fault {
  return new Fault(`HTTP ${status} ${http.STATUS_CODES[status] ?? ""}`.trim());
}

/** A time limit, or another way to break an exchange off. */
export class Deadline {
  #reason: string | undefined;
  #stream: Readable | Writable | undefined;
  #timer: NodeJS.Timeout | undefined;

  /** Starts it afresh; with undefined there is no limit. */
  set(seconds: number | undefined): void {
    clearTimeout(this.#timer);
    if (seconds !== undefined)
      this.#timer = setTimeout(
        () => this.expire(`timed out after ${seconds} second${seconds === 1 ? "" : "s"}`),
        Math.min(seconds * 1000, 2 ** 31 - 1),
      );
  }

  expire(reason: string): void {
    clearTimeout(this.#timer);
    this.#reason ??= reason;
    if (this.#stream?.destroyed === false) this.#stream.destroy(new Fault(this.#reason));
  }

  /** Names the request or the body that is under way. */
  guard(stream: Readable | Writable): void {
    // Whoever waits for it hears of its failure; afterwards nobody need.
    this.#stream = stream.on("error", () => undefined);
    if (this.#reason) this.expire(this.#reason);
  }

  causeOf(error: unknown): string {
    return this.#reason ?? networkCause(error);
  }
}

export class Transport {
  readonly #plain = new http.Agent(AGENT_OPTIONS);
  #secure: http.Agent | undefined;

  constructor({ lifecycle }: Runtime) {
    lifecycle.onClose(() => {
      this.#plain.destroy();
      this.#secure?.destroy();
    });
  }

  async open(first: Outgoing, maxRedirects: number | undefined, deadline: Deadline): Promise<Incoming> {
    for (let outgoing = first, hops = 0; ; hops++) {
      const message = await this.#send(outgoing, deadline);
      const { statusCode: status = 0, headers } = message;
      if (maxRedirects === undefined || headers.location === undefined || !REDIRECTS.has(status)) {
        const isEmpty =
          outgoing.method === "HEAD" || status === 204 || status === 304 || headers["content-length"] === "0";
        const body = isEmpty ? message : await decompressed(message);
        deadline.guard(body);
        return { url: outgoing.url, status, headers, body };
      }
      discard(message);
      if (hops >= maxRedirects) throw new Fault(`more than ${maxRedirects} redirects`);
      outgoing = redirected(outgoing, status, headers.location);
    }
  }

  async #send(outgoing: Outgoing, deadline: Deadline): Promise<http.IncomingMessage> {
    const { url, method, body } = outgoing;
    const https = url.protocol === "https:" ? await import("node:https") : undefined;
    const agent = https ? (this.#secure ??= new https.Agent(AGENT_OPTIONS)) : this.#plain;
    const request = (https ?? http).request(url, { method, agent, headers: USUAL_HEADERS });
    const answered = new Promise<http.IncomingMessage>((resolve, reject) => {
      // Whoever reads the body hears of its failure.
      request.on("error", reject).on("response", (message) => resolve(message.on("error", reject)));
      request.on("close", () => reject(new Fault("the other side closed the connection")));
    });
    for (const [key, [name, value]] of outgoing.headers)
      if (key !== "content-length" && key !== "transfer-encoding") request.setHeader(name, value);
    if (body) request.setHeader("Content-Length", body.length);
    deadline.guard(request.end(body));
    try {
      return await answered;
    } catch (error) {
      // The server may close an idle connection just as it is used again.
      const wasStale = request.reusedSocket && (error as NodeJS.ErrnoException).code === "ECONNRESET";
      if (wasStale && REPEATABLE.has(method)) return this.#send(outgoing, deadline);
      throw error;
    }
  }
}

/** Keeps the connection only if that takes no waiting. */
function discard(message: http.IncomingMessage): void {
  if (message.complete) message.resume();
  else message.destroy();
}

function redirected(from: Outgoing, status: number, location: string): Outgoing {
  const url = URL.canParse(location, from.url.href) ? new URL(location, from.url) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new Fault(`it redirects to ${JSON.stringify(location.slice(0, 200))}, which is no HTTP URL`);
  const becomesGet = status === 303 ? from.method !== "HEAD" : status <= 302 && from.method === "POST";
  const isKept = (key: string): boolean =>
    !(becomesGet && key.startsWith("content-")) &&
    (url.origin === from.url.origin || HARMLESS_HEADER.test(key));
  const headers = new Map([...from.headers].filter(([key]) => isKept(key)));
  return becomesGet ? { url, method: "GET", headers, body: undefined } : { ...from, url, headers };
}

async function decompressed(message: http.IncomingMessage): Promise<Readable> {
  const coding = message.headers["content-encoding"]?.toLowerCase() ?? "";
  if (!/^(?:(?:x-)?gzip|deflate|br)$/.test(coding)) return message;
  const zlib = await import("node:zlib");
  // A failure destroys the last stream, and so reaches its reader.
  return pipeline(
    message,
    coding === "br" ? zlib.createBrotliDecompress() : zlib.createUnzip(),
    () => undefined,
  );
}
