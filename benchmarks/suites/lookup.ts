/** Whether lookups stay quick as a repository grows, and memory stays flat as events go by. */
import { deepStrictEqual, strictEqual } from "node:assert";
import { resolve } from "node:path";
import {
  ARO,
  compiled,
  median,
  NODE,
  peakMemory,
  printTable,
  printTarget,
  type Suite,
  timed,
} from "../measure.ts";

const PROGRAMS = resolve(import.meta.dirname, "../programs");
const SIZES = [10_000, 1_000_000];
const LOOKUPS = 1_000_000;
/** So few records stay in the processor's caches at either size, which leaves the cost of the index alone. */
const FEW = 1000;
const ROUNDS = [
  "by id, of 1,000 records",
  "by field, of 1,000 records",
  "by id, of all records",
  "by field, of all records",
];

/** The nanoseconds for a lookup, and the checksum, of each round after the two that warm up. */
function measure(command: readonly string[], size: number): { times: number[]; sums: number[] } {
  const spreads = [FEW, FEW, size].join();
  const { stdout } = timed([
    ...command,
    "--size",
    String(size),
    "--lookups",
    String(LOOKUPS),
    "--spreads",
    spreads,
  ]);
  const rounds = stdout
    .trim()
    .split("\n")
    .slice(2)
    .map((line) => line.split(" ").map(Number));
  return { times: rounds.map(([ms]) => (ms * 1e6) / LOOKUPS), sums: rounds.map(([, sum]) => sum) };
}

function lookups(runs: number): void {
  const commands = [
    [NODE, ARO, "vm", compiled(resolve(PROGRAMS, "lookup.aro"))],
    [NODE, resolve(PROGRAMS, "lookup.js")],
  ];
  const samples = Array.from({ length: runs }, () =>
    SIZES.map((size) => {
      const [aro, map] = commands.map((command) => measure(command, size));
      deepStrictEqual(aro.sums, map.sums);
      return [aro.times, map.times];
    }),
  );
  const results = ROUNDS.map((name, round) => {
    const [aro, map] = commands.map((_, runner) =>
      SIZES.map((_size, size) => median(samples.map((sample) => sample[size][runner][round]))),
    );
    return { name, aro, map };
  });
  const cells = ([small, large]: number[]): string[] => [
    `${small} ns`,
    `${large} ns`,
    `${(large / small).toFixed(2)}×`,
  ];
  printTable([
    [
      "lookup",
      "aro at 10,000",
      "at 1,000,000",
      "ratio",
      "JavaScript's Map at 10,000",
      "at 1,000,000",
      "ratio",
    ],
    ...results.map(({ name, aro, map }) => [name, ...cells(aro), ...cells(map)]),
  ]);
  console.log();
  for (const { name, aro } of results)
    printTarget(`${name}, 1,000,000 against 10,000`, aro[1] / aro[0], "≤", 2);
}

function memory(): void {
  const image = compiled(resolve(PROGRAMS, "events.aro"));
  const args = (count: number): string[] => [ARO, "vm", image, "--count", String(count)];
  strictEqual(timed([NODE, ...args(5000)]).stdout, `${3 * 5000 - 1000}\n`);
  // V8's heap takes the first few hundred thousand to reach its working size.
  const counts = [250_000, 1_000_000, 4_000_000];
  const peaks = counts.map((count) => peakMemory(args(count)));
  console.log();
  printTable([
    ["events", "peak memory"],
    ...counts.map((count, at) => [count.toLocaleString("en"), `${Math.round(peaks[at] / 1024)} MiB`]),
  ]);
  console.log();
  printTarget("peak memory at 4,000,000 events against 1,000,000", peaks[2] / peaks[1], "≤", 1.2);
}

export const suite: Suite = ({ runs }) => {
  lookups(runs);
  memory();
};
