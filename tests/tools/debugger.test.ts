import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { verify } from "../../src/vm/bytecode/verifier.ts";
import { type Image, runApplication } from "../../src/vm/index.ts";
import { atLine } from "../../tools/debugger/breakpoints.ts";
import { Debugger, type Motion, type Stop } from "../../tools/debugger/debugger.ts";
import { Inspection } from "../../tools/debugger/inspection.ts";
import { instrument } from "../../tools/debugger/instrument.ts";
import { literal } from "../../tools/prompt/literal.ts";
import { capturedOutput, imageAt, imageOf, launch, start } from "../support/application.ts";
import { programs } from "../support/random-programs.ts";

/** Runs an image under the debugger; `decide` says how to go on from each stop. */
async function debugged(
  image: Image,
  decide: (stop: Stop, debug: Debugger) => Motion,
  prepare = async (debug: Debugger) => debug.stopOnEntry(),
) {
  const { printed, output } = capturedOutput();
  const debug = await Debugger.attach(image, { output });
  debug.onStop = (stop) => debug.resume(decide(stop, debug));
  await prepare(debug);
  await runApplication(debug.runtime);
  return printed;
}

/** Each stop as its line and its variables. */
async function trace(source: string, motion: Motion = "step", optimise = false) {
  const stops: string[] = [];
  await debugged(await imageOf(source, { optimise }), ({ frame }) => {
    const variables = [...frame!.variables()].map(([name, value]) => `${name}=${literal(value)}`);
    stops.push([frame!.site.line, ...variables].join(" "));
    return motion;
  });
  return stops;
}

async function expectUnchanged(image: Image) {
  verify(instrument(image).image);
  const { stdout, stderr } = await (await launch(image, { tier: "interpreter" })).ended;
  let stops = 0;
  expect(await debugged(image, () => (++stops < 300 ? "step" : "continue"))).toEqual({ stdout, stderr });
}

describe.each([false, true])("stepping changes nothing that a program does (optimised: %s)", (optimise) => {
  const folder = join(import.meta.dirname, "../language/core");
  test.each(readdirSync(folder))("%s", async (name) =>
    expectUnchanged(await imageAt(join(folder, name), { optimise })),
  );

  test("random programs", () =>
    fc.assert(
      fc.asyncProperty(programs, async (source) => expectUnchanged(await imageOf(source, { optimise }))),
      { seed: 9, numRuns: 25 },
    ));

  test("handlers inside handlers keep their order", async () => {
    const handler = (name: string, event: string, body = "") =>
      `(${name}: ${event} Handler) { Log "${name} in" to the <console>. ${body} Log "${name} out" to the <console>. }`;
    const handlers = [
      handler("a", "Outer", "Emit a <Inner: event>."),
      handler("b", "Outer"),
      handler("c", "Inner"),
      handler("d", "Inner"),
    ];
    await expectUnchanged(
      await imageOf(start('Emit a <Outer: event>. Log "end" to the <console>.', handlers.join("\n")), {
        optimise,
      }),
    );
  });
});

test("a variable shows once it is bound, and only in its own round", async () => {
  const source = start(`for <i> from 0 to 2 {
      Create the <even> with "yes" when <i> == 0.
      Log <i> to the <console>.
    }
    for each <word> at <n> in ["a", "b"] {
      Log <word> to the <console>.
    }
    Log "end" to the <console>.`);
  expect(await trace(source)).toEqual([
    "2",
    "3 i=0",
    '4 i=0 even="yes"',
    "3 i=1",
    "4 i=1",
    "6",
    '7 word="a" n=0',
    '7 word="b" n=1',
    "9",
  ]);
});

test("a while loop stops at its condition in each round", async () => {
  const source = start("Create the <n> with 0.\nwhile <n> < 2 {\nUpdate the <n> with <n> + 1.\n}");
  expect(await trace(source)).toEqual(["2", "3 n=0", "4 n=0", "3 n=1", "4 n=1", "3 n=2"]);
});

test("next goes through a parallel loop's body, which sees the variables around it", async () => {
  const source = start(
    'Create the <unit> with "kg".\nparallel for each <n> in [1, 2] {\nLog <n> to the <console>.\n}',
  );
  expect(await trace(source, "next")).toEqual(["2", '3 unit="kg"', '4 unit="kg" n=1', '4 unit="kg" n=2']);
});

test("an optimised image shows its split records whole", async () => {
  const source = start(
    "Application.Add the <sum> with { a: 1, b: 2 }.\nLog <sum: value> to the <console>.",
    "(Add: Action) {\nReturn an <OK: status> with { value: <input: a> + <input: b> }.\n}",
  );
  expect(await trace(source, "step", true)).toEqual(["2", "6 input={ a: 1, b: 2 }", "3 sum={ value: 3 }"]);
});

test("next passes over a recursive call, and out returns to the caller's own run", async () => {
  const image = await imageOf(
    start(
      "Application.Down the <r> from 3.",
      `(Down: Action takes <n>) {
        Return an <OK: status> with 0 when <input: n> == 0.
        Application.Down the <r> from <input: n> - 1.
        Return an <OK: status> with <input: n>.
      }`,
    ),
    { optimise: false },
  );
  const motions: Motion[] = ["next", "out", "continue"];
  const seen: string[] = [];
  await debugged(
    image,
    ({ frame }) => {
      seen.push(`${frame!.site.line} ${literal(frame!.variables().get("input")!)} ${frame!.chain().length}`);
      return motions.shift()!;
    },
    async (debug) => void (await debug.addBreakpoint(atLine(image, "main.aro", 6), "<input: n> == 2")),
  );
  expect(seen).toEqual(["6 { n: 2 } 3", "7 { n: 2 } 3", "7 { n: 3 } 2"]);
});

test("a failure stops once, at the innermost statement, and then takes its course", async () => {
  const image = await imageOf(
    start(
      "Application.Share the <each> from 0.",
      "(Share: Action takes <n>) {\nSleep the <pause> for 1 ms.\nCompute the <part> from 6 / <input: n>.\n}",
    ),
    { optimise: false },
  );
  const stops: unknown[] = [];
  const { stderr } = await debugged(
    image,
    ({ reason, frame, failure }) => (stops.push([reason, frame!.site.line, failure!.reason]), "continue"),
    async () => {},
  );
  expect(stops).toEqual([["failure", 6, "division by zero"]]);
  expect(stderr).toContain("at main.aro:6:1, in Share\n  from main.aro:2:1, in Application-Start");
});

test.each([10_000, 10_001])("a client that asks for no pages gets 10,000 of %i elements", (length) => {
  const inspection = new Inspection();
  const { variablesReference } = inspection.describe(Array.from({ length }, (_, at) => at));
  expect(inspection.parts({ variablesReference })).toHaveLength(10_000);
  expect(inspection.parts({ variablesReference, start: length - 1, count: 5 })).toMatchObject([
    { name: "[0]" },
  ]);
});
