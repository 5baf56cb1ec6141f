/**
 * What a cell's text may stand for. Two marks keep a text from being taken for anything else: quotes that it does
 * not need, and the leading apostrophe of spreadsheets, which also keeps them from running it as a formula.
 */
import { parseEmbeddedJson, toJson, type Value } from "../../../../vm/index.ts";
import { MAX_NESTING } from "../format.ts";
import { booleanIn, numberIn } from "../scalars.ts";

/** The ways to read a cell, as bits. */
export const POINT = 1;
export const COMMA = 2;
export const BOOLEAN = 4;
const JSON_DATA = 8;
export const NUMBER = POINT | COMMA;
export const ANY = NUMBER | BOOLEAN | JSON_DATA;

const GROUPED_WITH_POINT = /^-?[1-9]\d{0,2}(?:(?:,\d{3})+|(?:[\u00a0\u202f'’]\d{3})+)(?:\.\d+)?$/;
const GROUPED_WITH_COMMA = /^-?[1-9]\d{0,2}(?:(?:\.\d{3})+|(?:[\u00a0\u202f'’]\d{3})+)(?:,\d+)?$/;
/** Four groups with points are more often an IP address than a number. */
const ADDRESS = /^\d+(?:\.\d+){3}$/;
const FORMULA = /^(?:\s*[=+\-@＝＋－＠]|[\t\r])[^]/;
export const DOTTED_NAME = /(?<=[\p{L}\p{N}])\.(?=\p{L})/gu;

function pointNumber(cell: string): Value | undefined {
  return (
    numberIn(cell) ?? (GROUPED_WITH_POINT.test(cell) ? numberIn(cell.replace(/[^\d.-]/g, "")) : undefined)
  );
}

function commaNumber(cell: string): Value | undefined {
  if (GROUPED_WITH_COMMA.test(cell) && !ADDRESS.test(cell))
    return numberIn(cell.replace(/[^\d,-]/g, "").replace(",", "."));
  return cell.includes(".") || cell.startsWith(",") ? undefined : numberIn(cell.replace(",", "."));
}

/** A list or a record, if the cell is exactly what writing one gives. */
function dataIn(cell: string): Value | undefined {
  if (cell[0] !== "[" && cell[0] !== "{") return undefined;
  const data = parseEmbeddedJson(cell);
  return data !== undefined && isShallow(data, 1) && toJson(data) === cell ? data : undefined;
}

function isShallow(data: unknown, depth: number): boolean {
  if (typeof data !== "object" || data === null) return true;
  return depth < MAX_NESTING && Object.values(data).every((inner) => isShallow(inner, depth + 1));
}

/** The cell's value when it is read in one way; undefined if it cannot be. */
export function readAs(way: number, cell: string): Value | undefined {
  if (way === POINT) return pointNumber(cell);
  if (way === COMMA) return commaNumber(cell);
  return way === BOOLEAN ? booleanIn(cell) : dataIn(cell);
}

/** Those of the `possible` ways in which the cell can be read. */
export function waysOf(cell: string, possible = ANY): number {
  let ways = 0;
  for (let way = POINT; way <= possible; way <<= 1)
    if (possible & way && readAs(way, cell) !== undefined) ways |= way;
  return ways;
}

export function isFormula(text: string): boolean {
  return FORMULA.test(text) && numberIn(text) === undefined;
}

/** Whether a column's name would read back as another without a mark. */
export function needsNameMark(name: string): boolean {
  return name === "" || name.search(DOTTED_NAME) >= 0;
}

/** Whether an apostrophe before this text is a mark, and no part of it. */
export function takesApostrophe(text: string, isName: boolean): boolean {
  const core = text.replace(/^'+/, "");
  return isFormula(core) || (isName ? needsNameMark(core) : waysOf(core) !== 0);
}

export function withoutApostrophe(cell: string, isName = false): string {
  return cell[0] === "'" && takesApostrophe(cell, isName) ? cell.slice(1) : cell;
}
