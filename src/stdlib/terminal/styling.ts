/** Styled text: ordinary text with ANSI's SGR codes in it. */
const ESCAPE = "\x1b";
export const RESET = `${ESCAPE}[0m`;
const STYLE_CODE = new RegExp(`(${ESCAPE}\\[[\\d;:]*m)`);

/** The text's pieces, with a style code at every odd position. */
export function splitStyles(text: string): string[] {
  return text.includes(ESCAPE) ? text.split(STYLE_CODE) : [text];
}

export function withoutStyles(text: string): string {
  return splitStyles(text).reduce((whole, piece, at) => (at % 2 === 0 ? whole + piece : whole));
}

/** Changes the text and leaves its codes alone. */
export function outsideStyles(text: string, change: (piece: string) => string): string {
  return splitStyles(text).reduce((whole, piece, at) => whole + (at % 2 === 0 ? change(piece) : piece), "");
}

const RESETS = /^.\[0*[;m]/;
/** A code that only sets the colour of the text, and one that only sets that of the background. */
const COLOURS = [
  "(?:3[0-79]|9[0-7]|38;5;\\d+|38;2(?:;\\d+){3})",
  "(?:4[0-79]|10[0-7]|48;5;\\d+|48;2(?:;\\d+){3})",
].map((parameters) => new RegExp(`${ESCAPE}\\[${parameters}m`));

/** The codes in force after one more. Those that it overrides go, since other programs' output may never reset. */
export function withCode(style: string, code: string): string {
  if (RESETS.test(code)) return /^.\[0*m$/.test(code) ? "" : code;
  return style.replace(COLOURS.find((colour) => colour.test(code)) ?? code, "") + code;
}

/** The style ends with each line, so that lines can be drawn apart, and resumes after any style inside it. */
export function styled(text: string, code: string): string {
  if (code === "") return text;
  const open = `${ESCAPE}[${code}m`;
  const lines = text.split("\n").map((line) => {
    const inner = line.endsWith(RESET) ? line.slice(0, -RESET.length) : line;
    return line === "" ? "" : open + inner.replaceAll(RESET, RESET + open) + RESET;
  });
  return lines.join("\n");
}
