import type { Command } from "commander";
import { addUnlisted } from "../options.ts";

export function define(command: Command): void {
  addUnlisted(command, "--stdio", "--clientProcessId <pid>", "--debug")
    .summary("serve an editor over the Language Server Protocol")
    .description(
      "Speak the Language Server Protocol on standard input and output. It runs nothing of the applications that it reads.",
    )
    .action(async () => {
      (await import("../../language-server/server.ts")).serve();
      await new Promise(() => {});
    });
}
