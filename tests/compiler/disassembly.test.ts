import { expect, test } from "vitest";
import { disassemble } from "../../src/vm/bytecode/disassembler.ts";
import { imageOf, start } from "../support/application.ts";

const PROGRAMS = {
  "constants are folded and dead code is dropped": start(`Create the <rate> with 3 * 4.
Log "rate \${rate}: " ++ (<rate> + 1) to the <console>.
Log "never" to the <console> when <rate> < 10.
Return an <OK: status> for the <application>.
Log "unreachable" to the <console>.`),
  "a fault is left for run time": start("Log 1 / 0 to the <console>."),
  "a guard jumps on its comparisons": start(`Extract the <n> from the <parameter: n>.
Log "in range" to the <console> when <n> > 1 and <n> <= 9 or <n> == 42.`),
  "loops reuse registers": start(`for <i> from 0 to 3 { Log <i> * 2 to the <console>. }
for each <word> in ["a", "b"] { Log <word> to the <console>. }`),
  "a call builds no records": start(
    "Application.Area the <area> with { width: 2, height: 3 }.\nLog <area: size> to the <console>.",
    "(Area: Action) {\nExtract the <width> from the <input: width>.\nReturn an <OK: status> with { size: <width> * <input: height> }.\n}",
  ),
  "a list grows in place by way of another name": start(`Create the <seen> with [].
while <seen: length> < 3 { Merge the <more: seen> with [1]. Set the <seen> to <more>. }`),
  "a record that a loop changes stays in registers": start(`Create the <pair> with { low: 0, high: 1 }.
while <pair: high> < 90 {
Create the <pair> with { low: <pair: high>, high: <pair: low> + <pair: high> }.
Update the <pair: low> with <pair: low> + 1.
}
Log <pair> to the <console>.`),
  "looking into a list does not stop it growing in place": start(
    `Create the <seen> with [1].
while <seen: length> < 3 {
Extract the <newest: last> from the <seen>.
for each <one> in <seen> { break. }
Application.Size the <size> from <seen>.
Merge the <seen> with [<newest>].
}`,
    "(Size: Action takes <items>) { Return an <OK: status> with <input: items.length>. }",
  ),
  "a list grows in place": start(`Create the <seen> with [].
while <seen: length> < 3 { Merge the <seen> with [1]. }
Publish as <all> <seen>.`),
};

test.each(Object.entries(PROGRAMS))("%s", async (_name, source) => {
  expect(`\n${disassemble(await imageOf(source))}\n`).toMatchSnapshot();
});
