/**
 * Plain text with a `path=value` on each line, such as `crew[0].name=Ada`. A key or a text that would read as
 * something else is written in JSON's quotes. A file with any other kind of line is just text.
 */
import { EMPTY_RECORD, entriesOf, isList, isRecord, recordFrom, type Value } from "../../../vm/index.ts";
import { decodeLines, linesOf } from "./decoder.ts";
import { type Format, malformed, MAX_NESTING, TOO_DEEP } from "./format.ts";
import { cellText, dataOf, scalarIn } from "./scalars.ts";
import { raw } from "./verbatim.ts";

const STRING = String.raw`"(?:[^"\\\0-\x1f]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*"`;
const WORD = String.raw`[\p{L}\p{M}\p{N}_-]+`;
const STEP = new RegExp(String.raw`(?:^|(?<!^)\.)(?:(${WORD}(?: ${WORD})*)|(${STRING}))|\[(\d{1,9})\]`, "uy");
const BARE_KEY = new RegExp(`^${WORD}$`, "u");
const LITERALS = new Map<string, Value>([
  ["null", null],
  ["[]", []],
  ["{}", EMPTY_RECORD],
]);

type Step = string | number;
type Tree = Map<Step, Tree | { readonly value: Value }>;

function valueIn(written: string): Value {
  if (LITERALS.has(written)) return LITERALS.get(written)!;
  if (!written.startsWith('"') || !written.endsWith('"')) return scalarIn(written);
  try {
    return JSON.parse(written) as string;
  } catch {
    return written;
  }
}

function pairIn(line: string): { steps: Step[]; value: Value } | undefined {
  const steps: Step[] = [];
  let end = (STEP.lastIndex = 0);
  let hasSpaces = false;
  for (let step; (step = STEP.exec(line)); end = STEP.lastIndex) {
    const [, bare, quoted, position] = step;
    hasSpaces ||= bare?.includes(" ") === true;
    steps.push(bare ?? (quoted ? (JSON.parse(quoted) as string) : Number(position)));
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

function parse(source: string): Value {
  const pairs = [];
  for (const [at, written] of linesOf(source).entries()) {
    const line = written.trim();
    if (line === "" || line.startsWith("#")) continue;
    const pair = line.includes("=") && pairIn(line);
    if (!pair) return source;
    pairs.push({ ...pair, line: at + 1 });
  }
  const root: Tree = new Map();
  for (const { steps, value, line } of pairs) {
    if (steps.length > MAX_NESTING) throw malformed(line, TOO_DEEP);
    let tree = root;
    for (const [at, step] of steps.entries()) {
      const inner = tree.get(step);
      const isLast = at === steps.length - 1;
      if (inner && (isLast || !(inner instanceof Map)))
        throw malformed(
          line,
          `the key "${step}" has a value already; to get the file's text, read it as <text: raw>`,
        );
      if (isLast) tree.set(step, { value });
      else tree.set(step, (tree = (inner as Tree | undefined) ?? new Map()));
    }
  }
  return pairs.length > 0 ? valueOf(root) : source;
}

function linesFor(path: string, value: Value): string {
  const data = dataOf(value);
  let inner = "";
  if (isList(data)) inner = data.map((item, at) => linesFor(`${path}[${at}]`, item)).join("");
  else if (isRecord(data)) {
    for (const [key, field] of entriesOf(data))
      inner += linesFor((path && `${path}.`) + (BARE_KEY.test(key) ? key : JSON.stringify(key)), field);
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
