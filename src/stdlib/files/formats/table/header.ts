/** The names of a table's columns. */
import { malformed } from "../format.ts";
import { DOTTED_NAME, withoutApostrophe } from "./cells.ts";
import { extentOf, type Row } from "./rows.ts";

/** Quotes mean nothing where every cell has them. */
export function hasBareCell({ cells, quoted }: Row): boolean {
  return cells.some((cell, at) => cell !== "" && !quoted?.[at]);
}

/** The names in a header; undefined for a column without one. `a.b` becomes `a-b`, which a program can spell. */
export function namesIn(header: Row): (string | undefined)[] {
  const quotesMark = hasBareCell(header);
  const names = header.cells.map((cell, at) => {
    const name = withoutApostrophe(cell, true);
    if (name !== cell || (quotesMark && header.quoted?.[at])) return name;
    return cell === "" ? undefined : cell.replace(DOTTED_NAME, "-");
  });
  const seen = new Set<string | undefined>();
  for (const name of names) {
    if (name !== undefined && seen.has(name))
      throw malformed(
        header.line,
        `two columns are named "${name}"; rename one, or add with { header: false }`,
      );
    seen.add(name);
  }
  // Data frames are saved with their index in a first column that has no name.
  if (names[0] === undefined && !seen.has("index") && !names.slice(1, extentOf(header)).includes(undefined))
    names[0] = "index";
  return names;
}
