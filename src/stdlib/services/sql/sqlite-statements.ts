/**
 * The driver aborts the process on a text that is not UTF-8, and cuts one off at a NUL. So it is never handed a
 * stored text: a statement is rewritten to give the hex digits of each text's bytes.
 */
import { SQLITE } from "./text.ts";

export interface SqliteStatement {
  /** Without its semicolon. */
  readonly text: string;
  /** A "query" may give stored rows and a "change" gives none; any "other" may alter the schema or a setting. */
  readonly kind: "query" | "change" | "other";
  /** What stands before its RETURNING's list, and the items of that list. */
  readonly returning?: { readonly head: string; readonly items: readonly string[] };
}

const QUERY = /^(?:select|values|with)$/i;
const CHANGE = /^(?:insert|replace|update|delete)$/i;

export function statementsIn(sql: string): SqliteStatement[] {
  const statements: SqliteStatement[] = [];
  let tokens: RegExpExecArray[] = [];
  for (const token of sql.matchAll(SQLITE.tokens)) {
    if (/^(?:--|\/\*)/.test(token[0])) continue;
    if (token[0] !== ";" || isInTrigger(tokens)) tokens.push(token);
    else if (tokens.length > 0) {
      statements.push(statementOf(sql, tokens));
      tokens = [];
    }
  }
  return tokens.length > 0 ? [...statements, statementOf(sql, tokens)] : statements;
}

/** The statements of a trigger's body have semicolons of their own. */
function isInTrigger(tokens: readonly RegExpExecArray[]): boolean {
  const words = (from: number, to?: number): string =>
    tokens
      .slice(from, to)
      .map(([word]) => word.toLowerCase())
      .join(" ");
  return /^create (?:temp(?:orary)? )?trigger\b/.test(words(0, 3)) && words(-2) !== "; end";
}

function statementOf(sql: string, tokens: readonly RegExpExecArray[]): SqliteStatement {
  const between = (from: number, to: number): string =>
    from < to ? sql.slice(tokens[from].index, tokens[to - 1].index + tokens[to - 1][0].length) : "";
  const text = between(0, tokens.length);
  const [[verb]] = tokens;
  if (!QUERY.test(verb) && !CHANGE.test(verb)) return { text, kind: "other" };
  const keyword = tokens.findIndex(([word]) => word.toLowerCase() === "returning");
  if (keyword < 0) return { text, kind: QUERY.test(verb) ? "query" : "change" };
  const items: string[] = [];
  for (let from = keyword + 1, at = from, depth = 0; at <= tokens.length; at++) {
    const word = tokens[at]?.[0];
    depth += Number(word === "(") - Number(word === ")");
    if (at < tokens.length && (word !== "," || depth > 0)) continue;
    items.push(between(from, at));
    from = at + 1;
  }
  return { text, kind: "query", returning: { head: between(0, keyword + 1), items } };
}

/** The statement with its texts in hex. `columns` are the names of those that it gives. */
export function withTextsInHex({ text, returning }: SqliteStatement, columns: readonly string[]): string {
  if (!returning) return queryInHex(text, columns.length);
  const { head, items } = returning;
  const stars = items.filter((item) => item === "*").length;
  const tableWidth = (columns.length - items.length) / stars + 1;
  const quoted = columns.map((name) => `"${name.replaceAll('"', '""')}"`);
  const cells: string[] = [];
  for (const item of items)
    cells.push(...(item === "*" ? quoted.slice(cells.length, cells.length + tableWidth) : [item]));
  return `${head} ${cells.map((cell) => `(${queryInHex(`SELECT ${cell}`, 1)})`).join(", ")}`;
}

/** The OFFSET keeps SQLite from merging the two queries, which would compute each cell twice. */
function queryInHex(query: string, width: number): string {
  const names = Array.from({ length: width }, (_, at) => `c${at}`);
  return `WITH "aro rows" (${names.join(", ")}) AS (SELECT * FROM (${query}) LIMIT -1 OFFSET 0)
    SELECT ${names.map(cellInHex).join(", ")} FROM "aro rows"`;
}

function cellInHex(name: string): string {
  return `CASE typeof(${name}) WHEN 'text' THEN hex(${name}) ELSE ${name} END`;
}
