/** Metrics for people to read. */
import type { Snapshot, Totals } from "./snapshot.ts";

const MEGABYTE = 2 ** 20;

const megabytes = (bytes: number, digits = 2): string => (bytes / MEGABYTE).toFixed(digits);
const ms = (time: number): string => `${time.toFixed(1)}ms`;
const seconds = (time: number, digits: number): string => `${time.toFixed(digits)}s`;
const dateTime = (time: number): string => new Date(time * 1000).toISOString().slice(0, 19).replace("T", " ");

export function plain({ featureSets, totals, uptimeSeconds, processMetrics: own }: Snapshot): string {
  const [user, system, total] = [own.cpuUserTime, own.cpuSystemTime, own.cpuTotalTime].map((time) =>
    seconds(time, 3),
  );
  return [
    `Feature Set Metrics (${totals.executionCount} total executions, uptime: ${seconds(uptimeSeconds, 1)})`,
    "",
    ...featureSets.flatMap((each) => [
      `${each.name} (${each.businessActivity})`,
      `  Executions: ${each.executionCount} (success: ${each.successCount}, failed: ${each.failureCount})`,
      `  Duration: avg=${ms(each.averageDurationMs)}, min=${ms(each.minDurationMs)}, max=${ms(each.maxDurationMs)}`,
      "",
    ]),
    "System Metrics:",
    `  CPU: user=${user}, system=${system}, total=${total}`,
    `  Memory: virtual=${megabytes(own.virtualMemoryBytes)}MB, resident=${megabytes(own.residentMemoryBytes)}MB`,
    `  File Descriptors: ${own.openFileDescriptors} / ${own.maxFileDescriptors}`,
    `  Process Start: ${dateTime(own.processStartTime)}`,
  ].join("\n");
}

export function short({ featureSets, totals, uptimeSeconds, processMetrics: own }: Snapshot): string {
  return [
    `metrics: ${totals.executionCount} executions`,
    `${featureSets.length} featuresets`,
    `avg=${ms(totals.averageDurationMs)}`,
    `uptime=${seconds(uptimeSeconds, 1)}`,
    `cpu=${seconds(own.cpuTotalTime, 2)}`,
    `mem=${megabytes(own.residentMemoryBytes, 1)}MB`,
    `fds=${own.openFileDescriptors}/${own.maxFileDescriptors}`,
  ].join(", ");
}

export function table({ featureSets, totals, uptimeSeconds, processMetrics: own }: Snapshot): string {
  const row = (name: string, each: Totals): string[] => [
    name,
    ...[each.executionCount, each.successCount, each.failureCount].map(String),
    ...[each.averageDurationMs, each.maxDurationMs].map((time) => time.toFixed(2)),
  ];
  const runs = grid(
    [["Feature Set", "Count", "Success", "Failed", "Avg(ms)", "Max(ms)"]],
    featureSets.map((each) => row(each.name, each)),
    [row("TOTAL", totals)],
  );
  const system = grid(
    [["System Metrics", "Value"]],
    [
      ["CPU User Time", seconds(own.cpuUserTime, 3)],
      ["CPU System Time", seconds(own.cpuSystemTime, 3)],
      ["CPU Total Time", seconds(own.cpuTotalTime, 3)],
      ["Virtual Memory", `${megabytes(own.virtualMemoryBytes)} MB`],
      ["Resident Memory", `${megabytes(own.residentMemoryBytes)} MB`],
      ["File Descriptors", `${own.openFileDescriptors} / ${own.maxFileDescriptors}`],
      ["Process Start Time", dateTime(own.processStartTime)],
      ["Uptime", seconds(uptimeSeconds, 2)],
    ],
  );
  return `${runs}\n\n${system}`;
}

/** Sections of rows between rules. The first column is set to the left, and the others to the right. */
function grid(...sections: string[][][]): string {
  const rows = sections.flat();
  const widths = rows[0].map((_, column) => Math.max(...rows.map((cells) => cells[column].length)));
  const rule = `+${widths.map((width) => "-".repeat(width + 2)).join("+")}+`;
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, at) => (at === 0 ? cell.padEnd(widths[at]) : cell.padStart(widths[at]))).join(" | ")} |`;
  return [rule, ...sections.flatMap((section) => [...section.map(line), rule])].join("\n");
}
