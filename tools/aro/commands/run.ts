import type { Command } from "commander";
import { addLaunchOptions, launch } from "../launch.ts";
import { compileAndReport } from "../sources.ts";

export function define(command: Command): void {
  command
    .summary("compile an application in memory and run it")
    .description("Compile an application in memory and run it.");
  addLaunchOptions(command.argument("<path>", "the application's directory, or one .aro file"))
    .option("-v, --verbose", "show the compiler's warnings too")
    .addHelpText("after", "\nExample:\n  aro run ./greeter --name Ada")
    .action(async (path: string, _parameters, { verbose }: { verbose?: boolean }) => {
      const { image, application } = await compileAndReport(path, { quiet: !verbose });
      if (image) await launch(image, command, application.directory);
    });
}
