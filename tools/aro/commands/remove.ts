import type { Command } from "commander";
import { nearest, standardOutput } from "../../../src/vm/index.ts";
import { Installed, withDirectoryOption, withForceOption } from "../packages/installed.ts";

export function define(command: Command): void {
  command
    .summary("remove a plugin")
    .description("Delete a plugin's files, and its entry in aro.lock.")
    .argument("<name>", "as `aro plugins` lists it");
  withForceOption(withDirectoryOption(command))
    .addHelpText("after", "\nExample:\n  aro remove tides")
    .action(remove);
}

async function remove(name: string, options: { directory: string; force?: boolean }): Promise<void> {
  const installed = new Installed(options);
  const { sources } = await installed.find();
  const source = sources.find((plugin) => plugin.name === name);
  if (!source && !installed.lock.has(name)) {
    const near = nearest(name, [...sources.map((plugin) => plugin.name), ...installed.lock.keys()]);
    throw new Error(`there is no plugin ${name}${near ? `; did you mean ${near}?` : ""}`);
  }
  const dependent = sources.find(({ dependencies }) => dependencies.some((needed) => needed.name === name));
  if (dependent && !options.force)
    throw new Error(`the plugin ${dependent.name} needs ${name}; remove that first, or add --force`);
  // A single file's folder is the one that all plugins share.
  const path = source
    ? source.folder.includes("/")
      ? source.folder
      : source.file
    : installed.folderOf(name);
  installed.remove(name, path);
  standardOutput.write(`Removed ${path}\n`);
}
