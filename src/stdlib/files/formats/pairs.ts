/**
 * Plain text with a `path=value` on each line, such as `crew[0].name=Ada`. A key or a text that would read as
 * something else is written in JSON's quotes. A file with any other kind of line is just text.
 */
import {
  checkMemory,
  EMPTY_RECORD,
  endOfQuoted,
  entriesOf,
  Fault,
  isList,
  isRecord,
  recordFrom,
  type Value,
} from "../../../vm/index.ts";
import { decodeLines } from "./decoder.ts";
import { type Format, malformed, MAX_NESTING, TOO_DEEP } from "./format.ts";
import { cellText, dataOf, scalarIn } from "./scalars.ts";
import { raw } from "./verbatim.ts";

// Words are found by their ends, since a repetition in Unicode mode takes stack for each character.
const END_OF_WORDS = /[^\p{L}\p{M}\p{N}_ -]| {2}|$/gu;
const NOT_A_WORD = /[^\p{L}\p{M}\p{N}_-]|^$/u;
const POSITION = /\[(\d{1,9})\]/y;
/** About how many bytes of the heap it takes to read a value, and a list or a record. */
const WEIGHTS = { value: 400, tree: 500 };
const STEPS_BETWEEN_CHECKS = 10_000;
const LITERALS = new Map<string, Value>([
  ["null", null],
  ["[]", []],
  ["{}", EMPTY_RECORD],
]);

type Step = string | number;
type Pair = { readonly steps: readonly Step[]; readonly value: Value };
type Tree = Map<Step, Tree | { readonly value: Value }>;

function unquoted(written: string): string | undefined {
  try {
    return JSON.parse(written) as string;
  } catch {
    return undefined;
  }
}

function valueIn(written: string): Value {
  if (LITERALS.has(written)) return LITERALS.get(written)!;
  return written.startsWith('"') && written.endsWith('"')
    ? (unquoted(written) ?? written)
    : scalarIn(written);
}

/** The step of a path that begins at `start`, and where it ends. */
function stepAt(line: string, start: number): { step: Step; end: number; hasSpaces?: boolean } | undefined {
  POSITION.lastIndex = start;
  const position = POSITION.exec(line);
  if (position) return { step: Number(position[1]), end: POSITION.lastIndex };
  if (start > 0 && line[start++] !== ".") return undefined;
  if (line[start] === '"') {
    const end = endOfQuoted(line, start);
    const step = end < 0 ? undefined : unquoted(line.slice(start, end));
    return step === undefined ? undefined : { step, end };
  }
  END_OF_WORDS.lastIndex = start;
  const step = line.slice(start, END_OF_WORDS.exec(line)!.index).trimEnd();
  if (step === "" || step.startsWith(" ")) return undefined;
  return { step, end: start + step.length, hasSpaces: step.includes(" ") };
}

function pairIn(line: string): Pair | undefined {
  const steps: Step[] = [];
  let end = 0;
  let hasSpaces = false;
  for (let found; (found = stepAt(line, end)); end = found.end) {
    hasSpaces ||= found.hasSpaces === true;
    if (steps.length <= MAX_NESTING) steps.push(found.step);
  }
  // "The answer is x = 5" is a sentence.
  const sign = (hasSpaces ? /^=/ : /^\s*=/).exec(line.slice(end));
  return sign && steps.length > 0
    ? { steps, value: valueIn(line.slice(end + sign[0].length).trim()) }
    : undefined;
}

function valueOf(tree: Tree): Value {
  const entries = Array.from(
    tree,
    ([step, inner]) => [step, inner instanceof Map ? valueOf(inner) : inner.value] as const,
  );
  if (entries.every(([step], at) => step === at)) return entries.map(([, value]) => value);
  return recordFrom(entries.map(([step, value]) => [String(step), value]));
}

/** Puts pairs together, and fails before they outgrow the heap. */
class Assembly {
  readonly root: Tree = new Map();
  #needed: number;
  #steps = 0;

  constructor(source: string) {
    this.#needed = source.length;
  }

  add({ steps, value }: Pair, line: number): void {
    if (steps.length > MAX_NESTING) throw malformed(line, TOO_DEEP);
    let tree = this.root;
    for (const [at, step] of steps.entries()) {
      const inner = tree.get(step);
      const isLast = at === steps.length - 1;
      if (inner && (isLast || !(inner instanceof Map)))
        throw malformed(
          line,
          `the key "${step}" has a value already; to get the file's text, read it as <text: raw>`,
        );
      if (!inner) this.#needed += isLast ? WEIGHTS.value : WEIGHTS.tree;
      if (++this.#steps % STEPS_BETWEEN_CHECKS === 0)
        checkMemory("go through its lines with Stream", this.#needed);
      if (isLast) tree.set(step, { value });
      else tree.set(step, (tree = (inner as Tree | undefined) ?? new Map()));
    }
  }
}

function parse(source: string): Value {
  const assembly = new Assembly(source);
  // It counts only if no later line makes the file a text.
  let fault: Fault | undefined;
  for (let start = 0, number = 1; start < source.length; number++) {
    const end = source.indexOf("\n", start) + 1 || source.length;
    const line = source.slice(start, end).trim();
    start = end;
    if (line === "" || line.startsWith("#")) continue;
    const pair = line.includes("=") && pairIn(line);
    if (!pair) return source;
    try {
      if (!fault) assembly.add(pair, number);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      fault = error;
    }
  }
  if (fault) throw fault;
  return assembly.root.size > 0 ? valueOf(assembly.root) : source;
}

function linesFor(path: string, value: Value): string {
  const data = dataOf(value);
  let inner = "";
  if (isList(data)) inner = data.map((item, at) => linesFor(`${path}[${at}]`, item)).join("");
  else if (isRecord(data)) {
    for (const [key, field] of entriesOf(data))
      inner += linesFor((path && `${path}.`) + (NOT_A_WORD.test(key) ? JSON.stringify(key) : key), field);
  }
  if (inner !== "" || path === "") return inner;
  const text = data === null ? "null" : cellText(data);
  const misleads =
    typeof data === "string" && (valueIn(text.trim()) !== text || /[\p{Cc}\p{Cs}]/u.test(text));
  return `${path}=${misleads ? JSON.stringify(text) : text}\n`;
}

export const pairs: Format = {
  parse: (bytes, options) => parse(decodeLines(bytes, options)),
  serialise(value, options) {
    const data = dataOf(value);
    return isList(data) || isRecord(data) ? linesFor("", data) : raw.serialise(data, options);
  },
  writer() {
    let position = 0;
    return {
      write: (batch) => batch.map((item) => linesFor(`[${position++}]`, item)).join(""),
      end: () => "",
    };
  },
  addition: (value, options, head) =>
    isRecord(value) ? linesFor("", value) : raw.addition!(value, options, head),
};
