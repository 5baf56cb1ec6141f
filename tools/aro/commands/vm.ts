import { type Command, InvalidArgumentError } from "commander";
import { CAPABILITIES, type Capability } from "../../../src/vm/index.ts";
import { addLaunchOptions } from "../launch-options.ts";
import { launchImage } from "../launch-image.ts";
import { repeated } from "../options.ts";
import type { Policy } from "../trust/admission.ts";

export function define(command: Command): void {
  command
    .summary("run an image")
    .description(
      "Verify an image and run it. It needs none of its sources. SIGHUP swaps in the image that is then at its path.",
    );
  addLaunchOptions(command.argument("<image>", "an .aroc file from `aro compile`"))
    .option("--trust <file>", "run only an image signed by this public key; may be repeated", repeated)
    .option(
      "--allow <capabilities>",
      `refuse an image that needs more: none, or some of ${CAPABILITIES.join(",")}. A command or a plugin can do anything`,
      parseCapabilities,
    )
    .addHelpText("after", "\nExample:\n  aro vm greeter.aroc --name Ada")
    .action((_path, _parameters, policy: Policy) => launchImage(command, policy));
}

/** Reads one `--allow`. */
function parseCapabilities(written: string, earlier: readonly Capability[] = []): Capability[] {
  const words = written === "none" ? [] : written.split(",");
  const named = words.map((word) => {
    const capability = CAPABILITIES.find((known) => known === word.trim());
    if (capability) return capability;
    throw new InvalidArgumentError(`It must be none, or some of ${CAPABILITIES.join(",")}.`);
  });
  return [...earlier, ...named];
}
