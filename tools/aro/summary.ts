/** The closing `[OK] startup` lines. */
import { displayFields, displayTyped, flatten, type Outcome } from "../../src/vm/index.ts";

export function summary(outcome: Outcome, debug: boolean): string {
  const reason = outcome.reason || (outcome.source === "with" ? "_expression_" : "");
  if (reason === "application" || reason === "") return "";
  const lines = debug
    ? typedTable(outcome, reason)
    : [`[${outcome.status}] ${reason}`, ...displayFields(outcome.fields).map((line) => `  ${line}`)];
  return `${lines.join("\n")}\n`;
}

function typedTable(outcome: Outcome, reason: string): string[] {
  const rows = [
    ["reason", displayTyped(reason)],
    ...flatten(outcome.fields).map(([key, value]) => [key, displayTyped(value)]),
  ];
  const [left, right] = [10, 20].map((least, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column].length), least),
  );
  const rule = (start: string, middle: string, end: string): string =>
    start + "─".repeat(left + 2) + middle + "─".repeat(right + 2) + end;
  return [
    rule("┌", "─", "┐"),
    `│ ${`Response<${outcome.status}>`.padEnd(left + right + 3)} │`,
    rule("├", "┬", "┤"),
    ...rows.map(([key, value]) => `│ ${key.padEnd(left)} │ ${value.padEnd(right)} │`),
    rule("└", "┴", "┘"),
  ];
}
