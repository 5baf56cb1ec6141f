/** What the terminal can do, and the <terminal> object that tells a program. */
import { field, peek, recordOf, type Runtime, type SystemObject } from "../../vm/index.ts";

/** How many bits of colour there are. With none there are no styles either. */
type Depth = 0 | 4 | 8 | 24;

export class Capabilities {
  readonly isTerminal: boolean;
  /** Whether the cursor can be moved, so that what was printed can be changed. */
  readonly redraws: boolean;
  readonly depth: Depth;
  readonly unicode: boolean;
  readonly #env: Runtime["env"];

  constructor({ env, output }: Runtime) {
    this.#env = env;
    this.isTerminal = output.isTerminal;
    this.redraws = this.isTerminal && env.TERM !== "dumb";
    this.depth = depthOf(env, this.redraws);
    // A locale that is not set says nothing: containers have none, and their terminals are UTF-8.
    this.unicode = !this.isTerminal || /^$|utf-?8/i.test(env.LC_ALL || env.LC_CTYPE || env.LANG || "");
  }

  get columns(): number {
    return (this.isTerminal && process.stdout.columns) || sizeIn(this.#env.COLUMNS) || 80;
  }

  get rows(): number {
    return (this.isTerminal && process.stdout.rows) || sizeIn(this.#env.LINES) || 24;
  }
}

function sizeIn(setting = ""): number {
  return /^\d{1,4}$/.test(setting) ? Number(setting) : 0;
}

function depthOf(
  { TERM = "", COLORTERM = "", FORCE_COLOR, NO_COLOR, WT_SESSION }: Runtime["env"],
  redraws: boolean,
): Depth {
  if (FORCE_COLOR === "0" || FORCE_COLOR === "false") return 0;
  if (!FORCE_COLOR && (NO_COLOR || !redraws || /^vt\d/.test(TERM))) return 0;
  if (
    FORCE_COLOR === "3" ||
    /^(?:truecolor|24bit)$/i.test(COLORTERM) ||
    TERM.endsWith("-direct") ||
    WT_SESSION
  )
    return 24;
  return FORCE_COLOR === "2" || TERM.includes("256") ? 8 : 4;
}

export const terminalObject: SystemObject = {
  name: "terminal.terminal",
  nouns: ["terminal"],
  summary:
    "The terminal as it is now: rows, columns, is_tty, supports_color, supports_true_color and encoding.",
  example: "Extract the <width> from the <terminal: columns>.",
  link(runtime, { qualifier, optional }) {
    const capabilities = runtime.service(Capabilities);
    return () => {
      const { rows, columns, depth, isTerminal, unicode } = capabilities;
      const whole = recordOf({
        rows,
        columns,
        height: rows,
        width: columns,
        is_tty: isTerminal,
        supports_color: depth > 0,
        supports_true_color: depth === 24,
        supports_unicode: unicode,
        encoding: unicode ? "UTF-8" : "ASCII",
      });
      return qualifier === null ? whole : (optional ? peek : field)(whole, qualifier);
    };
  },
};
