import type { Command } from "commander";
import { standardOutput } from "../../../src/vm/index.ts";
import { loadImage } from "../image-files.ts";
import { readStandardInput } from "../standard-input.ts";
import { worded } from "../system-errors.ts";

interface Options {
  readonly rollback?: boolean;
  readonly ssh: string;
  readonly remoteAro: string;
}

export function define(command: Command): void {
  command
    .summary("release an image to a server")
    .description(
      "Upload an image, verify it there, make it <directory>/current.aroc, and reload the servers that run that file.\n" +
        "If one of them refuses it, the release before it stays.",
    )
    .usage("[options] <image> <target>\n       aro ship --rollback <target>")
    .argument("[image]", "an .aroc file, or - for standard input")
    .argument("[target]", "[user@]host:directory, or a directory on this machine")
    .option("--rollback", "go back to the release before the current one")
    .option("--ssh <command>", "how to run ssh", "ssh")
    .option("--remote-aro <command>", "how to run aro on the far side", "aro")
    .addHelpText("after", "\nExample:\n  aro ship greeter.aroc deploy@web1:/srv/greeter")
    .action((_image, _target, options: Options) => {
      const { args } = command;
      if (args.length !== (options.rollback ? 1 : 2))
        command.error(
          `error: ${options.rollback ? "--rollback takes only the target" : "give an image and a target"}`,
        );
      return ship(options.rollback ? undefined : args[0], args.at(-1)!, options);
    });
}

async function ship(path: string | undefined, target: string, options: Options): Promise<void> {
  const { parseRemote, shipRemotely } = await import("../releases/remote.ts");
  const remote = parseRemote(target);
  const bytes =
    path === undefined ? undefined : path === "-" ? await readStandardInput() : loadImage(path).bytes;
  if (remote) return void (process.exitCode = shipRemotely(remote, bytes, options));
  const { install, rollBack } = await import("../releases/shipment.ts");
  // A connection that drops must not leave a release half made.
  process.on("SIGHUP", () => undefined);
  const report = await (bytes ? install(target, bytes) : rollBack(target)).catch((error: unknown) => {
    throw worded(error, `ship to ${target}`);
  });
  standardOutput.write(`${report}\n`);
}
