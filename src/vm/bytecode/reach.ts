import type { Image, Import, RoutineImage } from "./image.ts";
import { decode, type Instruction } from "./instruction.ts";

/** The instructions of a routine, with those of each routine that it runs in place of the first call. */
export function reachOf(
  image: Image,
  routine: RoutineImage,
  entered = new Set<RoutineImage>(),
): Instruction[] {
  if (entered.has(routine)) return [];
  entered.add(routine);
  return decode(routine.code).flatMap((instruction) =>
    instruction.name === "Call" || instruction.name === "Closure"
      ? reachOf(image, image.routines[instruction.operands[1]], entered)
      : instruction,
  );
}

/** The imports that a routine calls, itself or through others, in the order in which they are written. */
export function importsOf(image: Image, routine: RoutineImage): Import[] {
  return reachOf(image, routine).flatMap(({ name, operands }) =>
    name === "Act" ? image.imports[operands[1]] : [],
  );
}
