/**
 * The application's output on a terminal that can redraw. Text passes straight through until something may change:
 * a section, a question, or all that follows a Clear. From then on it is kept in blocks, and painted by difference.
 *
 * A Clear moves to the alternate screen. What is left there at the end is printed as ordinary output, so that the
 * user keeps both the shell's earlier lines and the application's last words.
 */
import { type Output, type Runtime, START_TRIGGER, type Task } from "../../vm/index.ts";
import { Blocks } from "./blocks.ts";
import { Capabilities } from "./capabilities.ts";
import { type Row, rowsOf, rowWidth } from "./cells.ts";
import { Custody } from "./custody.ts";
import { Keys } from "./keys.ts";
import { Painter, type Point } from "./painter.ts";

/** How long a handler may take to finish the frame that it began with Clear, and to begin it at all. */
const FRAME_MS = 100;
const BLANK_MS = 500;
/** Beyond this many, what follows a Clear is a log and no frame. */
export const MOST_BLOCKS = 2000;
export const KEPT_ERRORS = 100;

/** A prompt or a menu as it looks now. `caret` is the part of the text before the cursor, if there is to be one. */
export interface View {
  readonly text: string;
  readonly caret?: string;
}

export class Screen implements Output {
  readonly isTerminal = true;
  readonly #runtime: Runtime;
  readonly #output: Output;
  readonly #size: Capabilities;
  readonly #painter: Painter;
  readonly #custody: Custody;
  readonly #blocks = new Blocks();
  #question: (() => View) | undefined;
  /** Errors that a Clear took off the screen, to be printed at the end. */
  #errors: string[] = [];
  #isFull = false;
  #hidesCursor = false;
  /** The task that cleared the screen and is still drawing. */
  #drawing: Task | undefined;
  #wasPainted = false;
  #hasGrown = false;
  #isClosed = false;
  #timer: { readonly handle: NodeJS.Timeout; readonly delay: number } | undefined;
  #releaseKeys: (() => void) | undefined;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    this.#output = runtime.output;
    this.#size = runtime.service(Capabilities);
    this.#painter = new Painter(runtime.output);
    runtime.output = this;
    process.stdout.on("resize", this.#resize);
    this.#custody = runtime.service(Custody);
    this.#custody.add({
      leave: (toCommand) => this.#leave(toCommand),
      resume: () => this.#resume(),
      close: () => this.#close(),
    });
  }

  get #isLive(): boolean {
    return this.#isFull || this.#blocks.count > 0 || this.#question !== undefined || this.#custody.isLent;
  }

  write(text: string): void {
    if (this.#isLive) this.#append(text, false);
    else this.#output.write(text);
  }

  writeError(text: string): void {
    if (this.#isLive && process.stderr.isTTY) this.#append(text, true);
    else this.#output.writeError(text);
  }

  flush(): void {
    if (this.#timer && !this.#drawing) this.#paint();
    this.#output.flush();
  }

  #append(text: string, isError: boolean): void {
    this.#blocks.log(text, isError);
    this.#hasGrown ||= this.#wasPainted;
    if (this.#blocks.count > MOST_BLOCKS) this.#paint();
    else this.#schedule();
  }

  render(name: string, text: string): void {
    this.#blocks.place(name, text);
    this.#schedule();
  }

  shows(name: string): boolean {
    return this.#blocks.has(name);
  }

  clear(task: Task): void {
    if (!this.#isFull) this.#paint();
    const errors = this.#blocks.takeAll().flatMap(({ text, isError }) => (isError ? text : []));
    if (this.#isFull || this.#custody.isLent) this.#errors = [...this.#errors, ...errors].slice(-KEPT_ERRORS);
    this.#isFull = true;
    this.#wasPainted = this.#hasGrown = false;
    if (this.#drawing !== task) task.onEnd(() => this.#finishFrame(task));
    this.#drawing = task;
    this.#schedule();
  }

  #finishFrame(task: Task): void {
    if (this.#drawing !== task) return;
    this.#drawing = undefined;
    this.#schedule();
  }

  clearLine(): void {
    if (!this.#isLive) return this.#painter.eraseLine();
    this.#blocks.eraseOpenLine();
    this.#schedule();
  }

  showCursor(wanted: boolean): void {
    this.#hidesCursor = !wanted;
    this.#schedule();
  }

  /** Shows a question below all else, or takes it away. */
  ask(view: (() => View) | undefined): void {
    this.#question = view;
    if (view) this.#drawing = undefined;
    if (view) this.#schedule();
    else this.#paint();
  }

  /** Painting waits for the end of a frame, since half of one would flicker. Application-Start may never end. */
  #delay(): number {
    if (!this.#drawing) return 0;
    if (this.#blocks.count === 0) return BLANK_MS;
    return this.#drawing.featureSet.trigger === START_TRIGGER ? 0 : FRAME_MS;
  }

  #schedule(): void {
    const delay = this.#delay();
    if (this.#isClosed || (this.#timer && this.#timer.delay <= delay)) return;
    clearTimeout(this.#timer?.handle);
    const handle = setTimeout(() => {
      this.#timer = undefined;
      if (this.#delay() > delay) this.#schedule();
      else this.#paint();
    }, delay);
    this.#timer = { handle, delay };
  }

  #paint(): void {
    clearTimeout(this.#timer?.handle);
    this.#timer = undefined;
    if (this.#custody.isLent) return;
    if (this.#isFull) this.#paintFull();
    if (!this.#isFull) this.#paintInline();
    this.#painter.showCursor(this.#question ? this.#question().caret !== undefined : !this.#hidesCursor);
    // Typing would be echoed into the picture.
    if (this.#isLive) this.#releaseKeys ??= this.#runtime.service(Keys).silence();
    else this.#releaseKeys = void this.#releaseKeys?.();
  }

  /** A frame that is too tall shows its top. Text that goes on past the bottom needs the terminal's scrollback. */
  #paintFull(): void {
    const height = this.#size.rows;
    const { rows, cursor } = this.#layOut();
    const asksBelowLog = this.#question !== undefined && !this.#blocks.hasSections;
    if (this.#blocks.count > MOST_BLOCKS || (rows.length > height && (this.#hasGrown || asksBelowLog)))
      return void (this.#isFull = false);
    const top = this.#question ? Math.max(0, rows.length - height) : 0;
    const row = Math.max(0, Math.min(cursor.row - top, height - 1));
    this.#painter.useAlternate(true);
    this.#painter.paint(rows.slice(top, top + height), { ...cursor, row }, height);
    [this.#wasPainted, this.#hasGrown] = [true, false];
  }

  #paintInline(): void {
    const painter = this.#painter;
    painter.useAlternate(false);
    if (painter.isEmpty) this.#output.write(this.#blocks.takeSettled());
    const { rows, cursor } = this.#layOut();
    painter.paint(rows, cursor, this.#size.rows);
    painter.forget(this.#blocks.dropPast(painter.lost, this.#size.columns));
  }

  #layOut(): { rows: Row[]; cursor: Point } {
    const { columns } = this.#size;
    const rows = this.#blocks.rows(columns);
    const above = rows.length;
    const { text, caret } = this.#question?.() ?? {};
    if (text !== undefined) rows.push(...rowsOf(text, columns));
    if (caret === undefined)
      return { rows, cursor: { row: rows.length - (this.#question ? 1 : 0), column: 0 } };
    const before = rowsOf(`${caret} `, columns);
    return { rows, cursor: { row: above + before.length - 1, column: rowWidth(before.at(-1)!) - 1 } };
  }

  readonly #resize = (): void => {
    this.#blocks.forgetRows();
    if (!this.#isLive) return;
    if (this.#painter.isAlternate || !this.#painter.isEmpty) this.#painter.erase(this.#size.columns);
    this.#schedule();
  };

  /** Gives the terminal back as it was found. Sections stay above a command's output, where they cannot change. */
  #leave(toCommand: boolean): void {
    if (!this.#isFull) this.#paintInline();
    if (!this.#isFull && toCommand) this.#blocks.takeAll();
    if (this.#question && !this.#isFull) this.#output.write("\n");
    this.#painter.useAlternate(false);
    this.#painter.forget();
    this.#painter.showCursor(true);
    this.#output.flush();
  }

  #resume(): void {
    this.#painter.startLine(this.#size.columns);
    this.#paint();
  }

  #close(): void {
    this.#question = undefined;
    this.#leave(false);
    this.#isClosed = true;
    clearTimeout(this.#timer?.handle);
    for (const text of this.#errors) this.#output.writeError(text);
    const frame = this.#blocks.takeAll();
    if (this.#isFull) for (const { text } of frame) this.#output.write(text);
    this.#output.flush();
    this.#isFull = false;
    this.#painter.close();
    process.stdout.off("resize", this.#resize);
    this.#runtime.output = this.#output;
  }
}
