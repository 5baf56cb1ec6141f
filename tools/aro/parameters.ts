/** The application's own part of the command line. */
import { domainOf, type Image, nearest, parseNumber, text, type Value } from "../../src/vm/index.ts";

export interface Parameters {
  readonly flags: [string, Value][];
  /** The words that are neither a flag nor its value. */
  readonly strays: string[];
}

/** Options that would be missed where a command that lacks them passed them on, and the command that has each. */
const OWNERS = new Map([
  ["trust", "aro vm"],
  ["allow", "aro vm"],
  ["watch", "aro run"],
]);

/** Reads `--name value`, `--name=value`, `--flag` and `-abc`. */
export function parseParameters(args: readonly string[]): Parameters {
  const { flags, strays }: Parameters = { flags: [], strays: [] };
  for (let at = 0; at < args.length; at++) {
    const long = /^--([^=]+)(?:=(.*))?$/s.exec(args[at]);
    if (long) {
      const takesNext = long[2] === undefined && at + 1 < args.length && !/^-[^\d.]/.test(args[at + 1]);
      flags.push([long[1], typed(takesNext ? args[++at] : (long[2] ?? "true"))]);
    } else if (/^-[a-z]+$/i.test(args[at])) {
      for (const letter of args[at].slice(1)) flags.push([letter, true]);
    } else if (args[at] !== "--") strays.push(args[at]);
  }
  return { flags, strays };
}

/** What would lose a digit as a number, such as 007, stays text. */
function typed(written: string): Value {
  if (written === "true" || written === "false") return written === "true";
  const number = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(written) ? parseNumber(written) : undefined;
  return number !== undefined && (written.includes(".") || text(number) === written) ? number : written;
}

/** The names in the image's `<parameter: name>`s, and null if it also takes them all at once. */
export function parametersRead({ imports }: Image): (string | null)[] {
  return imports
    .filter(({ name }) => name === "core.parameter")
    .map(({ settings }) => (settings as { qualifier?: string } | null)?.qualifier ?? null);
}

/**
 * What would be ignored. A flag that looks like one of the command's `options` is an error, since a misspelt --trust
 * must not run an image unchecked.
 */
export function findUnread(
  image: Image,
  { flags, strays }: Parameters,
  options: readonly string[],
): { errors: string[]; warnings: string[] } {
  const read = parametersRead(image);
  const errors: string[] = [];
  const warnings = strays.map(
    (word) => `${JSON.stringify(word)} is ignored; a parameter is written --name value`,
  );
  for (const [name] of read.includes(null) ? [] : flags) {
    if (read.includes(name) || options.includes(name)) continue;
    const parameter = nearest(name, read as string[]);
    const option = parameter === undefined ? nearest(name, options) : undefined;
    if (OWNERS.has(name)) errors.push(`--${name} is an option of \`${OWNERS.get(name)}\` only`);
    else if (option) errors.push(`unknown option --${name}; did you mean --${option}?`);
    else
      warnings.push(
        `the application reads no ${name.length > 1 ? "--" : "-"}${name}${parameter ? `; did you mean --${parameter}?` : ""}`,
      );
  }
  return { errors, warnings };
}

/** Warnings for those of the command's own options that were given, but have nothing to work on in this image. */
export function findIdle(image: Image, given: Readonly<Record<string, unknown>>): string[] {
  const used = [...image.imports.map(({ name }) => name), ...image.featureSets.map(({ trigger }) => trigger)];
  const read = parametersRead(image);
  return ["record", "replay"]
    .filter((name) => given[name] !== undefined && !read.includes(name))
    .filter(() => !used.some((name) => domainOf(name) === "events"))
    .map((name) => `--${name} is ignored, since the application neither emits nor handles events of its own`);
}
