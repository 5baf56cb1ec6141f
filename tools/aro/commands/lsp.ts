import { type Command, Option } from "commander";

export function define(command: Command): void {
  command
    .summary("serve an editor over the Language Server Protocol")
    .description(
      "Speak the Language Server Protocol on standard input and output. It runs nothing of the applications that it reads.",
    )
    // Editors add these by themselves.
    .addOption(new Option("--stdio").hideHelp())
    .addOption(new Option("--clientProcessId <pid>").hideHelp())
    .action(async () => {
      (await import("../../language-server/server.ts")).serve();
      await new Promise(() => {});
    });
}
