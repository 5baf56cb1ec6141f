import {
  Fault,
  field,
  fromPlain,
  keysOf,
  Native,
  peek,
  type RecordValue,
  type Runtime,
  type Value,
} from "../../vm/index.ts";
import { plain, short, table } from "./formats.ts";
import { prometheus } from "./prometheus.ts";
import { type Snapshot, takeSnapshot } from "./snapshot.ts";

const FORMATS = new Map(Object.entries({ plain, short, table, prometheus }));

/** It prints as the plain format. Its fields are the formats and the figures. */
class Report extends Native {
  readonly #snapshot: Snapshot;

  constructor(snapshot: Snapshot) {
    super();
    this.#snapshot = snapshot;
  }

  get typeName(): string {
    return "Metrics";
  }

  toData(): Value {
    return plain(this.#snapshot);
  }

  override field(key: string): Value | undefined {
    return FORMATS.get(key.toLowerCase())?.(this.#snapshot) ?? peek(this.#figures, key);
  }

  get keys(): string[] {
    return [...FORMATS.keys(), ...keysOf(this.#figures)];
  }

  get #figures(): RecordValue {
    const { totals, ...rest } = this.#snapshot;
    return fromPlain({
      totalExecutions: totals.executionCount,
      totalSuccesses: totals.successCount,
      totalFailures: totals.failureCount,
      ...rest,
    }) as RecordValue;
  }
}

export function readMetrics(runtime: Runtime, path: readonly string[], optional: boolean): Value | undefined {
  const report = new Report(takeSnapshot(runtime));
  if (path.length === 0) return report;
  const [key, ...rest] = path;
  const part = report.field(key);
  if (part === undefined && !optional)
    throw new Fault(`the metrics have no "${key}"; they have ${report.keys.join(", ")}`);
  return rest.reduce(optional ? peek : field, part);
}
