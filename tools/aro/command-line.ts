/** Reads the command line, and runs the command that it names. */
import { existsSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { standardOutput } from "../../src/vm/index.ts";
import { COMMANDS } from "./commands/index.ts";

declare const ARO_VERSION: string;

const EXIT_USAGE = 2;

export async function runCommandLine(args: string[]): Promise<void> {
  try {
    await dispatch(args);
  } catch (error) {
    if (!(error instanceof CommanderError)) throw (await import("./system-errors.ts")).worded(error);
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_USAGE;
  }
}

async function dispatch(args: string[]): Promise<void> {
  const program = new Command("aro")
    .description("Compile and run ARO, the Action-Result-Object language.")
    .enablePositionalOptions()
    .showHelpAfterError("(add --help for usage)")
    .configureOutput({
      writeOut: (text) => standardOutput.write(text),
      writeErr: (text) => standardOutput.writeError(text),
    })
    .exitOverride();
  // An executable is its application and nothing else, so this comes before any other reading of the input.
  if (globalThis.embeddedAroImage)
    return (await import("./executable/command.ts")).runEmbedded(program, globalThis.embeddedAroImage, args);
  if (args.length === 0 && !process.stdin.isTTY && (await (await import("../repl/piped.ts")).runPiped()))
    return;
  program.version(ARO_VERSION);
  const words = withDefaultCommand(args);
  if (words[0] === "--version") return standardOutput.write(`${ARO_VERSION}\n`);
  // Loading only the command that was asked for keeps start-up short.
  const names = Object.hasOwn(COMMANDS, words[0] ?? "") ? [words[0]] : Object.keys(COMMANDS);
  for (const name of names) (await COMMANDS[name]()).define(program.command(name));
  await program.parseAsync(words, { from: "user" });
}

/** `aro ./app` means `aro run ./app`, and `aro app.aroc` means `aro vm app.aroc`. */
function withDefaultCommand(args: string[]): string[] {
  const [first = ""] = args;
  if (Object.hasOwn(COMMANDS, first) || first.startsWith("-")) return args;
  if (!/[./]/.test(first) && !existsSync(first)) return args;
  return [first.endsWith(".aroc") ? "vm" : "run", ...args];
}
