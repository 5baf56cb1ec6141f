/** The options of the commands that run an application. */
import { type Command, InvalidArgumentError } from "commander";
import { nearest } from "../../src/vm/index.ts";

const MAX_WORKERS = 256;

export function addLaunchOptions(command: Command): Command {
  return addParameters(command)
    .option("-e, --entry-point <name>", "start with this feature set instead of Application-Start")
    .option("--port <number>", "the HTTP server's port (or ARO_HTTP_PORT)")
    .option("--host <address>", "the address to listen on (or ARO_HOST)")
    .option("--data <file|url>", "keep repositories in SQLite, or at a postgres:// URL (or ARO_DATA)")
    .option("--workers <count>", "serve HTTP from this many processes", workerCount)
    .option("--record <file>", "write the events that are raised to a file")
    .option("--replay <file>", "raise a recording's events once the application has started")
    .option("--keep-alive", "make Keepalive wait for a signal even when output is piped")
    .option("--debug", "print values with their types");
}

/** Lets the command line go on, after the path, with flags for the application. */
export function addParameters(command: Command): Command {
  // Commander would take the -v out of -vf, which is two of the application's flags.
  const parse = command.parseOptions.bind(command);
  command.parseOptions = (args) =>
    parse(
      args.flatMap((arg) =>
        /^-[a-z]{2,}$/.test(arg) ? Array.from(arg.slice(1), (letter) => `--${letter}=true`) : arg,
      ),
    );
  return command
    .argument("[parameters...]", "any other --name value is for the application's <parameter>")
    .allowUnknownOption()
    .hook("preAction", ({ args: [path], options }) => {
      if (!path?.startsWith("-")) return;
      const near = nearest(
        path.split("=")[0],
        options.flatMap(({ long }) => long ?? []),
      );
      const hint = near ? `did you mean ${near}?` : "the application's parameters go after its path";
      command.error(`error: unknown option ${path}; ${hint}`);
    });
}

function workerCount(written: string): number {
  if (/^[1-9]\d*$/.test(written) && Number(written) <= MAX_WORKERS) return Number(written);
  throw new InvalidArgumentError(`It must be a number from 1 to ${MAX_WORKERS}.`);
}
