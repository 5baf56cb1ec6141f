/** The `aro` command. Exit codes: 0 fine, 1 the program or its input failed, 2 wrong usage. */
import { existsSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { errorReport, standardOutput } from "../../src/vm/index.ts";
import { COMMANDS } from "./commands/index.ts";

declare const ARO_VERSION: string;

const EXIT_USAGE = 2;

async function main(args: string[]): Promise<void> {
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
  // Loading only the command that was asked for keeps start-up short.
  const names = Object.hasOwn(COMMANDS, args[0] ?? "") ? [args[0]] : Object.keys(COMMANDS);
  for (const name of names) (await COMMANDS[name]()).define(program.command(name));
  await program.parseAsync(withDefaultCommand(args), { from: "user" });
}

/** `aro ./app` means `aro run ./app`, and `aro app.aroc` means `aro vm app.aroc`. */
function withDefaultCommand(args: string[]): string[] {
  const [first = ""] = args;
  if (Object.hasOwn(COMMANDS, first) || first.startsWith("-") || !existsSync(first)) return args;
  return [first.endsWith(".aroc") ? "vm" : "run", ...args];
}

function fail(error: unknown): void {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_USAGE;
  else {
    standardOutput.writeError(`${errorReport(error)}\n`);
    process.exitCode = 1;
  }
}

function exit(): never {
  standardOutput.flush();
  process.exit();
}

process.on("uncaughtException", (error) => {
  fail(error);
  exit();
});
void main(process.argv.slice(2)).catch(fail).then(exit);
