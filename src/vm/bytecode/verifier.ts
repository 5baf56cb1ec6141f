/**
 * Checks every instruction of an image, so that neither tier has to: operands are in range, jumps land on
 * instructions, control never runs off the end, and loops nest and are entered only at the top.
 */
import { isList } from "../values/value.ts";
import type { Image, RoutineImage } from "./image.ts";
import { decode, fallsThrough, type Instruction } from "./instruction.ts";

/** In all routines together. */
const MAX_REGISTERS = 10_000_000;

export function verify(image: Image): void {
  if (image.routines.reduce((sum, { registers }) => sum + registers, 0) > MAX_REGISTERS)
    throw new Error(`it has more than ${MAX_REGISTERS} registers`);
  for (const { name, routine } of image.featureSets) {
    if (routine >= image.routines.length)
      throw new Error(`the feature set ${JSON.stringify(name)} has no code`);
  }
  image.routines.forEach((routine, index) => {
    try {
      verifyRoutine(routine, image);
    } catch (error) {
      throw new Error(`in routine ${index}, ${(error as Error).message}`, { cause: error });
    }
  });
}

function verifyRoutine(routine: RoutineImage, image: Image): void {
  if (routine.parameters.length > routine.registers)
    throw new Error("there are more parameters than registers");
  if (routine.file >= image.files.length) throw new Error(`file ${routine.file} does not exist`);
  if (routine.locals.some((local) => local.register >= routine.registers))
    throw new Error("a variable has no register");
  const instructions = decode(routine.code);
  if (instructions.length === 0 || fallsThrough(instructions.at(-1)!))
    throw new Error("the code runs off its end");
  const starts = new Set(instructions.map((instruction) => instruction.at));
  for (const instruction of instructions) {
    const problem = findProblem(instruction, routine, image, starts);
    if (problem) throw new Error(`${instruction.name} at ${instruction.at} ${problem}`);
  }
  verifyLoops(instructions);
}

function findProblem(
  instruction: Instruction,
  routine: RoutineImage,
  image: Image,
  starts: Set<number>,
): string | undefined {
  const { name, at, kinds, operands } = instruction;
  for (let position = 0; position < operands.length; position++) {
    const operand = operands[position];
    const constant = operand < routine.registers ? undefined : routine.constants[operand - routine.registers];
    switch (kinds[position]) {
      case "w":
      case "m":
        if (operand >= routine.registers) return `writes register ${operand}, which does not exist`;
        break;
      case "r":
        if (operand >= routine.registers + routine.constants.length)
          return `reads register ${operand}, which does not exist`;
        break;
      case "k":
        if (typeof constant !== "string") return "needs a constant text";
        break;
      case "s":
        if (!isList(constant) || constant.some((key) => typeof key !== "string"))
          return "needs a constant list of keys";
        if (constant.length !== operands.length - 2) return "has more or fewer values than keys";
        break;
      case "i":
        if (operand >= image.imports.length) return `uses import ${operand}, which does not exist`;
        break;
      case "g":
        if (operand >= image.globals.length) return `uses global ${operand}, which does not exist`;
        break;
      case "f": {
        const wanted = image.routines.at(operand)?.parameters.length;
        if (wanted === undefined) return `uses routine ${operand}, which does not exist`;
        // A closure is applied to an element and its position.
        if (wanted !== operands.length - (name === "Call" ? 2 : 0))
          return "passes the wrong number of values";
        break;
      }
      default:
        if (!starts.has(operand)) return `jumps to ${operand}, where no instruction starts`;
        if (operand > at !== (kinds[position] === "j")) return "jumps in the wrong direction";
    }
  }
  return undefined;
}

/** A loop reaches from its header to the one instruction that jumps back there. */
function verifyLoops(instructions: Instruction[]): void {
  const ends = new Map<number, number>();
  for (const { at, target } of instructions) {
    if (target === undefined || target > at) continue;
    if (ends.has(target)) throw new Error(`two loops start at ${target}`);
    ends.set(target, at);
  }
  if (ends.size === 0) return;
  const open: number[] = [];
  const earliestJump = new Map<number, number>();
  for (const { at, target } of instructions) {
    const header = open.at(-1);
    if (header !== undefined && (earliestJump.get(at) ?? at) < header)
      throw new Error(`a jump enters the loop at ${header} in its middle`);
    if (ends.has(at)) open.push(at);
    if (target === undefined) continue;
    if (target <= at && open.pop() !== target) throw new Error(`the loop at ${target} overlaps another`);
    if (target > at && !earliestJump.has(target)) earliestJump.set(target, at);
  }
}
