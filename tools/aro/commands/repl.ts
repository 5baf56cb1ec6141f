import type { Command } from "commander";
import { tierFromEnvironment } from "../launch.ts";
import { addNoColour } from "../options.ts";

interface Options {
  load?: string;
  history?: string;
}

export function define(command: Command): void {
  addNoColour(command)
    .summary("try statements, expressions and feature sets at a prompt")
    .description("Try statements, expressions and feature sets at a prompt. What they bind and define lasts.")
    .argument(
      "[path]",
      "an application whose feature sets and files are at hand; its Application-Start does not run",
    )
    .option("-l, --load <file>", "run this file first")
    .option(
      "--history <file>",
      "where to keep the history (default: aro/history under $XDG_STATE_HOME or ~/.local/state)",
    )
    .addHelpText("after", "\nExample:\n  aro repl ./orders")
    .action(async (application: string | undefined, { load, history }: Options) => {
      const { Repl } = await import("../../repl/repl.ts");
      const { defaultHistoryFile } = await import("../../repl/history.ts");
      const options = {
        application,
        load,
        history: history ?? defaultHistoryFile(),
        tier: tierFromEnvironment(),
      };
      process.exitCode = await new Repl(options).run();
    });
}
