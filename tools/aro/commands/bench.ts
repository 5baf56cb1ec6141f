import { type Command, InvalidArgumentError } from "commander";
import { library } from "../../../src/stdlib/index.ts";
import {
  type Image,
  link,
  type Output,
  runApplication,
  type RuntimeOptions,
  standardOutput,
} from "../../../src/vm/index.ts";
import { loadImage } from "../image-files.ts";
import { addParameters } from "../launch-options.ts";
import { launchOptions } from "../launch.ts";
import { profile, type Share } from "../profile.ts";
import { compileAndReport } from "../sources.ts";
import { columns, counted, grouped } from "../wording.ts";

export function define(command: Command): void {
  command
    .summary("time an application, and its feature sets")
    .description(
      "Run an application repeatedly with its output discarded, then once more to see which feature sets take the time.",
    )
    .argument("<path>", "an application's directory, an .aro file or an image");
  addParameters(command)
    .option("-n, --runs <count>", "how many runs to time", parseRuns, 5)
    .option("--port <number>", "the HTTP server's port (or ARO_HTTP_PORT)")
    .addHelpText("after", "\nExample:\n  aro bench ./report --runs 10")
    .action(bench);
}

function parseRuns(written: string): number {
  if (!/^[1-9]\d{0,5}$/.test(written))
    throw new InvalidArgumentError("It must be a number from 1 to 999999.");
  return Number(written);
}

const silence: Output = {
  write() {},
  flush() {},
  writeError: (text) => standardOutput.writeError(text),
  isTerminal: false,
};
const ms = (time: number): string => `${time.toFixed(time < 10 ? 3 : 1)} ms`;

async function bench(
  path: string,
  _parameters: string[],
  { runs }: { runs: number },
  command: Command,
): Promise<void> {
  const image = path.endsWith(".aroc")
    ? loadImage(path).image
    : (await compileAndReport(path, { quiet: true })).image;
  if (!image) return;
  const given = launchOptions(image, command);
  const options = { ...given, flags: { ...given.flags, host: "127.0.0.1" }, output: silence };
  const times: number[] = [];
  while (times.length < runs) times.push((await runOnce(image, options, false)).time);
  times.sort((left, right) => left - right);
  standardOutput.write(
    `${counted(runs, "run")}: median ${ms(times[runs >> 1])}, fastest ${ms(times[0])}, slowest ${ms(times.at(-1)!)}\n\n`,
  );

  const { shares } = await runOnce(image, options, true);
  const total = shares.reduce((sum, share) => sum + share.ms, 0);
  const rows = shares.map((share) => [
    share.name,
    grouped(share.runs),
    ms(share.ms),
    `${Math.round((100 * share.ms) / total)}%`,
  ]);
  standardOutput.write(columns([["feature set", "runs", "own time", "share"], ...rows], ""));
}

async function runOnce(
  image: Image,
  options: RuntimeOptions,
  profiled: boolean,
): Promise<{ time: number; shares: Share[] }> {
  const runtime = await link(image, library, options);
  const shares = profiled ? profile(runtime) : [];
  // An application that serves would never end, so it is stopped as soon as it is ready.
  runtime.lifecycle.onReady(() => runtime.lifecycle.stop("the benchmark ended"));
  const started = performance.now();
  const { failed } = await runApplication(runtime);
  if (failed) throw new Error("the application failed, so it was not timed");
  return {
    time: performance.now() - started,
    shares: shares.filter((share) => share.runs > 0).sort((left, right) => right.ms - left.ms),
  };
}
