/** An executable's command line: that of `aro vm`, without the image. */
import { basename } from "node:path";
import type { Command } from "commander";
import { readImage } from "../../../src/vm/bytecode/image-file.ts";
import { addLaunchOptions } from "../launch-options.ts";
import { launch } from "../launch.ts";
import { parametersRead } from "../parameters.ts";

export async function runEmbedded(program: Command, bytes: Buffer, args: readonly string[]): Promise<void> {
  const image = readImage(bytes);
  const flags = new Set(parametersRead(image).flatMap((name) => name ?? []));
  const own = [...flags].sort().map((name) => (name.length > 1 ? "--" : "-") + name);
  program
    .name(basename(process.execPath))
    .description(
      `Run ${image.name}, an ARO application.${own.length > 0 ? ` It reads ${own.join(", ")}.` : ""}`,
    )
    .usage("[options] [parameters...]")
    .argument("<executable>")
    .configureHelp({ visibleArguments: (command) => command.registeredArguments.slice(1) });
  addLaunchOptions(program).action(() => launch(image, program));
  await program.parseAsync([process.execPath, ...args], { from: "user" });
}
