import {
  Fault,
  isFloat,
  isList,
  isRecord,
  keyOf,
  type List,
  slotOf,
  slotsOf,
  type Value,
} from "../../../../vm/index.ts";
import type { Writer } from "../format.ts";
import { cellText, dataOf } from "../scalars.ts";
import { isFormula, needsNameMark, takesApostrophe, waysOf } from "./cells.ts";
import type { Dialect } from "./rows.ts";

export interface Style extends Dialect {
  readonly decimal: "." | ",";
}

type Cells = readonly (Value | undefined)[];

const NEEDS_QUOTES = /^[\s\u180e]|\s$|[\r\n]/;
/** In the first row, and in a single column, these could pass for the delimiter or announce one. */
const MISLEADS_LAYOUT = /[,;\t|]|^sep=/i;
const THREE_DECIMALS = /^-?[1-9]\d{0,2}\.\d{3}$/;

/** Writes records under the union of their keys, lists as rows, and any other value as a row of one cell. */
export class TableWriter implements Writer {
  readonly mayStartOver = true;
  readonly #style: Style;
  readonly #hasHeader: boolean;
  readonly #slots = new Set<string>();
  /** The columns that hold an unmistakable text, so that no other text in them needs a mark. */
  readonly #textColumns = new Set<number>();
  readonly #isFixed: boolean;
  #started: boolean;
  /** Whether a column turned up after rows were written. */
  #stale = false;
  /** Whether the file has a cell without quotes, so that quotes can mark a text. */
  #quotesMark: boolean;
  #sawBareCell = false;

  /** With `columns`, it adds rows to a table that exists. */
  constructor(style: Style, hasHeader: boolean, columns?: readonly string[]) {
    this.#style = style;
    this.#hasHeader = hasHeader;
    this.#isFixed = this.#started = this.#quotesMark = columns !== undefined;
    for (const column of columns ?? []) this.#slots.add(slotOf(column));
  }

  write(batch: List): string {
    const elements = batch.map(dataOf);
    for (const element of elements) this.#learnColumns(element);
    if (this.#stale || elements.length === 0) return "";
    const slots = [...this.#slots];
    const rows = elements.map((element): Cells => {
      if (isRecord(element)) return slots.map((slot) => slotsOf(element)[slot]);
      if (slots.length > 0 && !(isList(element) && element.length === slots.length))
        throw new Fault("a table cannot hold records and other values side by side");
      return isList(element) ? element : [element];
    });
    for (const cells of rows) cells.forEach((cell, at) => this.#learnText(cell, at));
    if (this.#started) return rows.map((cells) => this.#row(cells, false)).join("");
    this.#started = true;
    const names = slots.map(keyOf);
    const header =
      this.#hasHeader && names.length > 0
        ? this.#marked(() => this.#line(names.map((name) => this.#name(name))))
        : "";
    const body = (): string => rows.map((cells, at) => this.#row(cells, at === 0 && header === "")).join("");
    return header + this.#marked(body);
  }

  end(): string | undefined {
    if (!this.#stale) return "";
    this.#stale = this.#started = this.#sawBareCell = false;
    this.#textColumns.clear();
    return undefined;
  }

  #learnColumns(element: Value): void {
    if (!isRecord(element)) return;
    for (const slot in element) {
      if (this.#slots.has(slot)) continue;
      if (this.#isFixed) throw new Fault(`the table has no column "${keyOf(slot)}"`);
      this.#slots.add(slot);
      this.#stale = this.#started;
    }
  }

  #learnText(cell: Value | undefined, column: number): void {
    if (typeof cell === "string" && cell !== "" && !this.#textColumns.has(column) && waysOf(cell) === 0)
      this.#textColumns.add(column);
  }

  /** Renders with quotes as marks, and once more with apostrophes if that left no cell without quotes. */
  #marked(render: () => string): string {
    this.#quotesMark = this.#style.quote !== "";
    const text = render();
    if (this.#sawBareCell) return text;
    this.#quotesMark = false;
    return render();
  }

  #line(cells: readonly string[]): string {
    const { delimiter, quote } = this.#style;
    // Without the quotes, a row of empty cells would be skipped as blank.
    return `${cells.every((cell) => cell === "") ? quote + quote : ""}${cells.join(delimiter)}\n`;
  }

  #row(cells: Cells, isFirst: boolean): string {
    const exposed = isFirst || cells.length === 1;
    const texts = cells.map((cell, at) => this.#cell(cell, at, exposed));
    return this.#line(
      cells.every((cell) => cell === "" || cell === null || cell === undefined) ? cells.map(() => "") : texts,
    );
  }

  #name(name: string): string {
    const needsMark = needsNameMark(name);
    const needsApostrophe =
      isFormula(name) || (name[0] === "'" ? takesApostrophe(name, true) : needsMark && !this.#quotesMark);
    return this.#enclosed(needsApostrophe ? `'${name}` : name, needsMark || MISLEADS_LAYOUT.test(name));
  }

  #cell(value: Value | undefined, column: number, exposed: boolean): string {
    const { delimiter, quote } = this.#style;
    const data = dataOf(value ?? null);
    if (isFloat(data)) return this.#float(cellText(data));
    if (typeof data !== "string") return this.#enclosed(cellText(data), false);
    const force = exposed && MISLEADS_LAYOUT.test(data);
    if (data[0] === "'" ? takesApostrophe(data, false) : isFormula(data))
      return this.#enclosed(`'${data}`, force);
    if (this.#textColumns.has(column) || waysOf(data) === 0) return this.#enclosed(data, force);
    const quotesSuffice = this.#quotesMark && !data.includes(delimiter) && !data.includes(quote);
    return quotesSuffice ? this.#enclosed(data, true) : this.#enclosed(`'${data}`, force);
  }

  #float(written: string): string {
    const { delimiter, decimal } = this.#style;
    // Between semicolons 1.234 might be a thousand and more, and so might 1,234 elsewhere.
    const isDoubtful = (delimiter === ";") === (decimal === ".") && THREE_DECIMALS.test(written);
    const text = isDoubtful ? `${written}0` : written;
    return this.#enclosed(decimal === "." ? text : text.replace(".", ","), false);
  }

  #enclosed(text: string, force: boolean): string {
    const { delimiter, quote } = this.#style;
    if (quote === "") {
      if (text.includes(delimiter) || /[\r\n]/.test(text))
        throw new Fault(
          "a cell holds the delimiter or a line break, which needs quotes, but they are turned off",
        );
      return text;
    }
    if (force || text.includes(delimiter) || text.includes(quote) || NEEDS_QUOTES.test(text))
      return quote + text.replaceAll(quote, quote + quote) + quote;
    this.#sawBareCell ||= text !== "";
    return text;
  }
}
