import type { Command } from "commander";
import { loadImage } from "../image-files.ts";
import { addLaunchOptions, launch } from "../launch.ts";

export function define(command: Command): void {
  command.summary("run an image").description("Verify an image and run it. It needs none of its sources.");
  addLaunchOptions(command.argument("<image>", "an .aroc file from `aro compile`"))
    .addHelpText("after", "\nExample:\n  aro vm greeter.aroc --name Ada")
    .action((path: string) => launch(loadImage(path).image, command));
}
