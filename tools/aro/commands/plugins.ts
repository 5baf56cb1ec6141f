import type { Command } from "commander";
import type { PluginSource } from "../../../src/stdlib/plugins/compile/source.ts";
import { standardOutput } from "../../../src/vm/index.ts";
import { addUnlisted } from "../options.ts";
import { describePin, Installed, withDirectoryOption, withForceOption } from "../packages/installed.ts";
import { LOCK_FILE } from "../packages/lock.ts";
import { columns } from "../wording.ts";

interface Options {
  directory: string;
  force?: boolean;
  ref?: string;
}

const LANGUAGES = {
  javascript: "JavaScript",
  c: "C/C++",
  rust: "Rust",
  swift: "Swift",
  python: "Python",
  library: "library",
};

export function define(command: Command): void {
  command
    .summary("list, update or restore an application's plugins")
    .description("List, update or restore an application's plugins. None of them is built or run.")
    .addHelpText("after", "\nExample:\n  aro plugins update tides");
  addUnlisted(withDirectoryOption(command.command("list", { isDefault: true })), "--verbose")
    .description("List the plugins and where they came from. This is the default.")
    .action(list);
  withForceOption(withDirectoryOption(command.command("update")))
    .description("Fetch the newest commit of each plugin's branch or tag, and pin it.")
    .argument("[name]", "only this plugin")
    .option("--ref <ref>", "move the named plugin to this branch, tag or commit")
    .action(update);
  withForceOption(withDirectoryOption(command.command("restore")))
    .description(`Install the commits that ${LOCK_FILE} pins.`)
    .action(restore);
}

async function list(options: Options): Promise<void> {
  const installed = new Installed(options);
  const { sources, problems } = await installed.find();
  const origin = (name: string, file: string): string => {
    const pin = installed.lock.get(name);
    if (!pin) return file;
    const state = installed.isPresent(name) ? (installed.isUnchanged(name) ? "" : ", changed") : ", missing";
    return `${pin.git} (${pin.ref ? `${pin.ref}, ` : ""}${pin.commit.slice(0, 7)}${state})`;
  };
  const missing = [...installed.lock.keys()].filter((name) => !installed.isPresent(name));
  const rows = [
    ...sources.map((source) => [
      source.name,
      source.version || "-",
      languagesOf(source),
      origin(source.name, source.file),
    ]),
    ...missing.map((name) => [name, "-", "-", origin(name, "")]),
  ];
  standardOutput.write(
    rows.length > 0 ? columns([["Name", "Version", "Language", "From"], ...rows], "") : "No plugins\n",
  );
  if (missing.length > 0) standardOutput.write("`aro plugins restore` installs what is missing\n");
  for (const problem of problems) standardOutput.writeError(`error: ${problem}\n`);
  if (problems.length > 0) process.exitCode = 1;
}

function languagesOf({ code, aroFiles }: PluginSource): string {
  return [code && LANGUAGES[code.language], aroFiles.length > 0 && "ARO"].filter(Boolean).join(", ");
}

async function update(only: string | undefined, options: Options, command: Command): Promise<void> {
  if (options.ref !== undefined && only === undefined)
    command.error("error: --ref needs the name of a plugin");
  const installed = new Installed(options);
  if (only !== undefined && !installed.lock.has(only)) throw new Error(`${LOCK_FILE} has no plugin ${only}`);
  if (installed.lock.size === 0) standardOutput.write("No plugin was installed by `aro add`\n");
  for (const [name, { git, ref, commit }] of installed.lock) {
    if (only !== undefined && name !== only) continue;
    const { manifest, pin } = await installed.install({ name, git, ref: options.ref ?? ref });
    standardOutput.write(
      `${pin.commit === commit ? "Kept" : "Updated"} ${describePin(name, manifest.version, pin)}\n`,
    );
  }
}

async function restore(options: Options): Promise<void> {
  const installed = new Installed(options);
  const wanted = [...installed.lock].filter(([name]) => !installed.isUnchanged(name));
  if (wanted.length === 0) standardOutput.write("Nothing to restore\n");
  for (const [name, locked] of wanted) {
    const { manifest, pin } = await installed.install({ ...locked, name });
    standardOutput.write(`Restored ${describePin(name, manifest.version, pin)}\n`);
  }
}
