/** A statement that failed, told in the statement's own words. */
import type { Site } from "../bytecode/image.ts";
import { Fault, reasonOf } from "../values/fault.ts";
import type { Routine } from "./routine.ts";

export const MAX_DEPTH = 1500;
const SHOWN_LINKS = 8;

interface Link {
  /** The feature set, or "" inside a `where` or a parallel loop until its owner is known. */
  featureSet: string;
  /** `file:line:column`. */
  readonly position: string;
}

/** `message` is the sentence, such as "Cannot retrieve the user from the user-repository where id = 530." */
export class Failure extends Error {
  /** The statement's verb, in lower case. */
  readonly verb: string;
  readonly reason: string;
  readonly status: string | undefined;
  /** From the failing statement outwards. */
  readonly chain: Link[] = [];

  constructor(statement: string, error: unknown) {
    super(sentence(statement, typeof error === "object" && error ? conditions.get(error) : undefined), {
      cause: error,
    });
    this.verb = /[\w.-]+/.exec(statement)?.[0].toLowerCase() ?? "";
    this.reason = isSecret(statement)
      ? causeOf(error).replaceAll(QUOTED_VALUE, "the $1 ***")
      : causeOf(error);
    this.status = error instanceof Fault ? error.status : undefined;
  }

  /** The sentence, then the cause, the position and the chain of feature sets, for a log. */
  report(): string {
    const links = this.chain.map(
      (link, at) => `  ${at === 0 ? "at" : "from"} ${link.position}, in ${link.featureSet}`,
    );
    const hidden = links.length - SHOWN_LINKS;
    if (hidden > 1) links.splice(SHOWN_LINKS - 2, hidden, `  … ${hidden} more`);
    const trace = process.env.ARO_DEBUG === "1" && this.cause instanceof Error ? [this.cause.stack] : [];
    return [this.message, `  cause: ${this.reason}`, ...links, ...trace].join("\n");
  }
}

/** Unwinds a task that was cancelled by a shutdown. It is not a failure of the program. */
export class Interruption extends Error {}

/** The application could not get ready, which is no failure of the Keepalive that it had reached. */
export class Unready extends Error {}

export function tooDeep(): Fault {
  return new Fault(
    `feature sets are nested more than ${MAX_DEPTH} deep; is there a recursion that never ends?`,
  );
}

/** Turns what an instruction threw into a failure of its statement, or adds the statement to a failure's chain. */
export function locate(error: unknown, routine: Routine, at: number): unknown {
  if (error instanceof Interruption || error instanceof Unready) return error;
  const { image } = routine;
  const site = siteAt(image.sites, at);
  // A routine without statements, such as a `where`, fails as part of the statement that runs it.
  if (!site) return error;
  const failure = error instanceof Failure ? error : new Failure(site.text, error);
  const inner = failure.chain.at(-1);
  if (inner?.featureSet === "") inner.featureSet = image.name;
  else
    failure.chain.push({
      featureSet: image.name,
      position: `${routine.program.files[image.file]}:${site.line}:${site.column}`,
    });
  return failure;
}

function siteAt(sites: readonly Site[], at: number): Site | undefined {
  return sites.findLast((site) => site.at <= at);
}

const conditions = new WeakMap<object, string>();

/** Notes the wording, values filled in, of the `where` in the statement that threw `error`. */
export function noteCondition(error: unknown, wording: string): void {
  if (typeof error === "object" && error) conditions.set(error, wording);
}

const SECRET = /passw(?:or)?d|passphrase|secret|token|api[-_]?key/i;
const QUOTED_VALUE = /the (text|Int|Float) (?:"(?:[^"\\]|\\.)*"|[-\w.+]+)/g;
const STRING = String.raw`"(?:[^"\\]|\\.)*"|'[^']*'`;
const STRING_OR_NOUN = new RegExp(String.raw`${STRING}|<([\p{L}_](?:[^<>"]|"[^"]*"|<[^<>]*>)*)>`, "gu");
const STRING_OR_WHERE = new RegExp(
  String.raw`${STRING}|\bwhere (?:${STRING}|.)*?(?= (?:when|default|order by|limit|offset) |$)`,
  "gi",
);
const SECRET_LITERAL = new RegExp(
  String.raw`((?:${SECRET.source})[\w-]*"?(?::| =+| is| with) ?)(?:${STRING})`,
  "gi",
);

export function isSecret(name: string): boolean {
  return SECRET.test(name);
}

function sentence(statement: string, condition: string | undefined): string {
  let words = statement
    .replace(STRING_OR_NOUN, (token, noun?: string) => noun ?? token)
    .replace(SECRET_LITERAL, "$1***");
  if (condition)
    words = words.replace(STRING_OR_WHERE, (token) => (/^["']/.test(token) ? token : `where ${condition}`));
  const [verb] = words.split(" ", 1);
  if (/^(?:for|parallel|while|match|case|if|when)$/i.test(verb) || verb.includes("."))
    return `Cannot run ${words}.`;
  return `Cannot ${verb.toLowerCase()}${words.slice(verb.length)}.`;
}

const INTERNAL_ERROR = "an internal error: the image is damaged, or aro has a bug that ARO_DEBUG=1 will show";

function causeOf(error: unknown): string {
  if (error instanceof TypeError && !("code" in error)) return INTERNAL_ERROR;
  if (!(error instanceof RangeError)) return reasonOf(error);
  if (error.message.includes("call stack")) return "feature sets or values are nested too deeply";
  return /string length|array length|count value/.test(error.message)
    ? "the result is too large to hold in memory"
    : error.message;
}
