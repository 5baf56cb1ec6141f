/** Where a program can stop: finding the statements that a line or a name means. */
import { posix } from "node:path";
import { type Image, noFeatureSet, type Site } from "../../src/vm/index.ts";

export interface Location {
  readonly file: string;
  readonly site: Site;
}

/** The image's file that a path names: the longest that it ends with, or else the only one that ends with it. */
export function findFile({ files }: Image, path: string): string | undefined {
  const written = posix.normalize(path.replaceAll("\\", "/"));
  const endsWith = (whole: string, part: string): boolean => whole === part || whole.endsWith(`/${part}`);
  const inside = files
    .filter((file) => endsWith(written, file))
    .sort((left, right) => right.length - left.length);
  const longer = files.filter((file) => endsWith(file, written));
  return inside.at(0) ?? (longer.length === 1 ? longer[0] : undefined);
}

/** The statements of a file, in the order of its text. */
function sitesIn({ files, routines }: Image, file: string): Site[] {
  return routines
    .filter((routine) => files[routine.file] === file)
    .flatMap((routine) => routine.sites)
    .sort((left, right) => left.line - right.line || left.column - right.column);
}

/** The first statement on this line, or on the next line that has one. */
export function atLine(image: Image, file: string, line: number): Location[] {
  const site = sitesIn(image, file).find((candidate) => candidate.line >= line);
  if (!site) throw new Error(`${file} has no statement on or after line ${line}`);
  return [{ file, site }];
}

/** The feature sets with this name, or else the statements with this verb. */
export function atName(image: Image, name: string): Location[] {
  const isFeatureSet = image.featureSets.some((featureSet) => featureSet.name === name);
  const statements = isFeatureSet || name.startsWith("Application.") ? [] : atVerb(image, name);
  return statements.length > 0 ? statements : atFeatureSet(image, name);
}

function atVerb(image: Image, verb: string): Location[] {
  const hasVerb = ({ text }: Site): boolean =>
    /^<?([^\s<>]+)/.exec(text)?.[1].toLowerCase() === verb.toLowerCase();
  return image.files.flatMap((file) =>
    sitesIn(image, file)
      .filter(hasVerb)
      .map((site) => ({ file, site })),
  );
}

/** The first statement of each feature set with this name. */
function atFeatureSet({ featureSets, routines, files }: Image, written: string): Location[] {
  const name = written.replace(/^Application\./, "");
  const named = featureSets
    .filter((featureSet) => featureSet.name === name)
    .map(({ routine }) => routines[routine]);
  if (named.length === 0) throw noFeatureSet(name, featureSets);
  // A header's `when` is a site too, but the feature set has not been entered until that holds.
  const found = named.flatMap(({ file, sites }) => {
    const site = sites.find(({ text }) => !text.startsWith("("));
    return site ? [{ file: files[file], site }] : [];
  });
  if (found.length === 0) throw new Error(`${name} has no statement to stop at`);
  return found;
}

/** The names that a statement may see, bound or not. */
export function namesAt({ routines, globals }: Image, site: Site): string[] {
  const { locals } = routines.find(({ sites }) => sites.includes(site))!;
  const visible = locals.filter(({ from, to }) => from <= site.at && site.at < to);
  return [...new Set([...globals, ...visible.map(({ name }) => name.split(".")[0])])];
}

/** A file as far as the image knows it: each statement at its place, under the headers that it can place. */
export function listingOf(image: Image, file: string): string {
  const lines: string[] = [];
  for (const { line, column, text } of sitesIn(image, file)) {
    const before = lines[line - 1] ?? "";
    if (before.trim() === "" || before.length < column) lines[line - 1] = before.padEnd(column - 1) + text;
  }
  for (const { name, activity, routine } of image.featureSets) {
    const { file: index, sites } = image.routines[routine];
    const above = sites.length > 0 && image.files[index] === file ? sites[0].line - 2 : -1;
    if (above >= 0 && !sites[0].text.startsWith("("))
      lines[above] ??= `(${name}: ${activity.replace(/ takes$/, "")})`;
  }
  return `${lines.join("\n")}\n`;
}
