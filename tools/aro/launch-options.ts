/** The options of the commands that run an application. */
import { type Command, InvalidArgumentError } from "commander";

const MAX_WORKERS = 256;

export function addLaunchOptions(command: Command): Command {
  return command
    .argument("[parameters...]", "any other --name value is for the application's <parameter>")
    .option("-e, --entry-point <name>", "start with this feature set instead of Application-Start")
    .option("--port <number>", "the HTTP server's port (or ARO_HTTP_PORT)")
    .option("--host <address>", "the address to listen on (or ARO_HOST)")
    .option("--data <file|url>", "keep repositories in SQLite, or at a postgres:// URL (or ARO_DATA)")
    .option("--workers <count>", "serve HTTP from this many processes", workerCount)
    .option("--record <file>", "write the events that are raised to a file")
    .option("--replay <file>", "raise a recording's events once the application has started")
    .option("--keep-alive", "make Keepalive wait for a signal even when output is piped")
    .option("--debug", "print values with their types")
    .allowUnknownOption();
}

function workerCount(written: string): number {
  if (/^[1-9]\d*$/.test(written) && Number(written) <= MAX_WORKERS) return Number(written);
  throw new InvalidArgumentError(`It must be a number from 1 to ${MAX_WORKERS}.`);
}
