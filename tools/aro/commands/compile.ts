import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { type Command, Option } from "commander";
import { fileProblem } from "../../../src/compiler/project/files.ts";
import { writeImage } from "../../../src/vm/bytecode/image-file.ts";
import { standardOutput } from "../../../src/vm/index.ts";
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
    .addOption(
      new Option("-f, --format <format>", "how to print the structure")
        .choices(["report", "json"])
        .default("report"),
    )
    .addOption(new Option("-v, --verbose").hideHelp())
    .addHelpText("after", "\nExample:\n  aro compile ./greeter -o greeter.aroc")
    .action(compile);
}

async function compile(path: string, options: { output?: string; format: "report" | "json" }): Promise<void> {
  const { image, application } = await compileAndReport(path);
  if (!image) return;
  const output = options.output ?? `${application.name}.aroc`;
  if (/\.(?:aro|fdd)$/i.test(output))
    throw new Error(`${output} is the name of a source file; name the image *.aroc`);
  const bytes = writeImage(image);
  replaceFile(output, bytes);
  const structure = structureOf(image);
  if (options.format === "json")
    standardOutput.write(`${JSON.stringify({ ...structure, output, bytes: bytes.length }, null, 2)}\n`);
  else
    standardOutput.write(
      `${describeStructure(structure)}Wrote ${output} (${counted(bytes.length, "byte")})\n`,
    );
}

/** A server that reads the image meanwhile sees the old one or the new one, whole. */
function replaceFile(path: string, bytes: Uint8Array): void {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, bytes);
    renameSync(draft, path);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw new Error(`cannot write ${path}: ${fileProblem(error)}`, { cause: error });
  }
}
