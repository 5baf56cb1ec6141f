import type { Command } from "commander";
import { addLaunchOptions } from "../launch-options.ts";
import { launch } from "../launch.ts";
import { parametersRead } from "../parameters.ts";
import { compileAndReport, compileSources, explainFailure } from "../sources.ts";

export function define(command: Command): void {
  command
    .summary("compile an application in memory and run it")
    .description("Compile an application in memory and run it.");
  addLaunchOptions(command.argument("<path>", "the application's directory, or one .aro file"))
    .option("-v, --verbose", "show all of the compiler's warnings")
    .option("--watch", "restart when a file changes; after a compile error the old version keeps running")
    .addHelpText("after", "\nExample:\n  aro run ./greeter --name Ada")
    .action(async (path: string, _parameters, { verbose, watch }: { verbose?: boolean; watch?: boolean }) => {
      if (watch && !(await hasOwnWatch(path)))
        return (await import("../../watch/watch.ts")).watch(path, process.argv.slice(2));
      if (process.env.ARO_WATCHED) (await import("../../watch/watched.ts")).followWatcher();
      const { image, application, diagnostics } = await compileAndReport(path, { quiet: !verbose });
      if (!image) return;
      await launch(image, command, application.directory);
      if (!verbose) await explainFailure(diagnostics);
    });
}

/** A program written for the reference, which has no --watch, may have its own use for it. */
async function hasOwnWatch(path: string): Promise<boolean> {
  const { image } = await compileSources(path);
  return image !== undefined && parametersRead(image).includes("watch");
}
