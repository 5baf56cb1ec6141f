import type { Command } from "commander";
import { library } from "../../../src/stdlib/index.ts";
import { disassemble } from "../../../src/vm/bytecode/disassembler.ts";
import { decode } from "../../../src/vm/bytecode/instruction.ts";
import { resolveImports, standardOutput } from "../../../src/vm/index.ts";
import { loadImage } from "../image-files.ts";
import { describeStructure, structureOf } from "../structure.ts";
import { columns, counted } from "../wording.ts";

export function define(command: Command): void {
  command
    .summary("show what an image holds and what it can do")
    .description("Verify an image, and show what it holds and what it can do. Nothing in it is run.")
    .argument("<image>", "an .aroc file")
    .option("--code", "show the bytecode, under the statements that it came from")
    .addHelpText("after", "\nExample:\n  aro inspect greeter.aroc --code")
    .action(inspect);
}

async function inspect(path: string, { code }: { code?: boolean }): Promise<void> {
  const { image, bytes } = loadImage(path);
  const { capabilities } = await resolveImports(image, library);
  const total = (sizes: number[]): number => sizes.reduce((sum, size) => sum + size, 0);
  const instructions = total(image.routines.map((routine) => decode(routine.code).length));
  const constants = total(image.routines.map((routine) => routine.constants.length));
  const facts = [
    ["format", `version ${bytes.readUInt16BE(4)}, ${counted(bytes.length, "byte")}`],
    [
      "code",
      [
        counted(image.routines.length, "routine"),
        counted(instructions, "instruction"),
        counted(constants, "constant"),
      ].join(", "),
    ],
    ["signature", (await import("../trust/signature.ts")).describeSignature(bytes)],
    ["imports", [...new Set(image.imports.map(({ name }) => name))].sort().join(", ") || "none"],
    ["resources", Object.keys(image.resources).join(", ") || "none"],
  ];
  standardOutput.write(
    `${image.name}\n${columns(facts)}${describeStructure({ ...structureOf(image), capabilities: [...capabilities].sort() })}`,
  );
  if (code) standardOutput.write(`\n${disassemble(image)}\n`);
}
