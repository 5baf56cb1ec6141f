/** The JSON body for what a feature set returned: as the contract promises it, or else as the reference sends it. */
import {
  fieldOf,
  isList,
  isRecord,
  keysOf,
  Native,
  type Outcome,
  recordFrom,
  recordOf,
  type Value,
} from "../../vm/index.ts";
import type { Outline } from "../contract/outline.ts";
import { isCommandResult } from "../process/result.ts";

/** The value without the record that `for the <x>`, or a conventional name, puts round it. */
export function bareValue({ source, value }: Outcome): Value | undefined {
  return source !== "with" && isRecord(value) ? fieldOf(value, keysOf(value)[0]) : value;
}

export function referenceShape({ status, reason, value }: Outcome): Value {
  if (value === undefined) return recordOf(reason ? { reason, status } : { status });
  const data = plain(value);
  return isRecord(data) ? data : recordOf(isList(data) ? { data } : { value: data });
}

function plain(value: Value): Value {
  return value instanceof Native ? value.toData() : value;
}

/** The only, or the only required, property. */
function soleProperty({ properties, required }: Outline): string | undefined {
  if (properties.size === 1) return [...properties.keys()][0];
  return required.size === 1 ? [...required][0] : undefined;
}

/** The property that a list goes under, if the object that is promised is only a wrapper for one. */
export function listProperty(outline: Outline): string | undefined {
  const name = soleProperty(outline);
  return name !== undefined && outline.properties.get(name)?.is("array") ? name : undefined;
}

export function contractShape(outcome: Outcome, code: number, outline: Outline | undefined): Value {
  const { source, status, reason } = outcome;
  if (outcome.value === undefined) return referenceShape(outcome);
  const isSilent = !outline || outline.types.size === 0;
  const staysWrapped = isSilent || (source === "for" && (code >= 300 || !promisesValue(outline, reason)));
  const value = plain(staysWrapped ? outcome.value : bareValue(outcome)!);
  if (isRecord(value)) {
    if (isCommandResult(value) && !declaresAny(outline, keysOf(value))) {
      const verdict = fieldOf(value, "error") === true ? "failure" : "success";
      return recordOf({ status, reason: reason || verdict, data: recordOf({ result: value }) });
    }
    // A `Retrieve … where` that finds one record gives it alone.
    if (staysWrapped) return value;
    const wrapper = outline.properties.size === 1 ? listProperty(outline) : undefined;
    if (wrapper !== undefined && fieldOf(value, wrapper) === undefined && fieldOf(value, "id") !== undefined)
      return recordFrom([[wrapper, [value]]]);
    return outline.is("array") ? [value] : value;
  }
  if (isSilent) return referenceShape(outcome);
  if (isList(value) ? outline.types.has("array") : allowsScalar(outline)) return value;
  const name = isList(value) ? listProperty(outline) : soleProperty(outline);
  return name === undefined ? referenceShape(outcome) : recordFrom([[name, value]]);
}

function allowsScalar({ types }: Outline): boolean {
  return [...types].some((type) => type !== "object" && type !== "array");
}

/** Whether the schema describes the variable in `for the <name>` itself, and not a record that holds it. */
function promisesValue(outline: Outline, name: string): boolean {
  return !outline.is("object") || (outline.properties.size > 0 && !outline.properties.has(name));
}

function declaresAny(outline: Outline | undefined, keys: readonly string[]): boolean {
  return keys.some((key) => outline?.properties.has(key));
}
