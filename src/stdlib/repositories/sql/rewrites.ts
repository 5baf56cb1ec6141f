import { decode } from "../../../vm/bytecode/instruction.ts";
import type { Image, Import, RoutineImage } from "../../../vm/index.ts";
import { repositoryOf } from "../usage.ts";

const READS = /^repositories\.(?:retrieve|list|select|contents|update-matches)$/;
const WRITES = /^repositories\.(?:store|update-matches)$/;

/** The imports that a routine calls, itself or through others, in the order in which they are written. */
function importsOf(image: Image, routine: RoutineImage, entered: Set<RoutineImage>): Import[] {
  if (entered.has(routine)) return [];
  entered.add(routine);
  return decode(routine.code).flatMap(({ name, operands }) => {
    if (name === "Call" || name === "Closure") return importsOf(image, image.routines[operands[1]], entered);
    return name === "Act" ? image.imports[operands[1]] : [];
  });
}

/** Whether a routine reads from a repository and later stores into it. */
export function rewrites(image: Image, routine: RoutineImage, repository: string): boolean {
  const uses = importsOf(image, routine, new Set()).filter((entry) => repositoryOf(entry) === repository);
  const firstRead = uses.findIndex(({ name }) => READS.test(name));
  return firstRead >= 0 && uses.slice(firstRead).some(({ name }) => WRITES.test(name));
}
