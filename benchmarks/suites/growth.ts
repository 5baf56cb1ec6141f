/** Whether ordinary ways to write a program take linear time: each runs at a size, and at ten times that. */
import { strictEqual } from "node:assert";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  ARO,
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

interface Habit {
  readonly name: string;
  readonly size: number;
  /** A program that prints `size`. */
  readonly source: (size: number) => string;
}

/** Repeats `step` with <n> from 0, then prints the length of <built>. */
function loop(size: number, initial: string, step: string, after = ""): string {
  return `(Application-Start: Growth) {
    Create the <built> with ${initial}.
    Create the <n> with 0.
    while <n> < ${size} {
        ${step}
        Compute the <n> from <n> + 1.
    }
    ${after}
    Compute the <size: length> from <built>.
    Log <size> to the <console>.
}\n`;
}

const HABITS: readonly Habit[] = [
  {
    name: "a text built with ++",
    size: 200_000,
    source: (size) => loop(size, '""', 'Compute the <built> from <built> ++ "${n % 10}".'),
  },
  {
    name: "a list built with Merge",
    size: 200_000,
    source: (size) => loop(size, "[]", "Merge the <built> with [<n>]."),
  },
  {
    name: "a record built key by key",
    size: 50_000,
    source: (size) => loop(size, "{}", 'Update the <built: "key-${n}"> with <n>.'),
  },
  {
    name: "Store with an observer",
    size: 50_000,
    source: (size) =>
      loop(
        size,
        "[]",
        "Store { id: <n> } into the <part-repository>.",
        "Retrieve the <audits> from the <audit-repository>. Merge the <built> with <audits>.",
      ) +
      "(Audit: part-repository Observer) { Store { id: <event: entityId> } into the <audit-repository>. }",
  },
  {
    name: "statements in one feature set, compiled and run",
    size: 500,
    source: (size) => `(Application-Start: Growth) {
    Extract the <v0> from the <parameter: from> default 0.
    ${Array.from({ length: size }, (_, n) => `Compute the <v${n + 1}> from <v${n}> + 1.`).join("\n")}
    Log <v${size}> to the <console>.
}`,
  },
];

function time({ source }: Habit, size: number): number {
  const path = join(scratch, "growth.aro");
  writeFileSync(path, source(size));
  const { ms, stdout } = timed([NODE, ARO, "run", path]);
  strictEqual(stdout, `${size}\n`);
  return ms;
}

export const suite: Suite = ({ runs }) => {
  const results = HABITS.map((habit) => {
    const pairs = Array.from({ length: runs }, () => [time(habit, habit.size), time(habit, 10 * habit.size)]);
    return { ...habit, small: pairs.map(([ms]) => ms), large: pairs.map(([, ms]) => ms) };
  });
  printTable([
    ["aro run", "size", "time", "at 10× the size", "ratio"],
    ...results.map(({ name, size, small, large }) => [
      name,
      size.toLocaleString("en"),
      ...[small, large].map((times) => `${Math.round(median(times))} ms`),
      ratioWithSpread(large, small),
    ]),
  ]);
  console.log();
  for (const { name, small, large } of results) printTarget(name, ratio(large, small), "≤", 11);
};
