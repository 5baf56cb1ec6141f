import picomatch from "picomatch";
import { Fault, withinTime } from "../../vm/index.ts";
import type { Selection } from "./entries.ts";

const MAX_LENGTH = 4096;
const MATCH_MS = 100;
/** Each star and each group multiplies the ways to match a name. A glob with more is matched under a time limit. */
const FEW_CHOICES = 3;

/** A glob is tested on names, or on paths from the listed folder if it has a slash. Letter case is ignored. */
export function selectionOf(written: string, recursive: boolean): Selection {
  const glob = written.replace(/^\.\//, "");
  if (glob === "") throw new Fault("the glob is empty");
  if (glob.length > MAX_LENGTH)
    throw new Fault(`the glob is longer than ${MAX_LENGTH.toLocaleString("en")} characters`);
  const test = picomatch(glob, { nocase: true, dot: true, noextglob: true, posix: true });
  // A parenthesis opens a group of a regular expression, which may repeat.
  const isQuick = glob.split(/\*+|\{/).length - 1 <= FEW_CHOICES && !glob.includes("(");
  const matches = isQuick ? test : (name: string) => withinTime(MATCH_MS, () => test(name), tooSlow);
  const levels = glob.split("/").length;
  const depth = recursive || glob.includes("**") ? Infinity : levels;
  return { depth, matches: (path) => matches(levels > 1 ? path : path.slice(path.lastIndexOf("/") + 1)) };
}

function tooSlow(): never {
  throw new Fault("the glob takes too long for one name; give it fewer stars or braces");
}
