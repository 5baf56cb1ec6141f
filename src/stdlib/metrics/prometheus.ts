import type { ProcessMetrics, Snapshot, Totals } from "./snapshot.ts";

type Family<Source> = readonly [name: string, type: "counter" | "gauge", help: string, key: keyof Source];

// prettier-ignore
const FEATURE_SETS: readonly Family<Totals>[] = [
  ["executions_total", "counter", "Total number of feature set executions",     "executionCount"],
  ["success_total",    "counter", "Total successful executions",                "successCount"],
  ["failures_total",   "counter", "Total failed executions",                    "failureCount"],
  ["duration_ms_avg",  "gauge",   "Average execution duration in milliseconds", "averageDurationMs"],
  ["duration_ms_max",  "gauge",   "Maximum execution duration in milliseconds", "maxDurationMs"],
  ["duration_ms_min",  "gauge",   "Minimum execution duration in milliseconds", "minDurationMs"],
];

// prettier-ignore
const PROCESS: readonly Family<ProcessMetrics>[] = [
  ["cpu_user_seconds",      "counter", "CPU time spent in user mode",              "cpuUserTime"],
  ["cpu_system_seconds",    "counter", "CPU time spent in system mode",            "cpuSystemTime"],
  ["virtual_memory_bytes",  "gauge",   "Virtual memory size in bytes",             "virtualMemoryBytes"],
  ["resident_memory_bytes", "gauge",   "Resident memory size in bytes",            "residentMemoryBytes"],
  ["open_fds",              "gauge",   "Number of open file descriptors",          "openFileDescriptors"],
  ["max_fds",               "gauge",   "Maximum number of file descriptors",       "maxFileDescriptors"],
  ["start_time_seconds",    "gauge",   "Process start time in Unix epoch seconds", "processStartTime"],
];

function label(value: string): string {
  return `"${value.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
}

function family(
  name: string,
  type: string,
  help: string,
  samples: [labels: string, value: number][],
): string {
  const lines = samples.map(([labels, value]) => `${name}${labels} ${Number(value.toFixed(4))}\n`);
  return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${lines.join("")}`;
}

/** Prometheus's text format. */
export function prometheus({ featureSets, uptimeSeconds, processMetrics }: Snapshot): string {
  return [
    ...FEATURE_SETS.map(([name, type, help, key]) =>
      family(
        `aro_featureset_${name}`,
        type,
        help,
        featureSets.map((each) => [
          `{featureset=${label(each.name)},activity=${label(each.businessActivity)}}`,
          each[key],
        ]),
      ),
    ),
    family("aro_application_uptime_seconds", "gauge", "Application uptime in seconds", [["", uptimeSeconds]]),
    ...PROCESS.map(([name, type, help, key]) =>
      family(`aro_process_${name}`, type, help, [["", processMetrics[key]]]),
    ),
  ].join("\n");
}
