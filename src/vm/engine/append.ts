import { additionsTo, merge } from "../values/access.ts";
import { mergeInPlace } from "../values/record.ts";
import { isList, isRecord, type Value } from "../values/value.ts";

/**
 * Merge, without the copy where that is safe. `owned` is what the last Append to this variable returned, and the
 * compiler clears it wherever else the variable's value could be kept, so nothing else can see it change.
 */
export function append(base: Value, addition: Value, owned: Value | undefined): Value {
  if (base !== owned || base === addition) return merge(base, addition);
  if (isList(base)) {
    const items = additionsTo(base, addition);
    for (let at = 0; at < items.length; at++) (base as Value[]).push(items[at]);
  } else if (isRecord(base) && isRecord(addition)) mergeInPlace(base, addition);
  else return merge(base, addition);
  return base;
}
