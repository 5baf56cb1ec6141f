/** The parts of blessed that are used. They are imported one by one, since its index cannot be bundled. */
declare module "blessed/lib/program.js" {
  import type { EventEmitter } from "node:events";

  export default class Program {
    constructor(options: { input: EventEmitter; output: EventEmitter; terminal: string; tput: false });
    write(text: string): void;
    cursorUp(rows: number): void;
    cursorCharAbsolute(column: number): void;
    cursorPos(row: number, column: number): void;
    eraseInLine(part: "right" | "all"): void;
    eraseInDisplay(part: "below"): void;
    hideCursor(): void;
    showCursor(): void;
    setMode(mode: string): void;
    resetMode(mode: string): void;
    destroy(): void;
  }
}

declare module "blessed/lib/keys.js" {
  import type { EventEmitter } from "node:events";

  export interface Keypress {
    readonly name: string;
    readonly ctrl: boolean;
    readonly meta: boolean;
    readonly shift: boolean;
  }
  const keys: { emitKeypressEvents(bytes: EventEmitter): void };
  export default keys;
}

declare module "blessed/lib/colors.js" {
  /** The red, green and blue of xterm's 256 colours. */
  const colors: { readonly vcolors: readonly (readonly number[])[] };
  export default colors;
}
