/** Spellings that people bring from other languages, and what ARO has in their place. */

const HABITS: readonly (readonly [RegExp, string])[] = [
  [/^&&/, 'write "and"'],
  [/^\|\|/, 'write "or"'],
  [/^[=!]==/, 'compare with "==" or "!="'],
  [/^!(?!=)/, 'write "not"'],
  [/^;/, 'end a statement with "."'],
  [/^(?:#|\/\*)/, "write a comment as (* … *), or after //"],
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
