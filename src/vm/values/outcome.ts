import { field } from "./access.ts";
import { EMPTY_RECORD, recordOf } from "./record.ts";
import { isList, isRecord, Native, type RecordValue, type Value } from "./value.ts";

/**
 * Where a `Return` got its value: from `with <x>`; from `for the <x>`, as `{ x: … }`; or, with neither, from a
 * variable with a conventional name such as `<message>`.
 */
export type OutcomeSource = "with" | "for" | "implied";

/** What a feature set returned. */
export class Outcome extends Native {
  readonly status: string;
  /** The noun after `for`, or "". */
  readonly reason: string;
  readonly source: OutcomeSource;
  readonly value: Value | undefined;

  constructor(status: string, reason: string, source: OutcomeSource, value: Value | undefined) {
    super();
    this.status = status;
    this.reason = reason;
    this.source = source;
    this.value = value;
  }

  get typeName(): string {
    return "Outcome";
  }

  /** The value as fields: a record's own, `data` for a list, `value` for anything else. */
  get fields(): RecordValue {
    return payloadFields(this.value);
  }

  toData(): Value {
    return reply(this.status, this.reason, this.value);
  }
}

function payloadFields(value: Value | undefined): RecordValue {
  if (value === undefined) return EMPTY_RECORD;
  if (isRecord(value)) return value;
  return recordOf(isList(value) ? { data: value } : { value });
}

/** The record that the caller of a user-defined action receives. */
export function reply(status: string, reason: string, value: Value | undefined): RecordValue {
  const fields: Record<string, Value> = {};
  fields.status = status;
  if (reason) fields.reason = reason;
  if (isRecord(value)) Object.assign(fields, value);
  else if (isList(value)) fields.data = value;
  else if (value !== undefined) fields.value = value;
  return recordOf(fields);
}

/** The `value` field of the reply that this payload would make. */
export function replyValue(payload: Value | undefined): Value {
  return field(payloadFields(payload), "value");
}
