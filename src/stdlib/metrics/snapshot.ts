/** What the feature sets and the process have done so far. */
import { readdirSync, readFileSync } from "node:fs";
import type { Runtime } from "../../vm/index.ts";

export interface Totals {
  readonly executionCount: number;
  readonly successCount: number;
  readonly failureCount: number;
  readonly averageDurationMs: number;
  readonly minDurationMs: number;
  readonly maxDurationMs: number;
}

interface FeatureSetMetrics extends Totals {
  readonly name: string;
  readonly businessActivity: string;
}

/** Times are in seconds. What the operating system does not tell is zero. */
export interface ProcessMetrics {
  readonly cpuUserTime: number;
  readonly cpuSystemTime: number;
  readonly cpuTotalTime: number;
  readonly virtualMemoryBytes: number;
  readonly residentMemoryBytes: number;
  readonly openFileDescriptors: number;
  readonly maxFileDescriptors: number;
  readonly processStartTime: number;
}

export interface Snapshot {
  /** Those that have been run. */
  readonly featureSets: readonly FeatureSetMetrics[];
  readonly totals: Totals;
  readonly uptimeSeconds: number;
  readonly processMetrics: ProcessMetrics;
}

export function takeSnapshot(runtime: Runtime): Snapshot {
  // Feature sets in different files may have one header, and Prometheus refuses a series that comes twice.
  const byHeader = new Map<string, FeatureSetMetrics>();
  for (const { name, activity, meter } of runtime.featureSets) {
    if (meter.runs === 0) continue;
    const own = {
      executionCount: meter.runs,
      successCount: meter.successes,
      failureCount: meter.failures,
      averageDurationMs: meter.timedMs / (meter.timedRuns || 1),
      minDurationMs: meter.timedRuns > 0 ? meter.minMs : 0,
      maxDurationMs: meter.maxMs,
    };
    const namesake = byHeader.get(`${name}:${activity}`);
    const totals = namesake ? totalsOf([namesake, own]) : own;
    byHeader.set(`${name}:${activity}`, { name, businessActivity: activity, ...totals });
  }
  const featureSets = [...byHeader.values()];
  const uptimeSeconds = process.uptime();
  return { featureSets, totals: totalsOf(featureSets), uptimeSeconds, processMetrics: measureProcess() };
}

function totalsOf(parts: readonly Totals[]): Totals {
  const sum = (of: (part: Totals) => number): number => parts.reduce((total, part) => total + of(part), 0);
  const ended = (part: Totals): number => part.successCount + part.failureCount;
  return {
    executionCount: sum((part) => part.executionCount),
    successCount: sum((part) => part.successCount),
    failureCount: sum((part) => part.failureCount),
    averageDurationMs: sum((part) => part.averageDurationMs * ended(part)) / (sum(ended) || 1),
    minDurationMs: parts.length > 0 ? Math.min(...parts.map((part) => part.minDurationMs)) : 0,
    maxDurationMs: Math.max(0, ...parts.map((part) => part.maxDurationMs)),
  };
}

function orZero(read: () => number): number {
  try {
    return read() || 0;
  } catch {
    return 0;
  }
}

function numberIn(file: string, pattern: RegExp): number {
  return orZero(() => Number(pattern.exec(readFileSync(file, "utf8"))?.[1]));
}

function measureProcess(): ProcessMetrics {
  const { user, system } = process.cpuUsage();
  return {
    cpuUserTime: user / 1e6,
    cpuSystemTime: system / 1e6,
    cpuTotalTime: (user + system) / 1e6,
    virtualMemoryBytes: numberIn("/proc/self/status", /VmSize:\s*(\d+)/) * 1024,
    residentMemoryBytes: process.memoryUsage.rss(),
    openFileDescriptors: orZero(() => readdirSync("/dev/fd").length),
    maxFileDescriptors: numberIn("/proc/self/limits", /Max open files\s*(\d+)/),
    processStartTime: performance.timeOrigin / 1000,
  };
}
