/** Responses that are written element by element, no faster than the client reads them. */
import { fieldOf, isRecord, keysOf, type List, Stream, text, type Value } from "../../vm/index.ts";
import type { Exchange } from "./exchange.ts";
import { jsonText } from "./json-text.ts";

export interface Framing {
  readonly open: string;
  readonly item: (item: Value) => string;
  readonly separator: string;
  readonly close: string;
  /** Whether the client comes back by itself, so that a shutdown may end the response at any element. */
  readonly resumes: boolean;
}

const plainText = (item: Value): string => (typeof item === "string" ? item : jsonText(item));
const eachAs = (item: Framing["item"], resumes = false): Framing => ({
  open: "",
  item,
  separator: "",
  close: "",
  resumes,
});

export const LINES = eachAs((item) => `${plainText(item)}\n`);
const JSON_LINES = eachAs((item) => `${jsonText(item)}\n`);
const EVENTS = eachAs(eventText, true);
const EVENT_FIELDS = ["event", "id", "retry"];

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
  const data = plainText(isEvent ? fieldOf(item, "data")! : item);
  return `${head.join("")}data: ${data.replace(/\r\n?|\n/g, "\ndata: ")}\n\n`;
}

/** For the media types that are a sequence by nature. */
export function framingOf(type: string): Framing | undefined {
  if (type === "text/event-stream") return EVENTS;
  return /^application\/(?:x-)?(?:ndjson|jsonl(?:ines)?)$/.test(type) ? JSON_LINES : undefined;
}

/** A JSON list, bare or as the one property of a record. */
export function jsonFraming(property: string | undefined): Framing {
  const [open, close] = property === undefined ? ["[", "]"] : [`{${JSON.stringify(property)}:[`, "]}"];
  return { open, item: jsonText, separator: ",", close, resumes: false };
}

export function sendItems(
  exchange: Exchange,
  code: number,
  type: string,
  framing: Framing,
  items: Stream | List,
): void {
  if (framing.resumes) exchange.setHeader("Cache-Control", "no-cache");
  if (items instanceof Stream)
    pump(exchange, code, type, framing, items).catch((error: unknown) => exchange.fail(error));
  else
    exchange.send(code, type, framing.open + items.map(framing.item).join(framing.separator) + framing.close);
}

/** The head waits for the first batch, so that a stream that cannot be opened still gets an error's status. */
async function pump(
  exchange: Exchange,
  code: number,
  type: string,
  framing: Framing,
  items: Stream,
): Promise<void> {
  const { request, response } = exchange;
  let wake = (): void => undefined;
  const write = (chunk: string): boolean => {
    if (!response.headersSent) exchange.writeHead(code, type, undefined);
    return response.write(chunk);
  };
  const end = (): void => {
    response.end(framing.close);
    exchange.release();
    wake();
  };
  exchange.hold();
  response.on("drain", () => wake());
  response.on("close", () => {
    exchange.release();
    wake();
  });
  if (framing.resumes || request.method === "HEAD") {
    exchange.writeHead(code, type, undefined);
    if (request.method === "HEAD" || exchange.site.isClosing) return end();
    response.flushHeaders();
    exchange.onShutdown = end;
  }
  const isOver = (): boolean => response.destroyed || response.writableEnded;
  let before = framing.open;
  let isEmpty = true;
  for await (const batch of items.batches()) {
    if (isOver()) break;
    if (batch.length === 0) continue;
    const flows = write(before + batch.map(framing.item).join(framing.separator));
    [before, isEmpty] = [framing.separator, false];
    if (!flows) await new Promise<void>((resolve) => (wake = resolve));
  }
  if (isOver()) return exchange.release();
  if (isEmpty) write(framing.open);
  end();
}
