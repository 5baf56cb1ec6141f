/** The values of literal tokens. Each function throws a Fault for a literal that has none. */
import { Fault, float, int, Pattern, type Value } from "../../vm/index.ts";

const ESCAPES = new Map([
  ["n", "\n"],
  ["r", "\r"],
  ["t", "\t"],
  ["0", "\0"],
  ["\\", "\\"],
  ['"', '"'],
  ["'", "'"],
  ["$", "$"],
]);

export function unescape(body: string): string {
  if (!body.includes("\\")) return body;
  return body.replace(/\\(?:u\{([0-9a-fA-F]{1,6})\}|(.))/gsu, (escape, hex?: string, letter = "") => {
    const point = hex === undefined ? undefined : Number.parseInt(hex, 16);
    if (point !== undefined && point <= 0x10ffff && (point < 0xd800 || point > 0xdfff))
      return String.fromCodePoint(point);
    const character = ESCAPES.get(letter as string);
    if (character === undefined)
      throw new Fault(`${escape.trim()} is not an escape; write \\\\ for a backslash, or use single quotes`);
    return character;
  });
}

export function rawString(token: string): string {
  return token.slice(1, -1).replaceAll("\\'", "'");
}

/** Drops the line breaks next to the quotes, and from every line the indentation of the closing quotes. */
export function blockString(token: string): string {
  const lines = token.slice(3, -3).split("\n");
  if (lines.length < 2 || lines.shift()!.trim() !== "")
    throw new Fault('the text of a """ string starts on the next line');
  const margin = lines.at(-1)!.trim() === "" ? lines.pop()!.length : 0;
  const indentation = (line: string): number => line.length - line.trimStart().length;
  return unescape(lines.map((line) => line.slice(Math.min(margin, indentation(line)))).join("\n"));
}

export function intLiteral(token: string, negative: boolean): Value {
  if (!negative && /^\d{1,15}$/.test(token)) return Number(token);
  const magnitude = BigInt(token.replaceAll("_", ""));
  const value = int(negative ? -magnitude : magnitude);
  if (value === undefined)
    throw new Fault("this number does not fit in a 64-bit Int; add .0 to make it a Float");
  return value;
}

export function floatLiteral(token: string, negative: boolean): Value {
  const magnitude = Number(token.replaceAll("_", ""));
  if (!Number.isFinite(magnitude)) throw new Fault("this number is too large for a Float");
  return float(negative ? -magnitude : magnitude);
}

export function regexLiteral(token: string): Value {
  const end = token.lastIndexOf("/");
  return new Pattern(token.slice(1, end), token.slice(end + 1));
}
