/** An executable's command line: that of `aro vm`, without the image. */
import { basename } from "node:path";
import type { Command } from "commander";
import { readImage } from "../../../src/vm/bytecode/image-file.ts";
import { addLaunchOptions } from "../launch-options.ts";
import { launch } from "../launch.ts";

export async function runEmbedded(program: Command, bytes: Buffer, args: readonly string[]): Promise<void> {
  const image = readImage(bytes);
  program
    .name(basename(process.execPath))
    .description(`Run ${image.name}, an ARO application.`)
    .usage("[options] [parameters...]")
    .argument("<executable>")
    .configureHelp({ visibleArguments: (command) => command.registeredArguments.slice(1) });
  addLaunchOptions(program).action(() => launch(image, program));
  await program.parseAsync([process.execPath, ...args], { from: "user" });
}
