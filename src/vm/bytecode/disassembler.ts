import { text } from "../values/text.ts";
import type { Image, RoutineImage } from "./image.ts";
import { decode, type Instruction } from "./instruction.ts";

const SHOWN_LENGTH = 48;

/** Every routine's instructions, under the statements that they came from. */
export function disassemble(image: Image): string {
  return image.routines.map((routine, index) => listing(image, routine, index)).join("\n\n");
}

function listing(image: Image, routine: RoutineImage, index: number): string {
  const title = `${routineName(image, index)}(${routine.parameters.join(", ")})`;
  const lines = [`${title}  ${image.files[routine.file]}, ${routine.registers} registers`];
  const sites = new Map(routine.sites.map((site) => [site.at, site]));
  for (const instruction of decode(routine.code)) {
    const site = sites.get(instruction.at);
    if (site) lines.push(`  ; ${site.line}: ${site.text}`);
    const operands = instruction.operands.map((_, at) => operandText(image, routine, instruction, at));
    lines.push(
      `${String(instruction.at).padStart(6)}  ${instruction.name.padEnd(12)} ${operands.join(", ")}`,
    );
  }
  return lines.join("\n");
}

function routineName(image: Image, index: number): string {
  return image.routines[index].name || `#${index}`;
}

function operandText(
  image: Image,
  routine: RoutineImage,
  { kinds, operands }: Instruction,
  at: number,
): string {
  const operand = operands[at];
  switch (kinds[at]) {
    case "j":
    case "b":
      return `-> ${operand}`;
    case "f":
      return routineName(image, operand);
    case "g":
      return `<${image.globals[operand]}>`;
    case "i": {
      const { name, settings } = image.imports[operand];
      return settings === null ? name : `${name}(${shorten(JSON.stringify(settings))})`;
    }
    default: {
      if (operand < routine.registers) return `r${operand}`;
      const constant = routine.constants[operand - routine.registers];
      if (constant === undefined) return "unbound";
      return shorten(typeof constant === "string" ? JSON.stringify(constant) : text(constant));
    }
  }
}

function shorten(shown: string): string {
  return shown.length > SHOWN_LENGTH ? `${shown.slice(0, SHOWN_LENGTH)}…` : shown;
}
