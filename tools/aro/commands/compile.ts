import { writeFileSync } from "node:fs";
import { type Command, Option } from "commander";
import { writeImage } from "../../../src/vm/bytecode/image-writer.ts";
import { standardOutput } from "../../../src/vm/index.ts";
import { addUnlisted } from "../options.ts";
import { checkOutput, replaceFile } from "../replace-file.ts";
import { compileAndReport } from "../sources.ts";
import { describeStructure, structureOf } from "../structure.ts";
import { counted } from "../wording.ts";

export function define(command: Command): void {
  command
    .summary("write an application's image")
    .description(
      "Compile an application to one image, and print its structure. The same sources always give the same bytes.",
    )
    .argument("<path>", "the application's directory, or one .aro file")
    .option("-o, --output <file>", "where to write the image (default: <name>.aroc)")
    .option("--sign <file>", "sign the image with this private key from `aro keygen`")
    .addOption(
      new Option("-f, --format <format>", "how to print the structure")
        .choices(["report", "json"])
        .default("report"),
    )
    .addHelpText("after", "\nExample:\n  aro compile ./greeter -o greeter.aroc")
    .action(compile);
  addUnlisted(command, "-v, --verbose");
}

async function compile(
  path: string,
  options: { output?: string; sign?: string; format: "report" | "json" },
): Promise<void> {
  const { image, application } = await compileAndReport(path);
  if (!image) return;
  const output = options.output ?? `${application.name}.aroc`;
  checkOutput(output, application);
  let bytes = writeImage(image);
  if (options.sign !== undefined) {
    const { readKey, signImage } = await import("../trust/signature.ts");
    bytes = signImage(bytes, readKey(options.sign, "private"));
  }
  replaceFile(output, (draft) => writeFileSync(draft, bytes));
  const structure = structureOf(image);
  if (options.format === "json")
    standardOutput.write(`${JSON.stringify({ ...structure, output, bytes: bytes.length }, null, 2)}\n`);
  else
    standardOutput.write(
      `${describeStructure(structure)}Wrote ${output} (${counted(bytes.length, "byte")})\n`,
    );
}
