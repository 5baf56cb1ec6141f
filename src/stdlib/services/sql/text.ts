/** Just enough reading of SQL to find its parameters and to tell one statement from several. */
import { Fault } from "../../../vm/index.ts";

export interface Dialect {
  /**
   * Matches each token. Strings and comments are one token each, and a parameter fills the group `placeholder`.
   * Of a string with backslash escapes only the opening matches, as the group `escapes`.
   */
  readonly tokens: RegExp;
  /** What stands before a parameter's number in the text that the database gets. */
  readonly sigil: string;
}

const COMMENT = String.raw`--[^\n]*|/\*[^]*?(?:\*/|$)`;
const QUOTED = `'[^']*'|"[^"]*"`;
// Nearly all beyond ASCII but spaces, as in both databases. With the flag `u`, a long token would fill V8's stack.
const LETTER = String.raw`A-Za-z_\xa1-\u167f\u1681-\u1fff\u2070-\u2fff\u3001-\ufefe\uff00-\uffff`;
const WORD = String.raw`[${LETTER}][${LETTER}\d$]*`;

function tokens(skipped: string, placeholder: string): RegExp {
  return new RegExp(`${COMMENT}|${skipped}|${QUOTED}|${WORD}|(?<placeholder>${placeholder})|[^\\s]`, "g");
}

export const SQLITE: Dialect = {
  tokens: tokens("`[^`]*`|\\[[^\\]]*\\]", String.raw`\?\d*|[:@$][${LETTER}\d]+`),
  sigil: "?",
};

export const POSTGRES: Dialect = {
  tokens: tokens(
    String.raw`(?<escapes>[eE]')|(?<tag>\$(?:[${LETTER}][${LETTER}\d]*)?\$)[^]*?\k<tag>|::`,
    // A colon straight after a name or a digit belongs to a slice of an array.
    String.raw`\$\d+|(?<![${LETTER}\d]):[${LETTER}][${LETTER}\d]*`,
  ),
  sigil: "$",
};

export interface SqlText {
  /** With every placeholder numbered. */
  readonly text: string;
  /** How many parameters it takes. */
  readonly count: number;
  /** Their names in the order of their numbers, if they have names. */
  readonly names: readonly string[];
  /** Whether anything follows a semicolon. */
  readonly isScript: boolean;
}

/** The position after the quote that closes a string with backslash escapes. */
function endOfEscapes(sql: string, from: number): number {
  for (let at = from; at < sql.length; at++) {
    if (sql[at] === "\\" || sql.startsWith("''", at)) at++;
    else if (sql[at] === "'") return at + 1;
  }
  return sql.length;
}

export function readSql(sql: string, { tokens: pattern, sigil }: Dialect): SqlText {
  if (sql.includes("\0")) throw new Fault("the SQL holds a NUL character");
  const names: string[] = [];
  let count = 0;
  let text = "";
  let copied = 0;
  let state: "empty" | "open" | "ended" | "script" = "empty";
  const scanner = new RegExp(pattern);
  for (let match = scanner.exec(sql); match; match = scanner.exec(sql)) {
    const { 0: token, index, groups } = match;
    if (groups?.escapes !== undefined) scanner.lastIndex = endOfEscapes(sql, scanner.lastIndex);
    if (token.startsWith("--") || token.startsWith("/*")) continue;
    if (token === ";") state = state === "open" ? "ended" : state;
    else state = state === "empty" || state === "open" ? "open" : "script";
    if (groups?.placeholder === undefined) continue;
    const label = token.slice(1);
    let number: number;
    if (/^\d*$/.test(label)) count = Math.max(count, (number = label === "" ? count + 1 : Number(label)));
    else number = names.indexOf(label) + 1 || names.push(label);
    text += sql.slice(copied, index) + sigil + number;
    copied = index + token.length;
  }
  if (state === "empty") throw new Fault("the SQL is empty");
  if (count > 0 && names.length > 0) throw new Fault("the SQL mixes named and numbered parameters");
  return { text: text + sql.slice(copied), count: count + names.length, names, isScript: state === "script" };
}
