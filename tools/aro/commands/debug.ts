import type { Command } from "commander";
import { standardOutput } from "../../../src/vm/index.ts";
import { addLaunchOptions } from "../launch-options.ts";
import { launchOptions, runToEnd } from "../launch.ts";
import { addUnlisted, repeated } from "../options.ts";

interface Options {
  dap?: boolean;
  breakpoint?: string[];
}

export function define(command: Command): void {
  command
    .summary("step through an application or an image")
    .description("Run an application under the debugger, at a prompt or for an editor.");
  addLaunchOptions(command.argument("[path]", "an application's directory, an .aro file or an image"))
    .option(
      "-b, --breakpoint <place>",
      'run to a line, file:line, feature set or verb, with an optional "if <condition>"; may be repeated',
      repeated,
    )
    .option("--dap", "speak the Debug Adapter Protocol on standard input and output")
    .addHelpText("after", '\nExample:\n  aro debug ./orders -b "orders.aro:12 if <total> > 100"')
    .action((path: string | undefined, _parameters, { dap, breakpoint = [] }: Options) => {
      if (dap) return serve(command.args);
      return converse(path ?? command.error("error: missing required argument 'path'"), breakpoint, command);
    });
  addUnlisted(command, "-v, --verbose");
  // It is known only so that the debugger can say why it is refused.
  command.options.find(({ long }) => long === "--workers")!.hideHelp();
}

async function converse(path: string, places: readonly string[], command: Command): Promise<void> {
  const { Debugger } = await import("../../debugger/debugger.ts");
  const { DebugPrompt } = await import("../../debugger/terminal.ts");
  const { loadTarget } = await import("../../debugger/target.ts");
  const { Rejection } = await import("../../prompt/input.ts");
  const { report } = await import("../sources.ts");
  try {
    const target = await loadTarget(path);
    const debug = await Debugger.attach(target.image, launchOptions(target.image, command, target.directory));
    await new DebugPrompt(debug, target).begin(places);
    process.exitCode = await runToEnd(debug.runtime, standardOutput);
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    report(error.diagnostics);
  }
}

async function serve(commandLine: readonly string[]): Promise<void> {
  const { Adapter } = await import("../../debugger/adapter.ts");
  const { takeStandardStreams } = await import("../../debugger/standard-streams.ts");
  const adapter = new Adapter(commandLine);
  const { input, output } = takeStandardStreams(adapter.output);
  adapter.start(input, output);
  await adapter.closed;
  await new Promise((flushed) => output.write("", flushed));
}
