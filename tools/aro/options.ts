/** Kinds of option that several commands have. */
import { type Command, Option } from "commander";

/** Gathers the values of an option that may be repeated. */
export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** Flags that scripts and editors written for the reference implementation pass. The help leaves them out. */
export function addUnlisted(command: Command, ...flags: string[]): Command {
  for (const flag of flags) command.addOption(new Option(flag).hideHelp());
  return command;
}

/** The reference's `--no-color`, which does what NO_COLOR does. */
export function addNoColour(command: Command): Command {
  return addUnlisted(command, "--no-color").on("option:no-color", () => {
    process.env.NO_COLOR = "1";
    delete process.env.FORCE_COLOR;
  });
}
