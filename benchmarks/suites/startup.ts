/** Starting and compiling, against a Node process that does nothing. */
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import {
  ARO,
  compiled,
  median,
  NODE,
  peakMemory,
  printTable,
  printTarget,
  ratio,
  ratioWithSpread,
  scratch,
  type Suite,
  timed,
} from "../measure.ts";

const HELLO = resolve(import.meta.dirname, "../../examples/hello");

/** Feature sets of ten lines each, with loops, guards, records and interpolation. */
function sourceOf(lines: number): string {
  const featureSets = Array.from(
    { length: lines / 10 },
    (_, n) => `(Step${n}: Action takes <load>) {
    Extract the <weight> from the <input: load>.
    Create the <crate> with { id: ${n}, weight: <weight>, tags: ["dry", "lot ${n}"] }.
    Compute the <fee> from (<crate: weight> + ${n}) * 3 / 2.
    for each <tag> in <crate: tags> {
        Log "\${tag} costs \${fee}" to the <console> when <fee> > ${n} and <tag> is not "dry".
    }
    Update the <crate: fee> with <fee>.
    Return an <OK: status> with <crate>.
}\n`,
  );
  const path = join(scratch, `lines-${lines}.aro`);
  writeFileSync(
    path,
    `(Application-Start: Large) { Log "ready" to the <console>. }\n${featureSets.join("")}`,
  );
  return path;
}

export const suite: Suite = ({ runs }) => {
  const image = compiled(HELLO);
  const compile = (lines: number): string[] => [
    ARO,
    "compile",
    sourceOf(lines),
    "-o",
    join(scratch, "large.aroc"),
  ];
  const commands = [
    { name: "node -e 0", args: ["-e", "0"], prints: "", every: 1 },
    { name: "aro vm hello.aroc", args: [ARO, "vm", image], prints: "Hello, world!", every: 1 },
    { name: "aro run hello/", args: [ARO, "run", HELLO], prints: "Hello, world!", every: 1 },
    { name: "aro compile, 1,000 lines", args: compile(1000), prints: "Wrote", every: 10 },
    { name: "aro compile, 10,000 lines", args: compile(10_000), prints: "Wrote", every: 10 },
  ].map((command) => ({ ...command, times: [] as number[], baseline: [] as number[] }));
  for (let run = 0; run < 20 * runs; run++) {
    for (const { name, args, prints, every, times, baseline } of commands) {
      if (run % every !== 0) continue;
      const { ms, stdout } = timed([NODE, ...args]);
      if (!stdout.includes(prints)) throw new Error(`${name} printed ${stdout}`);
      times.push(ms);
      baseline.push(commands[0].times[run]);
    }
  }

  const [, vm, run, small, large] = commands;
  printTable([
    ["command", "time", "against node -e 0"],
    ...commands.map(({ name, times, baseline }) => [
      name,
      `${median(times).toFixed(1)} ms`,
      ratioWithSpread(times, baseline),
    ]),
  ]);
  console.log();
  printTarget("aro vm against node -e 0", ratio(vm.times, vm.baseline), "≤", 1.35);
  printTarget(
    "its peak memory against node -e 0",
    peakMemory([ARO, "vm", image]) / peakMemory(["-e", "0"]),
    "≤",
    1.3,
  );
  printTarget("aro run against node -e 0", ratio(run.times, run.baseline), "≤", 3);
  printTarget("compiling 10,000 lines against 1,000", ratio(large.times, small.times), "≤", 11);
  printTarget("compiling 10,000 lines against node -e 0", ratio(large.times, large.baseline), "≤", 30);
};
