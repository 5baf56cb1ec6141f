/** The filters that style text and lay it out. */
import {
  describe,
  expectNumber,
  Fault,
  type Filter,
  magnitude,
  type Run,
  type Value,
} from "../../vm/index.ts";
import { plain } from "../templates/printing.ts";
import { Capabilities } from "./capabilities.ts";
import { colourCode, notAColour, parseColour } from "./colours.ts";
import { styled } from "./styling.ts";

/** Far beyond any terminal, and small enough that a width from outside cannot exhaust memory. */
export const MAX_EXTENT = 100_000;
const REMEMBERED_COLOURS = 1024;

function style(word: string, code: string, look: string): Filter {
  return {
    name: `terminal.${word}`,
    words: [word],
    summary: `Makes the text ${look}.`,
    example: `{{ <title> | ${word} }}`,
    styles: true,
    link(runtime) {
      const used = runtime.service(Capabilities).depth > 0 ? code : "";
      return (_task, value: Value) => styled(plain(value), used);
    },
  };
}

function colouring(words: string[], background: boolean): Filter {
  return {
    name: `terminal.${words[0]}`,
    words,
    summary: `Colours the ${background ? "background" : "text"}: a name such as red or brightBlue, rgb(…) or #rrggbb.`,
    example: `{{ <title> | ${words[0]}: "cyan" }}`,
    takes: [1, 1],
    unquoted: true,
    styles: true,
    check: (value) => (parseColour(value) === undefined ? notAColour(value) : undefined),
    async link(runtime): Promise<Run> {
      const { depth } = runtime.service(Capabilities);
      const palette =
        depth === 4 || depth === 8
          ? (await import("blessed/lib/colors.js")).default.vcolors.slice(0, 2 ** depth)
          : undefined;
      const codes = new Map<Value, string>();
      return (_task, value: Value, written: Value) => {
        if (!codes.has(written)) {
          const colour = parseColour(written);
          if (colour === undefined) throw new Fault(notAColour(written));
          if (codes.size === REMEMBERED_COLOURS) codes.clear();
          codes.set(written, depth > 0 ? colourCode(colour, background, palette) : "");
        }
        return styled(plain(value), codes.get(written)!);
      };
    },
  };
}

/** A size that was worked out from a small terminal may be negative. */
function extent(value: Value, role: string): number {
  const size = Math.max(0, Math.trunc(expectNumber(value, role)));
  if (size > MAX_EXTENT) throw new Fault(`${role} can be at most ${MAX_EXTENT}, not ${size}`);
  return size;
}

function checkWidth(value: Value, position: number): string | undefined {
  return position > 0 || magnitude(value) !== undefined
    ? undefined
    : `a width is a number, not ${describe(value)}`;
}

/** `before` is the share of the filling that goes before the text. */
function padding(words: string[], before: number, where: string): Filter {
  return {
    name: `terminal.${words[0]}`,
    words,
    summary: `Fills each line ${where} to a width in columns, with spaces or with a second value.`,
    example: `{{ <title> | ${words[0]}: 20 }}`,
    takes: [1, 2],
    check: checkWidth,
    async link(): Promise<Run> {
      const { widthOf } = await import("./cells.ts");
      return (_task, value: Value, width: Value, filling: Value = " ") => {
        const fill = plain(filling);
        if (widthOf(fill) !== 1)
          throw new Fault(`the filling must be one column wide, not ${describe(filling)}`);
        const columns = extent(width, "the width");
        // Nothing follows the last line break, so there is no line there to fill.
        return plain(value).replace(/^$|[^\r\n]+|(?<=^|\n)(?=\r?\n)/g, (line) => {
          const room = Math.max(0, columns - widthOf(line));
          const left = Math.floor(room * before);
          return fill.repeat(left) + line + fill.repeat(room - left);
        });
      };
    },
  };
}

const truncate: Filter = {
  name: "terminal.truncate",
  words: ["truncate"],
  summary: "Cuts each line to a width in columns, ending it with … or with a second value.",
  example: "{{ <title> | truncate: 20 }}",
  takes: [1, 2],
  check: checkWidth,
  async link(): Promise<Run> {
    const { truncated } = await import("./cells.ts");
    return (_task, value: Value, width: Value, mark: Value = "…") => {
      const columns = extent(width, "the width");
      return plain(value).replace(/.+/g, (line) => truncated(line, columns, plain(mark)));
    };
  },
};

/** A number, `full`, `full-2`, `full+1` or a fraction of the terminal's height. */
function rowsIn(value: Value, height: number): number | undefined {
  const written = plain(value).replaceAll(" ", "");
  const full = /^full([+-]\d+)?$/.exec(written);
  if (full) return height + Number(full[1] ?? 0);
  const fraction = /^(\d+)\/([1-9]\d*)$/.exec(written);
  if (fraction) return (height * Number(fraction[1])) / Number(fraction[2]);
  return /^-?\d+$/.test(written) ? Number(written) : undefined;
}

function notAHeight(value: Value): string {
  return `${describe(value)} is not a height; write a number, "full", "full-2" or "1/2"`;
}

const rows: Filter = {
  name: "terminal.rows",
  words: ["rows"],
  summary: 'Pads or cuts the text to a number of lines, or to "full", "full-2" or "1/2" of the terminal.',
  example: '{{ <log> | rows: "full-4" }}',
  takes: [1, 1],
  unquoted: true,
  check: (value) => (rowsIn(value, 0) === undefined ? notAHeight(value) : undefined),
  link: (runtime) => (_task, value: Value, height: Value) => {
    const wanted = rowsIn(height, runtime.service(Capabilities).rows);
    if (wanted === undefined) throw new Fault(notAHeight(height));
    const count = extent(wanted, "the height");
    const lines = plain(value).split("\n", count);
    return Array.from({ length: count }, (_, at) => `${lines[at] ?? ""}\n`).join("");
  },
};

export const FILTERS: readonly Filter[] = [
  colouring(["color", "colour"], false),
  colouring(["bg"], true),
  style("bold", "1", "bold"),
  style("dim", "2", "faint"),
  style("italic", "3", "italic"),
  style("underline", "4", "underlined"),
  style("reverse", "7", "swap its colours"),
  style("strikethrough", "9", "struck out"),
  padding(["pad", "pad-right"], 0, "on the right"),
  padding(["pad-left"], 1, "on the left"),
  padding(["center", "centre"], 0.5, "on both sides"),
  truncate,
  rows,
];
