/**
 * A record is a plain object whose property names are *slots*. A slot is the key itself, except where
 * JavaScript would misbehave: keys that start with a digit would be reordered, and names on
 * Object.prototype would be inherited. Those get a prefix, and so does a key that starts with the prefix.
 */
import type { RecordValue, Value } from "./value.ts";

type Slots = Record<string, Value | undefined>;

export const SLOT_PREFIX = "\0";
export const INHERITED_NAMES: readonly string[] = Object.getOwnPropertyNames(Object.prototype);
const inherited = new Set(INHERITED_NAMES);

export function slotOf(key: string): string {
  const first = key.charCodeAt(0);
  return (first <= 57 && (first >= 48 || first === 0)) || inherited.has(key) ? SLOT_PREFIX + key : key;
}

export function keyOf(slot: string): string {
  return slot.charCodeAt(0) === 0 ? slot.slice(1) : slot;
}

/** The object behind a record, for hot paths that worked out their slots beforehand with `slotOf`. */
export function slotsOf(record: RecordValue): Readonly<Slots> {
  return record as unknown as Slots;
}

/** A record from an object whose names are slots already: a literal with ordinary names, or `slotOf` keys. */
export function recordOf(slots: Record<string, Value>): RecordValue {
  return slots as unknown as RecordValue;
}

/** A record from keys of any origin. A repeated key keeps its first place and its last value. */
export function recordFrom(entries: Iterable<readonly [string, Value]>): RecordValue {
  const slots: Record<string, Value> = {};
  for (const [key, value] of entries) slots[slotOf(key)] = value;
  return recordOf(slots);
}

export const EMPTY_RECORD: RecordValue = recordOf({});

export function fieldOf(record: RecordValue, key: string): Value | undefined {
  return slotsOf(record)[slotOf(key)];
}

export function keysOf(record: RecordValue): string[] {
  return Object.keys(record).map(keyOf);
}

export function entriesOf(record: RecordValue): [string, Value][] {
  const entries = Object.entries(record) as [string, Value][];
  for (const entry of entries) entry[0] = keyOf(entry[0]);
  return entries;
}

/** V8 cannot count an object's properties, or find its first, without listing them all. */
const largeSizes = new WeakMap<RecordValue, number>();
const LARGE = 128;

export function sizeOf(record: RecordValue): number {
  const known = largeSizes.get(record);
  if (known !== undefined) return known;
  const { length } = Object.keys(record);
  if (length >= LARGE) largeSizes.set(record, length);
  return length;
}

/** Sets fields of a record that nothing else can see. */
export function mergeInPlace(base: RecordValue, changes: RecordValue): void {
  const size = largeSizes.get(base);
  if (size !== undefined)
    largeSizes.set(
      base,
      size + Object.keys(changes).filter((slot) => slotsOf(base)[slot] === undefined).length,
    );
  Object.assign(base, changes);
}

/** A copy with one field set. A spread is V8's quickest copy, but adding a key to one takes ten times as long. */
export function withField(record: RecordValue, key: string, value: Value): RecordValue {
  const slots = slotsOf(record) as Record<string, Value>;
  const slot = slotOf(key);
  const copy = slots[slot] === undefined ? Object.assign({}, slots) : { ...slots };
  copy[slot] = value;
  return recordOf(copy);
}

/** A copy of `base` with every field of `changes` set. */
export function mergeRecords(base: RecordValue, changes: RecordValue): RecordValue {
  for (const slot in changes) if (slotsOf(base)[slot] === undefined) return Object.assign({}, base, changes);
  const copy = { ...slotsOf(base) } as Record<string, Value>;
  for (const slot in changes) copy[slot] = slotsOf(changes)[slot]!;
  return recordOf(copy);
}
