/** The `aro` process. Exit codes: 0 fine, 1 the program or its input failed, 2 wrong usage. */
import { errorReport, standardOutput } from "../../src/vm/index.ts";

async function main(args: string[]): Promise<void> {
  const [command, ...rest] = args;
  // With no option there is nothing to parse, and the parser is a fifth of what starting an image costs.
  if (command === "vm" && rest.length === 1 && !rest[0].startsWith("-") && !globalThis.embeddedAroImage)
    return (await import("./launch-image.ts")).launchImage({ opts: () => ({}), args: rest }, {});
  return (await import("./command-line.ts")).runCommandLine(args);
}

function fail(error: unknown): void {
  standardOutput.writeError(`${errorReport(error)}\n`);
  process.exitCode = 1;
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
