/** Makes a value what its schema says it is. Nothing here refuses a value: that is for validation. */
import {
  float,
  isInt,
  isList,
  isRecord,
  parseNumber,
  recordOf,
  slotOf,
  slotsOf,
  type Value,
  WholeFloat,
} from "../../vm/index.ts";
import type { Outline } from "./outline.ts";

/**
 * Which way a value travels. A request loses its readOnly properties and a response its writeOnly ones; all but a
 * response get their defaults, and Floats where the schema says number.
 */
export type Direction = "request" | "response" | "internal";

type Conform = (value: Value) => Value;

export function isWithheld(outline: Outline, direction: Direction): boolean {
  return (
    direction !== "internal" && outline.keyword(direction === "request" ? "readOnly" : "writeOnly") === true
  );
}

/** Undefined where no value of this schema would change. */
export function conformer(root: Outline, direction: Direction): Conform | undefined {
  const made = new Map<Outline, Conform>();
  const types = direction !== "response";
  const changes = (outline: Outline, seen = new Set<Outline>()): boolean => {
    if (seen.has(outline)) return false;
    seen.add(outline);
    if (types && outline.is("number")) return true;
    const properties = [...outline.properties.values()];
    if (properties.some((inner) => isWithheld(inner, direction) || (types && inner.default !== undefined)))
      return true;
    return [...properties, outline.items, outline.additionalProperties].some(
      (inner) => inner && changes(inner, seen),
    );
  };
  const make = (outline: Outline | undefined): Conform | undefined => {
    if (!outline || made.has(outline) || !changes(outline)) return outline && made.get(outline);
    if (outline.is("number")) return (value) => (isInt(value) ? float(Number(value)) : value);
    const conform: Conform = (value) => {
      if (isList(value)) return item ? value.map(item) : value;
      if (!isRecord(value)) return value;
      const slots = { ...slotsOf(value) } as Record<string, Value>;
      for (const { slot, withheld, fallback, inner } of properties) {
        const field = slots[slot] === undefined ? fallback : slots[slot];
        if (field === undefined) continue;
        if (withheld) delete slots[slot];
        else slots[slot] = inner ? inner(field) : field;
      }
      if (other) for (const slot in slots) if (!declared.has(slot)) slots[slot] = other(slots[slot]);
      return recordOf(slots);
    };
    made.set(outline, conform);
    const item = make(outline.items);
    const other = make(outline.additionalProperties);
    const declared = new Set(Array.from(outline.properties.keys(), slotOf));
    const properties = Array.from(outline.properties, ([name, inner]) => ({
      slot: slotOf(name),
      withheld: isWithheld(inner, direction),
      fallback: types ? inner.default : undefined,
      inner: make(inner),
    })).filter(({ withheld, fallback, inner }) => withheld || fallback !== undefined || inner);
    return conform;
  };
  return make(root);
}

/** The number or boolean that a parameter or a form field spells, if its schema allows one and no text. */
export function fromText(text: string, outline: Outline | undefined): Value {
  if (!outline || outline.types.has("string")) return text;
  const { types } = outline;
  if (types.has("boolean") && (text === "true" || text === "false")) return text === "true";
  const number = types.has("integer") || types.has("number") ? parseNumber(text) : undefined;
  if (number instanceof WholeFloat) return number.value;
  if (number === undefined || !Number.isFinite(Number(number))) return text;
  return types.has("number") || isInt(number) ? number : text;
}
