/** Whole requests and their answers. */
import type { Readable } from "node:stream";
import { expectCount, Fault, float, recordOf, type Runtime, type Task, type Value } from "../../vm/index.ts";
import { Settings } from "../core/configure.ts";
import { pause } from "../core/sleep.ts";
import { type Content, encodeBody, looseBody, typedBody } from "./bodies.ts";
import type { Options } from "./options.ts";
import { HttpResponse, ResponseHeaders } from "./response.ts";
import {
  Deadline,
  expectUrl,
  type Outgoing,
  REPEATABLE,
  shownUrl,
  statusFault,
  Transport,
} from "./transport.ts";

const USUAL_SECONDS = 30;
const PROBE_SECONDS = 2;
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5000;

interface Wanted {
  readonly url: Value | undefined;
  /** Unless the options name another. */
  readonly method: string;
  readonly options: Options;
  /** In place of the options' body. */
  readonly body?: Value;
  /** Whether any status but 2xx is a failure. */
  readonly mustSucceed?: boolean;
  /** Whether the body is parsed by its content type, rather than only if it is JSON. */
  readonly isTyped?: boolean;
  /** Whether the body is left as text. */
  readonly isRaw?: boolean;
}

/** No answer came, so the request may be tried again. */
class Unanswered extends Fault {}

export class HttpClient {
  readonly #transport: Transport;
  readonly #settings: Settings;

  constructor(runtime: Runtime) {
    this.#transport = runtime.service(Transport);
    this.#settings = runtime.service(Settings);
  }

  async exchange(task: Task, wanted: Wanted): Promise<HttpResponse> {
    const { options, body: given = options.body } = wanted;
    const url = expectUrl(wanted.url);
    const method = options.method ?? wanted.method;
    if (!/^[A-Z][A-Z-]*$/.test(method)) throw new Fault(`${JSON.stringify(method)} is not an HTTP method`);
    const headers = new Map(options.headers);
    const sent = given === undefined ? undefined : await encodeBody(given, options);
    if (sent && !headers.has("content-type")) headers.set("content-type", ["Content-Type", sent.type]);

    const outgoing = { url, method, headers, body: sent?.bytes };
    const retries = REPEATABLE.has(method) ? (this.#configured("retries") ?? 0) : 0;
    for (let attempt = 0; ; attempt++) {
      try {
        return await this.#attempt(task, outgoing, wanted);
      } catch (error) {
        if (!(error instanceof Unanswered) || attempt >= retries) throw error;
      }
      await pause(task, Math.min(FIRST_PAUSE_MS * 2 ** attempt, LONGEST_PAUSE_MS));
      task.throwIfCancelled();
    }
  }

  /** What `Configure the <http-client: name>` has set. */
  #configured(name: string): number | undefined {
    const value = this.#settings.get("http-client", name);
    return value === undefined ? undefined : expectCount(value, `<http-client: ${name}>`);
  }

  async #attempt(task: Task, outgoing: Outgoing, wanted: Wanted): Promise<HttpResponse> {
    const { options } = wanted;
    const deadline = new Deadline();
    deadline.set(options.seconds ?? (this.#configured("timeout") || USUAL_SECONDS * 1000) / 1000);
    let isAnswered = false;
    const release = task.onEnd(() => deadline.expire("it was cancelled"));
    try {
      const answer = await this.#transport.open(outgoing, options.maxRedirects, deadline);
      isAnswered = true;
      const { status } = answer;
      if (wanted.mustSucceed && (status < 200 || status > 299)) throw statusFault(status);
      const bytes = await readWhole(answer.body, options.maxBytes);
      const content: Content = {
        bytes,
        type: answer.headers["content-type"] ?? "",
        encoding: options.encoding,
      };
      const body = wanted.isTyped
        ? await typedBody(content, answer.url.pathname)
        : looseBody(content, wanted.isRaw);
      return new HttpResponse(status, new ResponseHeaders(answer.headers), body);
    } catch (error) {
      throw new (isAnswered ? Fault : Unanswered)(
        `${outgoing.method} ${shownUrl(outgoing.url)}: ${deadline.causeOf(error)}`,
      );
    } finally {
      release();
    }
  }

  /** Any answer counts, and its body is not read. */
  async probe(task: Task, target: Value, options: Options): Promise<Value> {
    const outgoing = {
      url: expectUrl(target),
      method: options.method ?? "GET",
      headers: options.headers,
      body: undefined,
    };
    const deadline = new Deadline();
    deadline.set(options.seconds ?? PROBE_SECONDS);
    const release = task.onEnd(() => deadline.expire("it was cancelled"));
    const started = performance.now();
    try {
      const { status } = await this.#transport.open(outgoing, options.maxRedirects, deadline);
      return recordOf({ target, reachable: true, status, latency: float(performance.now() - started) });
    } catch (error) {
      return recordOf({ target, reachable: false, reason: deadline.causeOf(error) });
    } finally {
      release();
    }
  }
}

function readWhole(body: Readable, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    if (body.destroyed) return reject(body.errored ?? new Fault("the other side closed the connection"));
    const chunks: Buffer[] = [];
    let size = 0;
    body.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size <= maxBytes) chunks.push(chunk);
      else reject(new Fault(`the body is larger than ${maxBytes} bytes; the option "max-bytes" allows more`));
    });
    body.on("error", reject).on("end", () => resolve(Buffer.concat(chunks)));
  });
}
