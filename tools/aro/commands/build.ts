import { statSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import type { Command } from "commander";
import { library } from "../../../src/stdlib/index.ts";
import { writeImage } from "../../../src/vm/bytecode/image-writer.ts";
import { resolveImports, standardOutput } from "../../../src/vm/index.ts";
import { addUnlisted } from "../options.ts";
import { checkOutput, replaceFile } from "../replace-file.ts";
import { compileAndReport } from "../sources.ts";
import { describeStructure, structureOf } from "../structure.ts";

interface Options {
  readonly output?: string;
  readonly strip?: boolean;
  readonly size?: boolean;
  readonly keepIntermediate?: boolean;
  readonly verbose?: boolean;
}

export function define(command: Command): void {
  command
    .summary("write a standalone executable")
    .description(
      "Write one executable that holds the application and the VM. It runs on this kind of system, without Node or the sources.",
    )
    .argument("<path>", "the application's directory, or one .aro file")
    .option("-o, --output <file>", "where to write it (default: <directory>/<name>)")
    .option("--strip", "make it smaller, with the system's strip command")
    .option("--keep-intermediate", "write the image beside it too")
    .option("-v, --verbose", "print the application's structure")
    .addHelpText("after", "\nExample:\n  aro build ./greeter && ./greeter/greeter --name Ada")
    .action(build);
  // `--size` means `--strip`, and the others ask for what every build is.
  addUnlisted(command, "--size", "--optimize", "--release", "--static");
}

async function build(path: string, options: Options): Promise<void> {
  const { image, application } = await compileAndReport(path);
  if (!image) return;
  const name = application.name + (process.platform === "win32" ? ".exe" : "");
  const output = options.output ?? relative(".", join(application.directory, name));
  checkOutput(output, application);

  const [{ assemble, isInstalled }, { nativePackagesOf }] = await Promise.all([
    import("../executable/assemble.ts"),
    import("../executable/packages.ts"),
  ]);
  const { domains } = await resolveImports(image, library);
  const wanted = nativePackagesOf(domains.map((domain) => domain.name));
  const packages = wanted.filter(isInstalled);
  for (const absent of wanted.filter((candidate) => !packages.includes(candidate)))
    standardOutput.writeError(
      `warning: ${absent} is not installed, so the executable cannot do what needs it\n`,
    );

  const bytes = writeImage(image);
  const strip = options.strip === true || options.size === true;
  replaceFile(output, (draft) => assemble(draft, { image: bytes, packages, strip }));
  if (options.keepIntermediate) replaceFile(`${output}.aroc`, (draft) => writeFileSync(draft, bytes));
  if (options.verbose) standardOutput.write(describeStructure(structureOf(image)));
  const size = `${Math.round(statSync(output).size / 2 ** 20)} MiB`;
  standardOutput.write(`Wrote ${output} (${[size, ...packages.map((part) => `with ${part}`)].join(", ")})\n`);
}
