/** What may stand after `with` in a statement that makes a request. */
import {
  entriesOf,
  expectCount,
  expectNumber,
  expectRecord,
  expectText,
  Fault,
  fieldOf,
  isList,
  mismatch,
  Native,
  nearest,
  type Phrase,
  type Sentence,
  text,
  type Value,
} from "../../vm/index.ts";

export const OPTIONS = [
  "url",
  "method",
  "headers",
  "body",
  "timeout",
  "content-type",
  "encoding",
  "follow-redirects",
  "max-redirects",
  "max-bytes",
  "retry",
];

const USUAL_MAX_REDIRECTS = 10;
const USUAL_MAX_BYTES = 64 * 1024 * 1024;

export interface Options {
  readonly method: string | undefined;
  /** By their names in lower case, each with its name as written. */
  readonly headers: ReadonlyMap<string, readonly [name: string, value: string | string[]]>;
  readonly body: Value | undefined;
  readonly seconds: number | undefined;
  readonly retrySeconds: number | undefined;
  readonly encoding: string | undefined;
  /** Undefined where a redirect is the answer. */
  readonly maxRedirects: number | undefined;
  readonly maxBytes: number;
}

export function warnOfUnknownOptions(sentence: Sentence, given: Phrase | undefined): void {
  for (const [key, phrase] of given?.entries ?? []) {
    if (OPTIONS.includes(key)) continue;
    const near = nearest(key, OPTIONS);
    sentence.warn(
      `a request has no option "${key}"`,
      phrase,
      near ? `did you mean "${near}"?` : 'what it sends goes under "body"',
    );
  }
}

export function readOptions(given: Value | undefined): Options {
  const record = given === undefined ? undefined : expectRecord(given, "the options");
  const option = <T>(key: string, expect: (value: Value, role: string) => T): T | undefined => {
    const value = (record && fieldOf(record, key)) ?? undefined;
    return value === undefined ? undefined : expect(value, `the option "${key}"`);
  };
  const headers = option("headers", expectHeaders) ?? new Map<string, [string, string]>();
  const type = option("content-type", expectText);
  if (type !== undefined) headers.set("content-type", ["Content-Type", type]);
  const follows = option("follow-redirects", expectBoolean) ?? true;
  return {
    method: option("method", expectText)?.toUpperCase(),
    headers,
    body: option("body", (value) => value),
    seconds: option("timeout", expectSeconds),
    retrySeconds: option("retry", expectSeconds),
    encoding: option("encoding", expectText),
    maxRedirects: follows ? (option("max-redirects", expectCount) ?? USUAL_MAX_REDIRECTS) : undefined,
    maxBytes: option("max-bytes", expectCount) ?? USUAL_MAX_BYTES,
  };
}

/** The longest that a timer can wait. */
const MAX_SECONDS = 2_000_000;

function expectSeconds(value: Value, role: string): number {
  const seconds = expectNumber(value, role);
  if (seconds > 0) return Math.min(seconds, MAX_SECONDS);
  throw mismatch(role, "a number of seconds above zero", value);
}

function expectBoolean(value: Value, role: string): boolean {
  if (typeof value === "boolean") return value;
  throw mismatch(role, "true or false", value);
}

function expectHeaders(value: Value, role: string): Map<string, [string, string | string[]]> {
  const headers = new Map<string, [string, string | string[]]>();
  for (const [name, given] of entriesOf(
    expectRecord(value instanceof Native ? value.toData() : value, role),
  )) {
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name))
      throw new Fault(`${JSON.stringify(name)} cannot be the name of a header`);
    const line = (item: Value): string => {
      if (/[^\t\x20-\x7e\x80-\uffff]/.test(text(item)))
        throw new Fault(`the header ${name} cannot hold a line break or a control character`);
      // Node writes each character of a header as one byte.
      return Buffer.from(text(item)).toString("latin1");
    };
    if (given !== null)
      headers.set(name.toLowerCase(), [name, isList(given) ? given.map(line) : line(given)]);
  }
  return headers;
}
