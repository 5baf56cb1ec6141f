/**
 * How long a regular expression may take. JavaScript's engine backtracks, so some patterns need years for some
 * texts. A match whose worst case is small runs as it is; any other runs under a watchdog.
 */
import { createContext, Script } from "node:vm";
import { Fault } from "./fault.ts";

/** At worst `factor × length ^ degree` steps; the degree is Infinity where no such bound is known. */
export interface WorstCase {
  readonly factor: number;
  readonly degree: number;
}

const TOKEN =
  /(\((?:\?(?:[:=!]|<[=!]|<\w+>))?|\||\)|\[(?:\\.|[^\]\\])*\]|\\[pPu]\{[^}]*\}|\\.|.)([*+?]|\{\d+,?\d*\})?\??/gsu;
const LITERAL = /^(?:\\[^\w\s]|[^\w\s.^$[\\])$/;

interface Group {
  factor: number;
  degree: number;
  branches: number;
  readonly atoms: { source: string; repeats: boolean }[];
}

export function worstCase({ source, flags, multiline }: RegExp): WorstCase {
  const newGroup = (): Group => ({ factor: 1, degree: 0, branches: 1, atoms: [] });
  const open = [newGroup()];
  for (const [, atom, quantifier = ""] of source.matchAll(TOKEN)) {
    if (atom === "|") open.at(-1)!.branches++;
    else if (atom.startsWith("(")) open.push(newGroup());
    else {
      const inner = atom === ")" ? open.pop() : undefined;
      const group = open.at(-1)!;
      const [least, most] = boundsOf(quantifier);
      if (most === Infinity) group.degree++;
      else group.factor *= most - least + 1;
      if (/^\\[1-9k]/.test(atom)) group.degree++;
      group.atoms.push({ source: inner ? "[^]" : atom, repeats: most > least });
      if (!inner) continue;
      const isAmbiguous = inner.branches > 1 || inner.degree > 0 || inner.factor > 1;
      group.factor *= inner.factor * inner.branches;
      group.degree += most > 1 && isAmbiguous && !isSeparated(inner, flags) ? Infinity : inner.degree;
    }
  }
  const [{ factor, degree, branches }] = open;
  const isAnchored = source.startsWith("^") && branches === 1 && !multiline;
  return { factor: factor * branches, degree: degree + (isAnchored ? 0 : 1) };
}

function boundsOf(quantifier: string): [number, number] {
  if (!quantifier.startsWith("{"))
    return [Number(quantifier === "" || quantifier === "+"), /[*+]/.test(quantifier) ? Infinity : 1];
  const [least, most = least] = quantifier.slice(1, -1).split(",");
  return [Number(least), most === "" ? Infinity : Number(most)];
}

/** `(\d+\.)*` can split a text in only one way, since nothing else in the group matches the dot. */
function isSeparated({ atoms, branches }: Group, flags: string): boolean {
  if (branches > 1 || atoms.length !== 2) return false;
  return atoms.some(({ source, repeats }, at) => {
    const other = atoms[1 - at].source;
    return (
      !repeats &&
      LITERAL.test(source) &&
      !/^\\[1-9k]/.test(other) &&
      !new RegExp(other, flags).test(source.at(-1)!)
    );
  });
}

const UNWATCHED_STEPS = 5_000_000;
const BASE_LIMIT_MS = 100;
const CHARACTERS_PER_MS = 10_000;

export function isSurelyQuick({ factor, degree }: WorstCase, length: number): boolean {
  return factor * (length + 2) ** degree <= UNWATCHED_STEPS || (degree <= 1 && factor <= 64);
}

let watchdog: { script: Script; context: { work?: () => unknown } } | undefined;

/** Runs a match on a text of this length, and fails if it uses more processor time than the limit. */
export function watched<T>(match: () => T, length: number): T {
  const timeout = Math.round(BASE_LIMIT_MS + length / CHARACTERS_PER_MS);
  return withinTime(timeout, match, () => {
    throw new Fault(
      `the regular expression needs more than ${timeout} ms for this text; look for a repetition inside a repetition`,
    );
  });
}

/** Breaks `work` off after this many milliseconds, and calls `late`. It may run twice. Nested, the outer limit counts. */
export function withinTime<T>(timeout: number, work: () => T, late: () => T): T {
  const { script, context } = (watchdog ??= { script: new Script("work()"), context: createContext({}) });
  if (context.work) return work();
  for (const started = process.cpuUsage(); ;) {
    try {
      context.work = work;
      return script.runInContext(context, { timeout }) as T;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    } finally {
      context.work = undefined;
    }
    // On a busy machine the time may have gone to other processes.
    if (process.cpuUsage(started).user / 1000 >= timeout / 2) return late();
  }
}
