/** What `aro run` and `aro vm` share: running an image as this process's application. */
import { library } from "../../src/stdlib/index.ts";
import {
  type Ending,
  type FeatureSet,
  type Image,
  link,
  noFeatureSet,
  type Output,
  recordFrom,
  runApplication,
  type Runtime,
  type RuntimeOptions,
  type Tier,
  TIERS,
} from "../../src/vm/index.ts";
import { outputFromEnvironment } from "./log-format.ts";
import { findIdle, findUnread, parametersRead, parseParameters } from "./parameters.ts";
import { type ReleaseSource, Succession } from "./releases/succession.ts";
import { summary } from "./summary.ts";

const SIGNALS = { SIGINT: 2, SIGTERM: 15 };

/** A parsed command line: its options, and the application's path followed by its parameters. */
export interface Invocation {
  opts(): Record<string, unknown>;
  readonly args: readonly string[];
  /** The options that the command has, and its way to end in a usage error. Only parameters call for them. */
  readonly options?: readonly { readonly long?: string }[];
  error?(message: string): never;
}

export function tierFromEnvironment(): Tier {
  const tier = TIERS.find((known) => known === (process.env.ARO_TIER || "auto"));
  if (!tier) throw new Error(`ARO_TIER is "${process.env.ARO_TIER}"; it can be ${TIERS.join(", ")}`);
  return tier;
}

/** What the command line says about how to run. Throws if it has a misspelt option. */
export function launchOptions(image: Image, command: Invocation, sourceDirectory?: string): RuntimeOptions {
  const output = outputFromEnvironment();
  const given = parseParameters(command.args.slice(1));
  const options = command.options?.flatMap(({ long }) => long?.slice(2) ?? []) ?? [];
  const { errors, warnings } = findUnread(image, given, options);
  if (errors.length > 0) command.error?.(`error: ${errors[0]}`);
  for (const warning of [...warnings, ...findIdle(image, command.opts())])
    output.writeError(`warning: ${warning}\n`);

  const read = parametersRead(image);
  const written = Object.entries(command.opts());
  const shared = written
    .filter(([name]) => name === "port" || name === "host" || read.includes(name))
    .map(([name, value]) => `--${name}=${String(value)}`);
  const parameters = recordFrom([...parseParameters(shared).flags, ...given.flags]);
  // Programs written for the reference, which has neither flag, may have their own use for them.
  const own = ["data", "workers"].filter((name) => read.includes(name));
  const flags = Object.fromEntries(written.filter(([name]) => !own.includes(name)));
  return { tier: tierFromEnvironment(), output, parameters, flags, sourceDirectory };
}

/** Runs the image until it ends, and sets the exit code. With `releases`, SIGHUP swaps in the next image. */
export async function launch(
  image: Image,
  command: Invocation,
  sourceDirectory?: string,
  releases?: ReleaseSource,
): Promise<void> {
  const options = launchOptions(image, command, sourceDirectory);
  const { workers = 1 } = options.flags as { workers?: number };
  const cluster = workers > 1 ? await import("./workers.ts") : undefined;
  const exitCode = await cluster?.superviseWorkers(image, options, workers);
  if (exitCode !== undefined) return void (process.exitCode = exitCode);
  const succession = new Succession({
    link(next, predecessor) {
      cluster?.refuseSplitState(next, options, workers);
      return link(next, library, { ...options, predecessor });
    },
    run: runFromEntryPoint,
  });
  stopOnSignals(succession);
  const { runtime, ended } = await succession.run(image, releases);
  process.exitCode = conclude(runtime, await ended, outputFromEnvironment());
}

/** Runs a linked application, prints its closing summary, and gives the exit code. */
export async function runToEnd(runtime: Runtime, output: Output): Promise<number> {
  return conclude(runtime, await runFromEntryPoint(runtime), output);
}

async function runFromEntryPoint(runtime: Runtime): Promise<Ending> {
  try {
    return await runApplication(runtime, entryPoint(runtime, runtime.flags.entryPoint as string | undefined));
  } finally {
    // Where there is no such entry point, what was linked is still open.
    await runtime.lifecycle.runHooks("close", () => undefined);
  }
}

function conclude(
  { flags, lifecycle }: Runtime,
  { outcome, failed, interrupted }: Ending,
  output: Output,
): number {
  if (outcome && !failed && !flags.keepAlive) output.write(summary(outcome, flags.debug === true));
  if (failed) return 1;
  return interrupted ? exitCodeAfter(lifecycle.stopReason) : 0;
}

function entryPoint({ featureSets }: Runtime, name: string | undefined): FeatureSet | undefined {
  const found = featureSets.find((featureSet) => featureSet.name === name);
  if (name === undefined || found) return found;
  throw noFeatureSet(name, featureSets);
}

function exitCodeAfter(reason: string | undefined): number {
  if (reason === "SIGHUP") return 129;
  return reason === "SIGINT" || reason === "SIGTERM" ? 128 + SIGNALS[reason] : 0;
}

/** The first signal shuts down gracefully, and a second does not wait. */
function stopOnSignals(succession: Succession): void {
  let signalled = false;
  for (const signal of Object.keys(SIGNALS)) {
    process.on(signal, () => {
      // A worker may hear one signal twice: from the terminal, and from its supervisor.
      if (signalled && !process.connected) process.exit(exitCodeAfter(signal));
      signalled = true;
      succession.stop(signal);
    });
  }
}
