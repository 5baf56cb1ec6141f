/** Markdown and HTML: written as tables for people, and read as text. */
import { entriesOf, fieldOf, isList, isRecord, type Value } from "../../../vm/index.ts";
import { decodeLines, LINE_END } from "./decoder.ts";
import type { Format } from "./format.ts";
import { cellText, columnsOf, dataOf } from "./scalars.ts";

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

/** The header and the rows for a record or a list of records. */
function tableOf(value: Value): string[][] | undefined {
  if (isRecord(value))
    return [["Key", "Value"], ...entriesOf(value).map(([key, field]) => [key, cellText(field)])];
  if (!isList(value) || value.length === 0 || !value.every(isRecord)) return undefined;
  const columns = columnsOf(value);
  return [columns, ...value.map((row) => columns.map((column) => cellText(fieldOf(row, column))))];
}

/** An underscore between letters or digits means nothing, and so stays as it is. */
const MARKDOWN_SIGN = /[\\`*[\]|~]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;

function escapeMarkdown(text: string): string {
  return text
    .replace(/[&<>]/g, (character) => ENTITIES[character])
    .replace(MARKDOWN_SIGN, "\\$&")
    .replace(LINE_END, "<br>");
}

/** At the start of a list's item, these would open a heading or another list. */
function markdownItem(item: Value): string {
  return `- ${escapeMarkdown(cellText(item).trim()).replace(/^(?=[#+-])|(?<=^\d+)(?=[.)](?:\s|$))/, "\\")}\n`;
}

export const markdown: Format = {
  parse: decodeLines,
  serialise(value) {
    const data = dataOf(value);
    const table = tableOf(data);
    if (!table) return isList(data) ? data.map(markdownItem).join("") : cellText(data);
    const lines = table.map((cells) => `| ${cells.map(escapeMarkdown).join(" | ")} |\n`);
    return lines.toSpliced(1, 0, `|${"---|".repeat(table[0].length)}\n`).join("");
  },
};

function htmlRow(tag: string, cells: readonly string[]): string {
  return `    <tr>${cells.map((cell) => `<${tag}>${escapeMarkup(cell)}</${tag}>`).join("")}</tr>\n`;
}

export const html: Format = {
  parse: decodeLines,
  serialise(value) {
    const data = dataOf(value);
    const table = tableOf(data);
    if (table) {
      const rows = table.slice(1).map((cells) => htmlRow("td", cells));
      return `<table>\n  <thead>\n${htmlRow("th", table[0])}  </thead>\n  <tbody>\n${rows.join("")}  </tbody>\n</table>\n`;
    }
    if (!isList(data)) return escapeMarkup(cellText(data));
    return `<ul>\n${data.map((item) => `  <li>${escapeMarkup(cellText(item))}</li>\n`).join("")}</ul>\n`;
  },
};
