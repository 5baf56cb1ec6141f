/** Summing a column of large files: the time against hand-written Node on the same CSV library, and the memory. */
import { closeSync, openSync, rmSync, writeSync } from "node:fs";
import { join, resolve } from "node:path";
import {
  ARO,
  compiled,
  median,
  NODE,
  printTable,
  printTarget,
  ratio,
  ratioWithSpread,
  scratch,
  type Suite,
  timed,
} from "../measure.ts";

const PROGRAMS = resolve(import.meta.dirname, "../streaming");
const PEAK_MEMORY = resolve(import.meta.dirname, "../peak-memory.cjs");
const MB = 1e6;
const PORTS = ["Bergen", "Gdańsk", "Le Havre", "Málaga", "Tallinn"];

/** One row in ten has a cell in quotes. */
function rowOf(id: number, format: string): { line: string; kilos: number } {
  const crate = {
    id,
    port: PORTS[id % PORTS.length],
    code: String(id % 9973).padStart(5, "0"),
    kilos: (id * 7919) % 1000,
    price: ((id * 31) % 10_000) / 100,
    note: id % 10 === 0 ? "fragile, keep dry" : `lot ${id % 977} on deck`,
  };
  const cells = Object.values(crate).map((cell) => (String(cell).includes(",") ? `"${cell}"` : cell));
  return { line: `${format === "csv" ? cells.join() : JSON.stringify(crate)}\n`, kilos: crate.kilos };
}

/** Makes a file, lets `use` run programs on it whose answers are checked, and deletes it. */
function withFile<T>(
  format: string,
  size: number,
  use: (run: (args: string[]) => { ms: number; stderr: string }) => T,
): T {
  const path = join(scratch, `crates.${format}`);
  const file = openSync(path, "w");
  let total = 0;
  let written = format === "csv" ? writeSync(file, "id,port,code,kilos,price,note\n") : 0;
  for (let id = 0; written < size;) {
    const rows = Array.from({ length: 5000 }, () => rowOf(++id, format));
    for (const { kilos } of rows) total += kilos;
    written += writeSync(file, rows.map(({ line }) => line).join(""));
  }
  closeSync(file);
  try {
    return use((args) => {
      const result = timed([NODE, ...args, path]);
      if (Number(result.stdout) !== total)
        throw new Error(`${args.join(" ")} printed ${result.stdout}, not ${total}`);
      return result;
    });
  } finally {
    rmSync(path);
  }
}

export const suite: Suite = ({ runs }) => {
  const [read, stream] = ["read.aro", "stream.aro"].map((name) => [
    ARO,
    "vm",
    compiled(join(PROGRAMS, name)),
    "--file",
  ]);
  const races = [
    { name: "Read", ours: read, peer: [join(PROGRAMS, "read-csv.mjs")] },
    { name: "Stream", ours: stream, peer: [join(PROGRAMS, "stream-csv.mjs")] },
  ].map((race) => ({ ...race, times: [] as number[], peerTimes: [] as number[] }));
  withFile("csv", 100 * MB, (run) => {
    for (let round = 0; round < runs; round++) {
      for (const { ours, peer, times, peerTimes } of races) {
        times.push(run(ours).ms);
        peerTimes.push(run(peer).ms);
      }
    }
  });
  const seconds = (times: number[]): string => `${(median(times) / 1000).toFixed(2)} s`;
  printTable([
    ["summing 100 MB of CSV", "aro", "Node with csv-parse", "ratio"],
    ...races.map(({ name, times, peerTimes }) => [
      name,
      seconds(times),
      seconds(peerTimes),
      ratioWithSpread(times, peerTimes),
    ]),
  ]);

  const peak = (format: string, size: number): number =>
    withFile(
      format,
      size,
      (run) => Number(/peak (\d+)/.exec(run(["--require", PEAK_MEMORY, ...stream]).stderr)![1]) / 1024,
    );
  const peaks = ["csv", "jsonl"].map((format) => ({
    format,
    small: peak(format, 100 * MB),
    large: peak(format, 1000 * MB),
  }));
  console.log();
  printTable([
    ["peak memory of Stream", "100 MB", "1 GB"],
    ...peaks.map(({ format, small, large }) => [
      format,
      `${small.toFixed(0)} MiB`,
      `${large.toFixed(0)} MiB`,
    ]),
  ]);

  console.log();
  for (const { name, times, peerTimes } of races)
    printTarget(`${name} and sum against Node`, ratio(times, peerTimes), "≤", 1.5);
  for (const { format, small, large } of peaks)
    printTarget(`peak memory for ${format}, 1 GB against 100 MB`, large / small, "≤", 1.5);
};
