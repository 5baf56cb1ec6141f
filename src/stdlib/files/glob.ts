import picomatch from "picomatch";
import { Fault } from "../../vm/index.ts";
import type { Selection } from "./entries.ts";

/** Matching takes time that grows with the length of a name to the power of this. */
export const MAX_STARS = 6;

/** A glob is tested on names, or on paths from the listed folder if it has a slash. Letter case is ignored. */
export function selectionOf(written: string, recursive: boolean): Selection {
  const glob = written.replace(/^\.\//, "");
  if (glob === "") throw new Fault("the glob is empty");
  if (glob.split(/[/,]/).some((part) => part.split(/\*+/).length > MAX_STARS + 1))
    throw new Fault(`the glob has more than ${MAX_STARS} stars for one name`);
  const matches = picomatch(glob, { nocase: true, dot: true, noextglob: true, posix: true });
  const levels = glob.split("/").length;
  const depth = recursive || glob.includes("**") ? Infinity : levels;
  return { depth, matches: (path) => matches(levels > 1 ? path : path.slice(path.lastIndexOf("/") + 1)) };
}
