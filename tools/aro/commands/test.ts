import { type Command, InvalidArgumentError } from "commander";
import { test } from "../../../src/stdlib/testing/index.ts";
import { standardOutput } from "../../../src/vm/index.ts";
import { addNoColour } from "../options.ts";
import { compileAndReport, explainFailure } from "../sources.ts";
import { TestReport } from "../testing/report.ts";
import { runTest } from "../testing/run.ts";
import { usesColour } from "../wording.ts";

const DEFAULT_TIMEOUT_SECONDS = 60;
const MAX_TIMEOUT_SECONDS = 86_400;

interface Options {
  readonly filter?: string;
  readonly timeout: number;
  readonly verbose?: boolean;
}

export function define(command: Command): void {
  command
    .summary("run an application's tests")
    .description("Run the feature sets whose activity ends in Test or Tests, each in a fresh application.")
    .argument("[path]", "the application's directory, or one .aro file", ".")
    .option("--filter <text>", "only the tests with this text in their name or activity")
    .option("--timeout <seconds>", "how long one test may take", parseSeconds, DEFAULT_TIMEOUT_SECONDS)
    .option("-v, --verbose", "show all of the compiler's warnings")
    .addHelpText("after", "\nExample:\n  aro test ./ferry --filter fare")
    .action(runTests);
  addNoColour(command);
}

function parseSeconds(written: string): number {
  const seconds = Number(written);
  if (seconds > 0 && seconds <= MAX_TIMEOUT_SECONDS) return seconds;
  throw new InvalidArgumentError(`It must be a number above 0, and at most ${MAX_TIMEOUT_SECONDS}.`);
}

async function runTests(path: string, { filter = "", timeout, verbose }: Options): Promise<void> {
  const { image, application, diagnostics } = await compileAndReport(path, { tests: true, quiet: !verbose });
  if (!image) return;
  const tests = image.featureSets.filter(({ trigger }) => trigger === test.name);
  if (tests.length === 0) throw new Error(`${path} has no tests; a test's header looks like ${test.example}`);
  const chosen = tests.filter(({ name, activity }) =>
    `${name}: ${activity}`.toLowerCase().includes(filter.toLowerCase()),
  );
  if (chosen.length === 0) throw new Error(`no test has "${filter}" in its name or activity`);

  const report = new TestReport(application, usesColour(process.stdout));
  standardOutput.write(report.heading());
  for (const featureSet of chosen)
    standardOutput.write(report.add(await runTest(image, featureSet, timeout)));
  standardOutput.write(report.totals());
  if (!report.allPassed) process.exitCode = 1;
  if (!verbose) await explainFailure(diagnostics);
}
