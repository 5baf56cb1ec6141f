import { additionsTo, merge } from "../values/access.ts";
import { isList, type Value } from "../values/value.ts";

/**
 * Merge, without the copy where that is safe. `owned` is what the last Append to this variable returned, and the
 * compiler clears it wherever else the variable's value could be kept, so nothing else can see the list change.
 */
export function append(base: Value, addition: Value, owned: Value | undefined): Value {
  if (base !== owned || base === addition || !isList(base)) return merge(base, addition);
  const items = base as Value[];
  for (const item of additionsTo(base, addition)) items.push(item);
  return items;
}
