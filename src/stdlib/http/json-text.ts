/** JSON as the reference sends it, byte for byte: keys sorted, and slashes escaped. */
import { compareText, isList, isRecord, keyOf, slotsOf, toJson, type Value } from "../../vm/index.ts";

/** Records of one kind have the same keys in the same order, so those are sorted and quoted once. */
interface KeyOrder {
  readonly slots: readonly string[];
  readonly sorted: readonly string[];
  /** What stands before each sorted slot's value. */
  readonly openings: readonly string[];
}

const KEPT_ORDERS = 32;
const MAX_KEPT_LENGTH = 4096;
const orders: KeyOrder[] = [];

// oxlint-disable-next-line no-control-regex
const NEEDS_ESCAPES = /["\\/\u0000-\u001f\ud800-\udfff]/;

export function jsonText(value: Value): string {
  if (typeof value === "string") return NEEDS_ESCAPES.test(value) ? inGeneral(value) : `"${value}"`;
  if (typeof value === "number" && Number.isFinite(value)) return String(value);
  if (isList(value)) {
    let text = "[";
    for (let at = 0; at < value.length; at++)
      text += at === 0 ? jsonText(value[at]) : `,${jsonText(value[at])}`;
    return `${text}]`;
  }
  if (!isRecord(value)) return inGeneral(value);
  const fields = slotsOf(value);
  const { sorted, openings } = orderOf(Object.keys(fields));
  let text = "";
  for (let at = 0; at < sorted.length; at++) text += openings[at] + jsonText(fields[sorted[at]] ?? null);
  return sorted.length === 0 ? "{}" : `${text}}`;
}

function inGeneral(value: Value): string {
  return toJson(value, { sortKeys: true }).replaceAll("/", "\\/");
}

function orderOf(slots: readonly string[]): KeyOrder {
  for (const order of orders) {
    if (order.slots.length !== slots.length) continue;
    let at = 0;
    while (at < slots.length && order.slots[at] === slots[at]) at++;
    if (at === slots.length) return order;
  }
  const sorted = slots.toSorted((left, right) => compareText(keyOf(left), keyOf(right)));
  const openings = sorted.map((slot, at) => `${at === 0 ? "{" : ","}${jsonText(keyOf(slot))}:`);
  const order = { slots, sorted, openings };
  if (openings.join("").length <= MAX_KEPT_LENGTH && orders.unshift(order) > KEPT_ORDERS) orders.pop();
  return order;
}
