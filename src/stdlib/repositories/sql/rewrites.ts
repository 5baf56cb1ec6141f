import { importsOf } from "../../../vm/bytecode/reach.ts";
import type { Image, RoutineImage } from "../../../vm/index.ts";
import { repositoryOf } from "../usage.ts";

const READS = /^repositories\.(?:retrieve|list|select|contents|update-matches)$/;
const WRITES = /^repositories\.(?:store|update-matches)$/;

/** Whether a routine reads from a repository and later stores into it. */
export function rewrites(image: Image, routine: RoutineImage, repository: string): boolean {
  const uses = importsOf(image, routine).filter((entry) => repositoryOf(entry) === repository);
  const firstRead = uses.findIndex(({ name }) => READS.test(name));
  return firstRead >= 0 && uses.slice(firstRead).some(({ name }) => WRITES.test(name));
}
