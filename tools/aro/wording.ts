/** How the commands lay out what they print. */

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Lines of cells, padded into columns. */
export function columns(rows: readonly (readonly string[])[], indent = "  "): string {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, at) => (widths[at] = Math.max(widths[at] ?? 0, cell.length)));
  return rows
    .map((row) => `${(indent + row.map((cell, at) => cell.padEnd(widths[at])).join("  ")).trimEnd()}\n`)
    .join("");
}

/** A summary as Markdown, which would take a name in angle brackets for an HTML tag. */
export function prose(text: string): string {
  return text.replace(/`[^`]*`|<[a-z…][^<>]*>/gi, (span) => (span.startsWith("`") ? span : `\`${span}\``));
}

export function usesColour(stream: { isTTY?: boolean }): boolean {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
  return !NO_COLOR && TERM !== "dumb" && stream.isTTY === true;
}

/** `toLocaleString` would load the locale's data, which takes longer than compiling a small application. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(?:\d{3})+$)/g, ",");
}
