/** What the suites share: timing whole processes, and printing ratios with their spread. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export type Suite = (options: { runs: number; workloads: readonly string[] }) => Promise<void> | void;

export const ARO = resolve(import.meta.dirname, "../dist/aro.cjs");
export const NODE = process.execPath;
/** Extra certificates add tens of milliseconds to every Node start, which would flatter each ratio. */
export const ENVIRONMENT = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

export const scratch = mkdtempSync(join(tmpdir(), "aro-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export function isInstalled(program: string): boolean {
  return spawnSync("sh", ["-c", 'command -v "$0"', program]).status === 0;
}

/** Runs a command to its end. */
export function timed(
  [program, ...args]: readonly string[],
  env: NodeJS.ProcessEnv = {},
): { ms: number; stdout: string; stderr: string } {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, {
    env: { ...ENVIRONMENT, ...env },
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  const ms = performance.now() - started;
  if (status !== 0) throw new Error(`${[program, ...args].join(" ")} failed:\n${stderr}`);
  return { ms, stdout, stderr };
}

let images = 0;

export function compiled(path: string): string {
  const image = join(scratch, `${images++}.aroc`);
  timed([NODE, ARO, "compile", path, "-o", image]);
  return image;
}

/** The peak resident memory of a Node process with these arguments, in KiB. */
export function peakMemory(args: readonly string[]): number {
  const { stderr } = timed([NODE, "--require", resolve(import.meta.dirname, "peak-memory.cjs"), ...args]);
  return Number(/peak (\d+)/.exec(stderr)![1]);
}

export function median(samples: readonly number[]): number {
  return samples.toSorted((left, right) => left - right)[samples.length >> 1];
}

export function geometricMean(ratios: readonly number[]): number {
  return Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
}

function ratiosOf(samples: readonly number[], baseline: readonly number[]): number[] {
  return samples.map((sample, at) => sample / baseline[at]).sort((left, right) => left - right);
}

/** The median ratio of samples that were taken side by side, which a machine's drift affects least. */
export function ratio(samples: readonly number[], baseline: readonly number[]): number {
  return median(ratiosOf(samples, baseline));
}

/** The same, with the middle half of the ratios. */
export function ratioWithSpread(samples: readonly number[], baseline: readonly number[]): string {
  const ratios = ratiosOf(samples, baseline);
  const quarter = ratios.length >> 2;
  return `${median(ratios).toFixed(2)}× (${ratios[quarter].toFixed(2)}–${ratios.at(-1 - quarter)!.toFixed(2)})`;
}

export function printTable(rows: readonly (readonly string[])[]): void {
  const widths = rows[0].map((_, at) => Math.max(...rows.map((row) => (row[at] ?? "").length)));
  const line = (cells: readonly string[]): string =>
    `| ${widths.map((width, at) => (cells[at] ?? "").padEnd(width)).join(" | ")} |`;
  console.log(
    [line(rows[0]), line(widths.map((width) => "-".repeat(width))), ...rows.slice(1).map(line)].join("\n"),
  );
}

export function printTarget(what: string, measured: number, bound: "≤" | "≥", target: number): void {
  const holds = bound === "≤" ? measured <= target : measured >= target;
  console.log(`${holds ? "holds " : "MISSED"}  ${what}: ${measured.toFixed(2)} (target ${bound} ${target})`);
}
