/** Streams of events from other servers, followed until the application stops. */
import { setTimeout as delay } from "node:timers/promises";
import { createParser, type EventSourceMessage } from "eventsource-parser";
import {
  type Awaitable,
  Fault,
  fieldOf,
  isRecord,
  parseEmbeddedJson,
  recordOf,
  type RecordValue,
  type Runtime,
  type Value,
  withField,
} from "../../vm/index.ts";
import { Bus, type Topic } from "../events/bus.ts";
import type { Options } from "./options.ts";
import { Deadline, expectUrl, shownUrl, statusFault, Transport } from "./transport.ts";

const CONNECT_SECONDS = 30;
const USUAL_RETRY_SECONDS = 3;
const LONGEST_RETRY_MS = 30_000;
/** A server cannot ask for reconnections faster than this, or slower than a timer can wait. */
const SERVER_RETRY_MS = { least: 10, most: 2 ** 31 - 1 };
export const MAX_EVENT_SIZE = 8 * 1024 * 1024;

export class Feeds {
  readonly #runtime: Runtime;
  readonly #stopping = new AbortController();

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    runtime.service(Transport);
    runtime.lifecycle.onStop(() => this.#stopping.abort());
    runtime.lifecycle.onClose(() => this.#stopping.abort());
  }

  follow(address: Value, options: Options, event: string): void {
    const runtime = this.#runtime;
    const url = expectUrl(address, ["http", "https", "ws", "wss"]);
    const feed = new Feed(
      runtime,
      url,
      options,
      runtime.service(Bus).topic(event),
      AbortSignal.any([this.#stopping.signal]),
    );
    void feed.run().finally(runtime.lifecycle.addSource());
  }
}

/** A JSON record's fields, or else the text as `data`; and the event's type as `kind`. */
function payloadOf(data: string, kind?: string): RecordValue {
  const parsed = parseEmbeddedJson(data);
  const fields = isRecord(parsed) ? parsed : recordOf({ data });
  return kind === undefined ? fields : withField(fields, "kind", kind);
}

/** A WebSocket message may come in an envelope, `{ "event": kind, "payload": JSON text }`. */
function unwrapped(message: RecordValue): RecordValue {
  const [kind, payload] = [fieldOf(message, "event"), fieldOf(message, "payload")];
  if (typeof kind !== "string") return message;
  return typeof payload === "string" ? payloadOf(payload, kind) : withField(message, "kind", kind);
}

class Feed {
  readonly #runtime: Runtime;
  readonly #url: URL;
  readonly #options: Options;
  readonly #topic: Topic;
  readonly #stopping: AbortSignal;
  #retryMs: number;
  #failures = 0;
  #lastId = "";
  #isOver = false;

  constructor(runtime: Runtime, url: URL, options: Options, topic: Topic, stopping: AbortSignal) {
    this.#runtime = runtime;
    this.#url = url;
    this.#options = options;
    this.#topic = topic;
    this.#stopping = stopping;
    this.#retryMs = (options.retrySeconds ?? USUAL_RETRY_SECONDS) * 1000;
  }

  async run(): Promise<void> {
    const signal = this.#stopping;
    while (!signal.aborted) {
      const deadline = new Deadline();
      const stop = (): void => deadline.expire("the application stopped");
      signal.addEventListener("abort", stop);
      deadline.set(this.#options.seconds ?? CONNECT_SECONDS);
      try {
        await (this.#url.protocol.startsWith("ws")
          ? this.#readMessages(deadline)
          : this.#readEvents(deadline));
      } catch (error) {
        if (this.#failures++ === 0 && !signal.aborted)
          this.#runtime.output.writeError(
            `warning: the stream ${shownUrl(this.#url)}: ${deadline.causeOf(error)}; trying again\n`,
          );
      }
      signal.removeEventListener("abort", stop);
      stop();
      if (this.#isOver) return;
      const backedOff = Math.min(this.#retryMs * 2 ** Math.max(0, this.#failures - 1), LONGEST_RETRY_MS);
      await delay(Math.max(this.#retryMs, backedOff), undefined, { signal }).catch(() => undefined);
    }
  }

  /** Nothing more is read until the handlers have ended, so events keep their order and never pile up. */
  #raise(payload: RecordValue): Awaitable<void> {
    this.#failures = 0;
    return this.#stopping.aborted ? undefined : this.#topic.raise(payload);
  }

  async #readEvents(deadline: Deadline): Promise<void> {
    const { seconds, maxRedirects } = this.#options;
    const headers = new Map([
      ["accept", ["Accept", "text/event-stream"]],
      ["cache-control", ["Cache-Control", "no-cache"]],
      ...this.#options.headers,
    ] as const);
    if (this.#lastId !== "")
      headers.set("last-event-id", ["Last-Event-ID", Buffer.from(this.#lastId).toString("latin1")]);
    const transport = this.#runtime.service(Transport);
    const answer = await transport.open(
      { url: this.#url, method: "GET", headers, body: undefined },
      maxRedirects,
      deadline,
    );
    // That is how a server says that there will be no more.
    this.#isOver = answer.status === 204;
    if (this.#isOver) return;
    if (answer.status !== 200) throw statusFault(answer.status);
    const type = answer.headers["content-type"] ?? "";
    if (/html|json/i.test(type)) throw new Fault(`it sends ${type}, and not text/event-stream`);

    const events: EventSourceMessage[] = [];
    const parser = createParser({
      maxBufferSize: MAX_EVENT_SIZE,
      onEvent: (event) => events.push(event),
      onRetry: (ms) => (this.#retryMs = Math.min(Math.max(ms, SERVER_RETRY_MS.least), SERVER_RETRY_MS.most)),
      onError({ type: problem }) {
        if (problem === "max-buffer-size-exceeded")
          throw new Fault(`an event is longer than ${MAX_EVENT_SIZE} characters`);
      },
    });
    const decoder = new TextDecoder();
    deadline.set(seconds);
    for await (const chunk of answer.body as AsyncIterable<Buffer>) {
      deadline.set(undefined);
      parser.feed(decoder.decode(chunk, { stream: true }));
      for (const { data, event, id } of events.splice(0)) {
        this.#lastId = id ?? this.#lastId;
        await this.#raise(payloadOf(data, event));
      }
      deadline.set(seconds);
    }
  }

  async #readMessages(deadline: Deadline): Promise<void> {
    const { WebSocket, createWebSocketStream } = await import("ws");
    const { seconds, headers } = this.#options;
    const socket = new WebSocket(this.#url, {
      headers: Object.fromEntries(headers.values()),
      maxPayload: MAX_EVENT_SIZE,
    });
    const messages = createWebSocketStream(socket, { readableObjectMode: true });
    socket.on("open", () => deadline.set(seconds));
    deadline.guard(messages);
    for await (const message of messages as AsyncIterable<Buffer | string>) {
      deadline.set(undefined);
      await this.#raise(unwrapped(payloadOf(message.toString())));
      deadline.set(seconds);
    }
  }
}
