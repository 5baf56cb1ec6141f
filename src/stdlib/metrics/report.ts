import { field, fromPlain, Native, peek, type Runtime, type Value } from "../../vm/index.ts";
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
    const format = FORMATS.get(key.toLowerCase());
    if (format) return format(this.#snapshot);
    const { totals, ...rest } = this.#snapshot;
    const figures = {
      totalExecutions: totals.executionCount,
      totalSuccesses: totals.successCount,
      totalFailures: totals.failureCount,
      ...rest,
    };
    return peek(fromPlain(figures), key);
  }
}

export function readMetrics(runtime: Runtime, path: readonly string[], optional: boolean): Value | undefined {
  return path.reduce<Value | undefined>(optional ? peek : field, new Report(takeSnapshot(runtime)));
}
