import { existsSync } from "node:fs";
import { isAbsolute, relative } from "node:path";
import { type Command, Option } from "commander";
import { standardOutput } from "../../../src/vm/index.ts";
import { describePin, Installed, withDirectoryOption, withForceOption } from "../packages/installed.ts";

interface Options {
  directory: string;
  force?: boolean;
  ref?: string;
  branch?: string;
}

export function define(command: Command): void {
  command
    .summary("install a plugin from a git repository")
    .description(
      "Copy a plugin from a git repository into the application, and pin its commit in aro.lock. None of it is built or run.",
    )
    .argument("<git-url>", "a repository with a plugin.yaml at its top")
    .option("--ref <ref>", "the branch, tag or commit (default: the default branch)")
    .addOption(new Option("--branch <name>").conflicts("ref").hideHelp());
  withForceOption(withDirectoryOption(command))
    .addHelpText("after", "\nExample:\n  aro add https://example.com/tides.git --ref v1.2.0")
    .action(add);
}

async function add(url: string, options: Options): Promise<void> {
  const installed = new Installed(options);
  const git = existsSync(url) && !isAbsolute(url) ? relative(installed.directory, url) || "." : url;
  const { manifest, pin } = await installed.install({ git, ref: options.ref ?? options.branch });
  const { name, version, dependencies } = manifest;
  standardOutput.write(`Added ${describePin(name, version, pin)} to ${installed.folderOf(name)}\n`);
  const { sources } = await installed.find();
  for (const needed of dependencies)
    if (!sources.some((source) => source.name === needed.name))
      standardOutput.writeError(
        `warning: ${name} needs the plugin ${needed.name}: aro add ${needed.source}\n`,
      );
}
