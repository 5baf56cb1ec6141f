import type { Command } from "commander";
import { CAPABILITIES } from "../../../src/vm/index.ts";
import { addLaunchOptions, launch } from "../launch.ts";
import { admit, parseCapabilities, type Policy } from "../trust/admission.ts";

export function define(command: Command): void {
  command
    .summary("run an image")
    .description(
      "Verify an image and run it. It needs none of its sources. SIGHUP swaps in the image that is then at its path.",
    );
  addLaunchOptions(command.argument("<image>", "an .aroc file from `aro compile`"))
    .option(
      "--trust <file>",
      "run only an image signed by this public key; may be repeated",
      (file, earlier: string[] | undefined) => [...(earlier ?? []), file],
    )
    .option(
      "--allow <capabilities>",
      `refuse an image that needs more: none, or some of ${CAPABILITIES.join(",")}. A command or a plugin can do anything`,
      parseCapabilities,
    )
    .addHelpText("after", "\nExample:\n  aro vm greeter.aroc --name Ada")
    .action(async (path: string, _parameters, policy: Policy) => {
      const releases = { path, read: () => admit(path, policy) };
      await launch((await releases.read()).image, command, undefined, releases);
    });
}
