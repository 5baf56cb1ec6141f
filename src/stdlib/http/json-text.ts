import { toJson, type Value } from "../../vm/index.ts";

const SORTED = { sortKeys: true };

/** JSON as the reference sends it, byte for byte: keys sorted, and slashes escaped. */
export function jsonText(value: Value): string {
  return toJson(value, SORTED).replaceAll("/", "\\/");
}
