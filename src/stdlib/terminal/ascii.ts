/** Output for a terminal whose locale is not UTF-8. A character's stand-in is as wide as it, so layouts hold. */
import { graphemes, type Output } from "../../vm/index.ts";
import { widthOf } from "./cells.ts";

const STAND_INS: readonly (readonly [RegExp, string])[] = [
  [/[─━┄┅┈┉╌╍–—−]/, "-"],
  [/═/, "="],
  [/[│┃║┆┇┊┋╎╏]/, "|"],
  [/[\u2500-\u257f]/, "+"],
  [/[░·…▁▂]/, "."],
  [/[\u2580-\u259f■]/, "#"],
  [/[→⇒▶▸►❯›»≥]/, ">"],
  [/[←⇐◀◂◄❮‹«≤]/, "<"],
  [/[↑▲]/, "^"],
  [/[↓▼✓✔✅]/, "v"],
  [/[×✗✘❌]/, "x"],
  [/[○◯□◌◷°]/, "o"],
  [/[‘’]/, "'"],
  [/[“”]/, '"'],
  [/[•●◉◆★\p{Extended_Pictographic}]/u, "*"],
];

function toAscii(text: string): string {
  return text.replace(/\p{ASCII}?\P{ASCII}+/gu, (run) => graphemes(run).map(standIn).join(""));
}

function standIn(character: string): string {
  if (/^\p{ASCII}$/u.test(character)) return character;
  const similar =
    STAND_INS.find(([pattern]) => pattern.test(character))?.[1] ??
    /^[ -~]/.exec(character.normalize("NFKD"))?.[0];
  const width = widthOf(character);
  return (similar ?? "?").padEnd(width).slice(0, width);
}

export function asciiOutput(output: Output): Output {
  return {
    isTerminal: output.isTerminal,
    write: (text) => output.write(toAscii(text)),
    writeError: (text) => output.writeError(process.stderr.isTTY ? toAscii(text) : text),
    flush: () => output.flush(),
  };
}
