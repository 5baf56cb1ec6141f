import {
  fieldOf,
  type List,
  recordFrom,
  recordOf,
  type RecordValue,
  slotOf,
  text,
  type Value,
} from "../../../../vm/index.ts";
import { type FormatOptions, malformed, MIB, type Reader } from "../format.ts";
import { ANY, COMMA, NUMBER, POINT, waysOf } from "./cells.ts";
import { Column, shareDecimalSign } from "./columns.ts";
import { hasBareCell, namesIn } from "./header.ts";
import { type Layout, layoutOf } from "./layout.ts";
import { afterLines, extentOf, packed, type Row, RowSplitter } from "./rows.ts";

const SKIP_ADVICE =
  "if the table begins further down, say how many lines stand above it, as in with { skip: 2 }";
const TOTALS = /^(?:(?:grand )?totals?|sum|summe|gesamt):?$/i;
const LAYOUT_CHARACTERS = 32 * 1024;
/** A lazy reader types its columns by this much of the file. */
const SURVEYED_CHARACTERS = MIB;

/** A row without values counts only if it was written as `"",,`. */
function isBlank(row: Row): boolean {
  return row.cells[0] === "" && extentOf(row) === 0 && row.quoted?.lastIndexOf(true) !== 0;
}

function looksLikeTotals({ cells }: Row): boolean {
  const [label = "", ...figures] = cells.filter((cell) => cell !== "");
  return TOTALS.test(label) && figures.length > 0 && figures.every((cell) => waysOf(cell, NUMBER) !== 0);
}

export class TableReader implements Reader {
  readonly #options: FormatOptions;
  readonly #usualDelimiter: string;
  readonly #lazy: boolean;
  #head = "";
  #characters = 0;
  #layout: Layout | undefined;
  #splitter: RowSplitter | undefined;
  /** The batches of rows that wait for the end of the survey. */
  readonly #held: (() => Row[])[] = [];
  #isSurveyed = false;
  #header: Row | undefined;
  #lastRow: Row | undefined;
  #names: (string | undefined)[] = [];
  #slots: (string | undefined)[] = [];
  #quotesMark = false;
  readonly #columns: Column[] = [];

  constructor(options: FormatOptions, usualDelimiter: string, lazy: boolean) {
    this.#options = options;
    this.#usualDelimiter = usualDelimiter;
    this.#lazy = lazy;
  }

  read(piece: string, isLast: boolean): List {
    this.#characters += piece.length;
    const rows = this.#split(piece, isLast).filter((row) => !isBlank(row));
    this.#lastRow = rows.at(-1) ?? this.#lastRow;
    if (isLast && this.#lastRow && looksLikeTotals(this.#lastRow))
      this.#options.warn?.(
        this.#lastRow.line,
        "the last row looks like totals, and is read as data like the others",
      );
    if (this.#isSurveyed) return this.#values(rows);
    this.#survey(rows);
    this.#held.push(packed(rows));
    const hasEnough = this.#lazy && this.#characters >= SURVEYED_CHARACTERS && this.#columns.length > 0;
    if (!isLast && !hasEnough) return [];
    this.#isSurveyed = true;
    shareDecimalSign(this.#columns);
    return this.#lazy ? this.#values(this.#held.splice(0).flatMap((unpack) => unpack())) : [];
  }

  rest(): List | undefined {
    const rows = this.#held.shift()?.();
    return rows && this.#values(rows);
  }

  /** A record is written under the header `"key",value`. */
  whole(elements: List): Value {
    const { cells, quoted } = this.#header ?? {};
    if (cells?.join() !== "key,value" || quoted?.join() !== "true,false") return elements;
    const pairs = elements as readonly RecordValue[];
    return recordFrom(pairs.map((pair) => [text(fieldOf(pair, "key")), fieldOf(pair, "value")!]));
  }

  #split(piece: string, isLast: boolean): Row[] {
    if (this.#splitter) return this.#splitter.split(piece, isLast);
    this.#head += piece;
    if (!isLast && this.#head.length < LAYOUT_CHARACTERS) return [];
    const layout = layoutOf(this.#head, this.#options, this.#usualDelimiter);
    const table = afterLines(this.#head, layout.above);
    if (!isLast && table === "") return [];
    this.#layout = layout;
    this.#splitter = new RowSplitter(layout, layout.above + 1);
    this.#head = "";
    return this.#splitter.split(table, isLast);
  }

  /** Takes the header off the first rows, and narrows the columns' types. */
  #survey(rows: Row[]): void {
    this.#quotesMark ||= rows.some(hasBareCell);
    if (!this.#header && this.#options.header !== false && rows.length > 0)
      this.#name((this.#header = rows.shift()!));
    for (const row of rows)
      for (let at = 0; at < row.cells.length; at++)
        this.#column(at).survey(row.cells[at], this.#isMarked(row, at));
  }

  #values(rows: readonly Row[]): List {
    return rows.map((row) => (this.#header ? this.#record(row) : this.#list(row)));
  }

  #name(header: Row): void {
    this.#names = namesIn(header);
    this.#slots = this.#names.map((name) => (name === undefined ? undefined : slotOf(name)));
    const stray = this.#options.text?.find((name) => !this.#names.includes(name));
    if (stray !== undefined)
      throw malformed(header.line, `the option "text" names "${stray}", but no column does`);
  }

  #column(at: number): Column {
    if (at < this.#columns.length) return this.#columns[at];
    const { decimal, text: texts } = this.#options;
    const otherSign = decimal === undefined ? 0 : decimal === "." ? COMMA : POINT;
    const ways = texts?.some((name) => name === this.#names[at]) ? 0 : ANY & ~otherSign;
    return (this.#columns[at] = new Column(ways, this.#layout!.delimiter));
  }

  #isMarked({ cells, quoted }: Row, at: number): boolean {
    if (quoted === undefined || !quoted[at] || !this.#quotesMark) return false;
    const { delimiter, quote } = this.#layout!;
    return !cells[at].includes(delimiter) && !cells[at].includes(quote);
  }

  #value(row: Row, at: number): Value {
    return this.#column(at).read(row.cells[at], this.#isMarked(row, at), row.line);
  }

  #list(row: Row): Value {
    return row.cells.map((_, at) => this.#value(row, at));
  }

  #record(row: Row): Value {
    const { cells } = row;
    const slots = this.#slots;
    if (cells.length !== slots.length) this.#checkWidth(row);
    const fields: Record<string, Value> = {};
    for (let at = 0; at < cells.length; at++) {
      const slot = slots[at];
      if (slot !== undefined) fields[slot] = this.#value(row, at);
      else if (cells[at] !== "")
        throw malformed(
          row.line,
          `column ${at + 1} has a value, but no name on line ${this.#header!.line}; ${SKIP_ADVICE}`,
        );
      else this.#column(at);
    }
    return recordOf(fields);
  }

  /** Empty cells after the last column are harmless. */
  #checkWidth(row: Row): void {
    const width = this.#slots.findLastIndex((slot) => slot !== undefined) + 1;
    if (row.cells.length >= width && extentOf(row) <= this.#slots.length) return;
    const count = `${row.cells.length} ${row.cells.length === 1 ? "cell" : "cells"}`;
    const advice = row.line - this.#header!.line < 10 && row.cells.length > width ? `; ${SKIP_ADVICE}` : "";
    throw malformed(
      row.line,
      `the row has ${count}, but the header on line ${this.#header!.line} has ${width}${advice}`,
    );
  }
}
