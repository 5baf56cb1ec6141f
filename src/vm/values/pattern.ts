import { isSurelyQuick, watched, type WorstCase, worstCase } from "./backtracking.ts";
import { Fault, reasonOf } from "./fault.ts";
import { describe } from "./text.ts";
import { Native, type Value } from "./value.ts";

/** A regular expression. Every use of one by a program goes through this class. */
export class Pattern extends Native {
  readonly source: string;
  readonly flags: string;
  readonly #first: RegExp;
  readonly #every: RegExp;
  readonly #worstCase: WorstCase;
  /** The longest text so far that was known to be quick. */
  #quickLength = -1;

  constructor(source: string, flags: string) {
    super();
    this.source = source;
    this.flags = flags;
    this.#first = compile(source, flags);
    this.#every = new RegExp(this.#first, `${this.#first.flags}g`);
    this.#worstCase = worstCase(this.#first);
  }

  get typeName(): string {
    return "Regex";
  }

  toData(): Value {
    return `/${this.source}/${this.flags}`;
  }

  test(subject: string): boolean {
    try {
      return this.#isQuick(subject)
        ? this.#first.test(subject)
        : watched(() => this.#first.test(subject), subject.length);
    } catch (error) {
      throw explained(error, subject);
    }
  }

  #isQuick({ length }: string): boolean {
    if (length > this.#quickLength && isSurelyQuick(this.#worstCase, length)) this.#quickLength = length;
    return length <= this.#quickLength;
  }

  /** The pieces between matches, empty ones included. Groups add nothing. */
  split(subject: string): string[] {
    return this.#scan(subject, () => this.#split(subject));
  }

  /** The text of each match that is not empty. */
  findAll(subject: string): string[] {
    return this.#scan(subject, () => subject.match(this.#every) ?? []).filter((found) => found !== "");
  }

  #scan(subject: string, work: () => string[]): string[] {
    try {
      return this.#isQuick(subject) ? work() : watched(work, subject.length);
    } catch (error) {
      throw explained(error, subject);
    }
  }

  #split(subject: string): string[] {
    const pieces: string[] = [];
    let from = 0;
    for (const match of subject.matchAll(this.#every)) {
      if (match[0] === "" && (match.index === from || match.index === subject.length)) continue;
      pieces.push(subject.slice(from, match.index));
      from = match.index + match[0].length;
    }
    pieces.push(subject.slice(from));
    return pieces;
  }
}

/** No shorter text fills the stack on which V8 notes each round of a repetition. */
const LONG_TEXT = 100_000;

function explained(error: unknown, subject: string): unknown {
  return error instanceof RangeError && subject.length > LONG_TEXT
    ? new Fault("the text is too long for this regular expression: a repetition goes round too many times")
    : error;
}

function compile(source: string, flags: string): RegExp {
  const unknown = /[^ismg]/.exec(flags);
  if (unknown)
    throw new Fault(`"${unknown[0]}" is not a flag of a regular expression; the flags are i, s, m and g`);
  const inline = /^\(\?([ism]+)\)/.exec(source);
  const body = source.slice(inline?.[0].length ?? 0);
  const wanted = [...new Set(flags.replaceAll("g", "") + (inline?.[1] ?? ""))].join("");
  try {
    return new RegExp(body, `${wanted}u`);
  } catch {
    // Unicode mode refuses spellings that the language allows, such as `\-` and `[\w-.]`.
    try {
      return new RegExp(body, wanted);
    } catch (error) {
      const reason = reasonOf(error).split(": ").at(-1)!.toLowerCase();
      throw new Fault(`/${source}/ is not a regular expression: ${reason}`);
    }
  }
}

const CACHED_PATTERNS = 256;
const cache = new Map<string, Pattern>();

/** A regular expression, or a text read as one. */
export function toPattern(value: Value): Pattern {
  if (value instanceof Pattern) return value;
  if (typeof value !== "string") throw new Fault(`${describe(value)} is not a regular expression`);
  let pattern = cache.get(value);
  if (!pattern) {
    if (cache.size >= CACHED_PATTERNS) cache.clear();
    cache.set(value, (pattern = new Pattern(value, "")));
  }
  return pattern;
}
