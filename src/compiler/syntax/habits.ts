/** Spellings that people bring from other languages and from ARO's own sketches, and what ARO has in their place. */

const HABITS: readonly (readonly [RegExp, string])[] = [
  [/^&&/, 'write "and"'],
  [/^\|\|/, 'write "or"'],
  [/^[=!]==/, 'compare with "==" or "!="'],
  [/^!(?!=)/, 'write "not"'],
  [/^;/, 'end a statement with "."'],
  [/^(?:#|\/\*)/, "write a comment as (* … *), or after //"],
  [/^\*\)/, 'a comment ends at its first "*)", so comments do not nest'],
  [/^`/, 'write "…"; any string in double quotes may hold ${…}'],
  [/^\?/, 'give each case a statement of its own, with "when"'],
  [/^[-+*/]=/, "change a variable as in: Set the <n> to <n> + 1."],
  [/^[“”‘’]/, 'use straight quotes: "'],
];

/** The habit that this source text starts with, if any. */
export function habitAt(text: string): { written: string; hint: string } | undefined {
  for (const [spelling, hint] of HABITS) {
    const written = spelling.exec(text)?.[0];
    if (written !== undefined) return { written, hint };
  }
  return undefined;
}

/** By the statement's first word and the word that does not fit. */
const SKETCHES: readonly (readonly [RegExp, string])[] = [
  [/^when :$/, 'put the condition last, as in: Log "late" to the <console> when <days> < 0.'],
  [/^compare then$/, "bind the comparison, as in: Compute the <late> from <days> < 0."],
  [/^(?:assert|then) (?:equals|should)$/, "as in: Then the <fare> with 12."],
];

/** What to write in place of a form of statement that ARO's proposals or book show, but that it never had. */
export function hintForSketch(verb: string, unexpected: string): string | undefined {
  return SKETCHES.find(([form]) => form.test(`${verb} ${unexpected}`.toLowerCase()))?.[1];
}
