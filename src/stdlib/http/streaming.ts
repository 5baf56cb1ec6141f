/** Responses that are a sequence: JSON lines, and server-sent events. */
import { fieldOf, isRecord, keysOf, text, type Value } from "../../vm/index.ts";
import { Connections, MAX_UNSENT_BYTES } from "../sockets/connections.ts";
import type { Exchange } from "./exchange.ts";
import { jsonText } from "./json-text.ts";

export const EVENT_STREAM = "text/event-stream";
const EVENT_FIELDS = ["event", "id", "retry"];
/** Proxies close a connection that stays silent. */
const HEARTBEAT_MS = 30_000;

/** A record of `data` and any of `event`, `id` and `retry` is an event; anything else is an event's data. */
function eventText(item: Value): string {
  const keys = isRecord(item) ? keysOf(item) : [];
  const isEvent =
    isRecord(item) &&
    keys.includes("data") &&
    keys.every((key) => key === "data" || EVENT_FIELDS.includes(key));
  const head = isEvent
    ? keys
        .filter((key) => key !== "data")
        .map((key) => `${key}: ${text(fieldOf(item, key)).replace(/[\r\n]/g, " ")}\n`)
    : [];
  const value = isEvent ? fieldOf(item, "data")! : item;
  const data = typeof value === "string" ? value : jsonText(value);
  return `${head.join("")}data: ${data.replace(/\r\n?|\n/g, "\ndata: ")}\n\n`;
}

/** How one element is written, for the media types that are a sequence by nature. */
export function framingOf(type: string): ((item: Value) => string) | undefined {
  if (type === EVENT_STREAM) return eventText;
  return /^application\/(?:x-)?(?:ndjson|jsonl(?:ines)?)$/.test(type)
    ? (item) => `${jsonText(item)}\n`
    : undefined;
}

/** Keeps the response open, for what the application broadcasts to the <event-stream>. */
export function subscribe(exchange: Exchange): void {
  const { request, response, site } = exchange;
  exchange.setHeader("Cache-Control", "no-cache");
  if (request.method === "HEAD" || site.isClosing || response.destroyed || response.headersSent)
    return exchange.send(200, EVENT_STREAM);
  const write = (chunk: string): void => {
    if (response.writableLength > MAX_UNSENT_BYTES) response.destroy();
    else response.write(chunk);
  };
  const connections = site.runtime.service(Connections);
  const heartbeat = setInterval(write, HEARTBEAT_MS, ":\n\n").unref();
  const close = (): void => {
    clearInterval(heartbeat);
    connections.remove(id);
    response.end();
    exchange.release();
  };
  const id = connections.add({
    audience: "event-stream",
    send: (message) => write(eventText(Buffer.from(message).toString())),
    close,
  });
  exchange.hold();
  exchange.onShutdown = close;
  exchange.writeHead(200, EVENT_STREAM, undefined);
  response.once("close", close).flushHeaders();
}
