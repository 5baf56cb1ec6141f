/** Colours by name or by value, and the nearest that a terminal has. */
import { describe, nearest, type Value } from "../../vm/index.ts";

/** One of the 16 colours that the terminal's theme defines, or red, green and blue. */
type Colour = number | readonly number[];
type Palette = readonly (readonly number[])[];

const BASIC = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
const NAMES = [...BASIC, ...BASIC.map((name) => `bright${name}`)];
const ALIASES = new Map([
  ["success", "green"],
  ["error", "red"],
  ["warning", "yellow"],
  ["info", "blue"],
  ["gray", "brightblack"],
  ["grey", "brightblack"],
]);

export function parseColour(value: Value): Colour | undefined {
  if (typeof value !== "string") return undefined;
  const written = value.toLowerCase().replace(/[\s_-]/g, "");
  const named = NAMES.indexOf(ALIASES.get(written) ?? written);
  if (named >= 0) return named;
  if (/^#[\da-f]{6}$/.test(written)) return [...Buffer.from(written.slice(1), "hex")];
  const parts = /^rgb\((\d+),(\d+),(\d+)\)$/.exec(written)?.slice(1).map(Number);
  return parts?.every((part) => part <= 255) ? parts : undefined;
}

export function notAColour(value: Value): string {
  const near = typeof value === "string" && nearest(value, [...NAMES, ...ALIASES.keys()]);
  const advice = near ? `did you mean "${near}"?` : 'write a name such as "cyan", or "rgb(0, 128, 255)"';
  return `${describe(value)} is not a colour; ${advice}`;
}

/** The SGR parameters. Without a palette the terminal takes any colour. */
export function colourCode(colour: Colour, background: boolean, palette: Palette | undefined): string {
  const base = background ? 40 : 30;
  if (typeof colour === "number") return String(colour < 8 ? base + colour : base + 52 + colour);
  if (!palette) return `${base + 8};2;${colour.join(";")}`;
  const distance = (other: readonly number[]): number =>
    other.reduce((sum, part, at) => sum + (part - colour[at]) ** 2, 0);
  // A theme changes the first 16, so they are a last resort.
  let best = palette.length > 16 ? 16 : 0;
  for (let at = best; at < palette.length; at++)
    if (distance(palette[at]) < distance(palette[best])) best = at;
  return best < 16 ? colourCode(best, background, palette) : `${base + 8};5;${best}`;
}
