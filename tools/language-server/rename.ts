/** Renaming, tried out on the compiler before it is offered to the editor. */
import { compile } from "../../src/compiler/index.ts";
import type { Source } from "../../src/compiler/project/source.ts";
import { tokenise } from "../../src/compiler/syntax/tokens.ts";
import { allDomains } from "../../src/stdlib/index.ts";
import { type Image, text } from "../../src/vm/index.ts";
import { Analysis } from "./analysis.ts";
import type { Occurrence } from "./occurrences.ts";

interface Renaming {
  readonly places: readonly Occurrence[];
  readonly name: string;
  /** What the user should check afterwards. */
  readonly caution: string | undefined;
}

const FIXED: Partial<Record<Occurrence["kind"], string>> = {
  input: "this variable is not bound by name here, so its name is fixed",
  repository: "a repository's name also names its stored data",
  template: "a template is named by its file",
};

/** Why it cannot be renamed, if it cannot. */
export function obstacle({ kind }: Occurrence): string | undefined {
  return FIXED[kind];
}

/** Throws if the new name is none, is taken, or would break the application. */
export async function rename(
  analysis: Analysis,
  overlay: ReadonlyMap<string, string>,
  occurrence: Occurrence,
  written: string,
): Promise<Renaming> {
  const name = written.trim().replace(/^<(.*)>$/, "$1");
  const tokens = tokenise(`<${name}>`);
  if (tokens.length !== 1 || tokens[0].kind !== "NOUN" || /[\s.]/.test(name))
    throw new Error(`"${written}" is not a name; use letters, digits and hyphens, starting with a letter`);
  const places = analysis.occurrencesOf(occurrence);
  if (name === occurrence.name) return { places: [], name, caution: undefined };

  const renamed = new Map(overlay);
  for (const source of new Set(places.map((place) => place.source)))
    renamed.set(analysis.pathOf(source), replaced(source, places, name));
  const after = await Analysis.of(analysis.root, renamed);
  const errors = ({ diagnostics }: Analysis): string[] =>
    diagnostics.filter(({ severity }) => severity === "error").map(({ message }) => message);
  const known = errors(analysis);
  if (errors(after).length > known.length)
    throw new Error(
      `after renaming, ${errors(after).find((message) => !known.includes(message)) ?? errors(after)[0]}`,
    );
  if (shapeOf(after) !== shapeOf(analysis)) throw new Error(`"${name}" already means something else here`);

  const [oldCode, newCode] =
    occurrence.kind === "variable"
      ? [await codeOf(analysis.root, overlay), await codeOf(analysis.root, renamed)]
      : [];
  const caution = `The name <${occurrence.name}> also shows in what the application does, such as a field of an event or of a response. Check what reads it.`;
  return { places, name, caution: oldCode === newCode ? undefined : caution };
}

function replaced(source: Source, places: readonly Occurrence[], name: string): string {
  return places
    .filter((place) => place.source === source)
    .sort((left, right) => right.start - left.start)
    .reduce((whole, { start, end }) => whole.slice(0, start) + name + whole.slice(end), source.text);
}

/** Which places name the same thing, whatever its name. */
function shapeOf({ occurrences }: Analysis): string {
  const numbers = new Map<unknown, number>();
  return occurrences
    .map(({ symbol }) => numbers.get(symbol) ?? numbers.set(symbol, numbers.size).get(symbol))
    .join();
}

/** What the application does, without what only words its failures. */
async function codeOf(root: string, overlay: ReadonlyMap<string, string>): Promise<string | undefined> {
  const { image } = await compile(root, await allDomains(), { overlay, trusted: false, optimise: false });
  const spelled = ({ constants }: Image["routines"][number]): string[] =>
    constants.map(text).filter((value) => !value.endsWith("> is not bound"));
  return (
    image &&
    JSON.stringify([image.imports, image.routines.map((routine) => [routine.code, spelled(routine)])])
  );
}
