/**
 * Draws docs/images/task-board.svg from what the example really shows in a terminal. After a build, from the
 * project's root: npx tsx tools/docs/picture.ts
 */
import { writeFileSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import xterm, { type IBufferCell } from "@xterm/headless";
import { spawn } from "node-pty";
import { escaped } from "../../src/stdlib/templates/printing.ts";

const [COLUMNS, ROWS] = [98, 13];
const [WIDTH, HEIGHT, MARGIN] = [9, 20, 18];
const [PAPER, INK] = ["#171b22", "#dde3ea"];
const HUES = ["#59616b", "#ff7b72", "#6fd68a", "#e8c15a", "#6cb0ff", "#d2a8ff", "#5fd3e0", INK];
/** Box characters are drawn, since a font's own leave gaps between lines. Each path starts at the cell's centre. */
const LINES: Record<string, string> = {
  "─": "m-4.5 0h9",
  "│": "m0-10v20",
  "╭": "m0 10v-5.5q0-4.5 4.5-4.5",
  "╮": "m0 10v-5.5q0-4.5-4.5-4.5",
  "╰": "m0-10v5.5q0 4.5 4.5 4.5",
  "╯": "m0-10v5.5q0 4.5-4.5 4.5",
};

const emulator = new xterm.Terminal({ cols: COLUMNS, rows: ROWS, allowProposedApi: true });
const env = { PATH: process.env.PATH, LANG: "C.UTF-8" };
const child = spawn(process.execPath, ["dist/aro.cjs", "run", "examples/task-board"], {
  name: "xterm-256color",
  cols: COLUMNS,
  rows: ROWS,
  env,
});
child.onData((data) => emulator.write(data));
const cellAt = (row: number, column: number): IBufferCell =>
  emulator.buffer.active.getLine(row)!.getCell(column)!;
for (
  let tries = 0;
  !emulator.buffer.active
    .getLine(ROWS - 4)!
    .translateToString()
    .includes("quit");
  tries++
) {
  if (tries === 300) throw new Error("the task board did not appear");
  await delay(100);
}

const backgrounds: string[] = [];
const paths = new Map<string, string>();
const texts = new Map<string, string>();
const add = (group: Map<string, string>, key: string, item: string): unknown =>
  group.set(key, (group.get(key) ?? "") + item);
for (let row = 0; row < ROWS; row++) {
  for (let column = 0; column < COLUMNS; column++) {
    const cell = cellAt(row, column);
    const [x, y, character] = [MARGIN + column * WIDTH, MARGIN + row * HEIGHT, cell.getChars().trim()];
    const colour = cell.isFgDefault()
      ? cell.isDim()
        ? "#8b949e"
        : INK
      : HUES[cell.getFgColor() % HUES.length];
    if (cell.isInverse())
      backgrounds.push(`<path d="M${x} ${y}h${WIDTH + 1}v${HEIGHT}H${x}z" fill="${colour}"/>`);
    const style = `fill="${cell.isInverse() ? PAPER : colour}"${cell.isBold() ? ' font-weight="bold"' : ""}`;
    if (character in LINES) add(paths, colour, `M${x + WIDTH / 2} ${y + HEIGHT / 2}${LINES[character]}`);
    else if (character !== "") add(texts, style, `<text x="${x}" y="${y + 15}">${escaped(character)}</text>`);
  }
}
child.write("q");

const [width, height] = [(COLUMNS - 2) * WIDTH + 2 * MARGIN, (ROWS - 3) * HEIGHT + 2 * MARGIN];
const svg = [
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`,
  `font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="15">`,
  `<title>The task board example</title><rect width="${width}" height="${height}" rx="10" fill="${PAPER}"/>`,
  backgrounds.join(""),
  ...[...paths].map(
    ([colour, path]) => `<path d="${path}" fill="none" stroke="${colour}" stroke-width="1.4"/>`,
  ),
  ...[...texts].map(([style, characters]) => `<g ${style}>${characters}</g>`),
  "</svg>\n",
];
writeFileSync("docs/images/task-board.svg", svg.join("\n"));
