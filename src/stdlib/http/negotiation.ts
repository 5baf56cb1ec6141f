/** Choosing among the media types that a response may have. */
import { isList, isRecord, type Value } from "../../vm/index.ts";
import type { Rule } from "../contract/schemas.ts";
import type { Exchange } from "./exchange.ts";
import { inRange, isJsonType, JSON_TYPE } from "./media.ts";

export interface Offer {
  readonly type: string;
  readonly rule: Rule | undefined;
}

/** The first that the client's Accept names; otherwise JSON for a record or a list, and the first for the rest. */
export function chooseOffer(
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

export function concreteType(range: string, value: Value | undefined): string {
  if (!range.endsWith("/*")) return range;
  if (range === "text/*") return "text/plain";
  return value instanceof Uint8Array ? "application/octet-stream" : JSON_TYPE;
}

export function withCharset(type: string): string {
  return /^text\/[^;]*$|^application\/xml$/.test(type) ? `${type}; charset=utf-8` : type;
}
