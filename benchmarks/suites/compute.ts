/** Each folder of workloads/ holds one job in ARO, JavaScript, Lua and Python. All must print the same answer. */
import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import {
  ARO,
  compiled,
  geometricMean,
  isInstalled,
  median,
  NODE,
  printTable,
  printTarget,
  ratio,
  ratioWithSpread,
  type Suite,
  timed,
} from "../measure.ts";

const WORKLOADS = resolve(import.meta.dirname, "../workloads");

/** The interpreter itself: a version manager's shim would add its own start-up to CPython's times. */
const PYTHON = isInstalled("python3")
  ? timed(["python3", "-c", "import sys; print(sys.executable)"]).stdout.trim()
  : "python3";

const RUNNERS = [
  { name: "JavaScript", program: NODE, file: "main.js" },
  { name: "aro", program: NODE, tier: "auto" },
  { name: "aro interpreter", program: NODE, tier: "interpreter" },
  { name: "LuaJIT", program: "luajit", file: "main.lua" },
  { name: "Lua 5.4", program: "lua5.4", file: "main.lua", preferred: "main.5.4.lua" },
  { name: "CPython", program: PYTHON, file: "main.py" },
];

export const suite: Suite = ({ runs, workloads }) => {
  const runners = RUNNERS.filter(({ program }) => isInstalled(program));
  for (const absent of RUNNERS)
    if (!runners.includes(absent))
      console.log(`${absent.name} is skipped: ${absent.program} is not installed.`);

  const results = (workloads.length > 0 ? workloads : readdirSync(WORKLOADS)).map((workload) => {
    const folder = join(WORKLOADS, workload);
    const image = compiled(folder);
    const times = new Map(runners.map(({ name }) => [name, [] as number[]]));
    let answer: string | undefined;
    for (let run = 0; run < runs; run++) {
      for (const { name, program, file: usual, preferred, tier } of runners) {
        // Lua 5.4 has integer division, which LuaJIT cannot parse.
        const file = preferred && existsSync(join(folder, preferred)) ? preferred : usual;
        const { ms, stdout } = timed([program, ...(file ? [join(folder, file)] : [ARO, "vm", image])], {
          ARO_TIER: tier,
        });
        answer ??= stdout;
        if (stdout !== answer)
          throw new Error(`${workload}: ${name} printed ${stdout.trim()}, and JavaScript ${answer.trim()}`);
        times.get(name)!.push(ms);
      }
    }
    return { workload, times };
  });

  const ratios = (name: string, peer: string): number[] =>
    results.map(({ times }) => ratio(times.get(name)!, times.get(peer)!));
  const others = runners.slice(1).map(({ name }) => name);
  printTable([
    ["workload", "JavaScript", ...others],
    ...results.map(({ workload, times }) => {
      const baseline = times.get("JavaScript")!;
      return [
        workload,
        `${Math.round(median(baseline))} ms`,
        ...others.map((name) => ratioWithSpread(times.get(name)!, baseline)),
      ];
    }),
    [
      "geometric mean",
      "",
      ...others.map((name) => `${geometricMean(ratios(name, "JavaScript")).toFixed(2)}×`),
    ],
  ]);
  console.log();
  printTarget("time against JavaScript", geometricMean(ratios("aro", "JavaScript")), "≤", 1.5);
  printTarget("worst workload against JavaScript", Math.max(...ratios("aro", "JavaScript")), "≤", 3);
  for (const peer of ["Lua 5.4", "CPython"].filter((name) => others.includes(name))) {
    printTarget(`speed against ${peer}`, geometricMean(ratios(peer, "aro")), "≥", 2);
  }
  if (others.includes("Lua 5.4"))
    printTarget(
      "interpreter's time against Lua 5.4",
      geometricMean(ratios("aro interpreter", "Lua 5.4")),
      "≤",
      2,
    );
};
