/** Text to rows of cells. */
import { CsvError, parse } from "csv-parse/sync";
import { countLineEnds, detached, LINE_END, linesOf, withLineFeeds } from "../decoder.ts";
import { malformed, MAX_ROW_LENGTH, MIB } from "../format.ts";

export interface Dialect {
  readonly delimiter: string;
  /** One ASCII character, or "". */
  readonly quote: string;
}

export interface Row {
  readonly line: number;
  /** Trimmed, unless they stood in quotes. */
  readonly cells: string[];
  /** Which cells stood in quotes; undefined if none did. */
  readonly quoted: readonly boolean[] | undefined;
}

interface Parsed {
  readonly record: string[];
  readonly raw: string;
}

function countOf(quote: string, text: string): number {
  let count = 0;
  for (let at = text.indexOf(quote); at >= 0; at = text.indexOf(quote, at + 1)) count++;
  return count;
}

function attempt<T>(parsing: () => T): T | CsvError {
  try {
    return parsing();
  } catch (error) {
    if (error instanceof CsvError) return error;
    throw error;
  }
}

/** The number of cells up to the last that holds something. */
export function extentOf({ cells }: Row): number {
  return cells.findLastIndex((cell) => cell !== "") + 1;
}

const UNIT_SEPARATOR = "\x1f";

/** Keeps rows as one text, which costs the garbage collector far less than their cells do, until they are asked for. */
export function packed(rows: Row[]): () => Row[] {
  if (rows.some(({ cells }) => cells.some((cell) => cell.includes(UNIT_SEPARATOR)))) return () => rows;
  return unpacker(
    rows.map(({ cells }) => cells.join(UNIT_SEPARATOR)).join(UNIT_SEPARATOR),
    rows.map(({ cells }) => cells.length),
    rows.map(({ line }) => line),
    rows.map(({ quoted }) => quoted),
  );
}

function unpacker(text: string, widths: number[], lines: number[], quoted: Row["quoted"][]): () => Row[] {
  return () => {
    const cells = text.split(UNIT_SEPARATOR);
    let end = 0;
    return widths.map((width, at) => ({
      line: lines[at],
      cells: cells.slice(end, (end += width)),
      quoted: quoted[at],
    }));
  };
}

/** The text after its first lines. */
export function afterLines(text: string, count: number): string {
  const ends = new RegExp(LINE_END);
  for (let line = 0; line < count; line++) if (!ends.test(text)) return "";
  return text.slice(ends.lastIndex);
}

/** Splits piece after piece, and keeps a row whose quotes are still open for the next. */
export class RowSplitter {
  readonly #dialect: Dialect;
  /** The library's raw text has only the first byte of each delimiter. */
  readonly #rawDelimiter: string;
  #line: number;
  #open = "";
  #retryAt = 0;

  constructor(dialect: Dialect, firstLine: number) {
    this.#dialect = dialect;
    this.#rawDelimiter = Buffer.from(dialect.delimiter).toString("utf8", 0, 1);
    this.#line = firstLine;
  }

  split(piece: string, isLast: boolean): Row[] {
    const text = this.#open + piece;
    this.#open = text;
    // Waiting for twice the text keeps a very long cell from being parsed again for every piece.
    if (text.length < this.#retryAt && !isLast) return [];
    this.#open = "";
    this.#retryAt = 0;
    const { quote } = this.#dialect;
    if (quote === "" || !text.includes(quote)) return this.#plainRows(text);
    const quick = attempt(() => this.#rowsByLine(text));
    if (Array.isArray(quick)) return quick;
    const records = attempt(() => this.#records(text));
    return Array.isArray(records)
      ? records.map((record) => this.#row(record))
      : this.#recover(text, records, isLast);
  }

  #plainRow(line: string): Row {
    const cells = detached(line).split(this.#dialect.delimiter);
    for (let at = 0; at < cells.length; at++) cells[at] = cells[at].trim();
    return { line: this.#line++, cells, quoted: undefined };
  }

  #plainRows(text: string): Row[] {
    return linesOf(text).map((line) => this.#plainRow(line));
  }

  /** Where each row is one line, only those with quotes need the parser. Gives undefined where that is not so. */
  #rowsByLine(text: string): Row[] | undefined {
    const { quote } = this.#dialect;
    const lines = linesOf(text);
    const quoted = lines.filter((line) => line.includes(quote));
    if (quoted.some((line) => countOf(quote, line) % 2 === 1)) return undefined;
    const records = this.#records(quoted.join("\n"));
    if (records.length !== quoted.length) return undefined;
    let next = 0;
    return lines.map((line) => (line.includes(quote) ? this.#row(records[next++]) : this.#plainRow(line)));
  }

  #records(text: string, to?: number): Parsed[] {
    const { delimiter, quote } = this.#dialect;
    return parse(text, {
      delimiter,
      quote,
      escape: quote,
      record_delimiter: ["\n", "\r\n", "\r"],
      raw: true,
      trim: true,
      relax_quotes: true,
      relax_column_count: true,
      to,
    }) as unknown as Parsed[];
  }

  #row({ record, raw }: Parsed): Row {
    const line = this.#line++;
    return {
      line,
      cells: record,
      quoted: raw.includes(this.#dialect.quote) ? this.#findQuoted(record, raw) : undefined,
    };
  }

  /** The library says which cells were quoted only at several times the cost of parsing. */
  #findQuoted(cells: string[], raw: string): boolean[] {
    const { quote } = this.#dialect;
    let start = 0;
    return cells.map((cell, column) => {
      let first = start;
      while (raw[first] !== this.#rawDelimiter && (raw[first] <= " " || raw[first] === "\ufffd")) first++;
      const isQuoted = raw[first] === quote;
      let end = start + cell.length;
      if (isQuoted) {
        end = first + cell.length + countOf(quote, cell) + 2;
        this.#line += countLineEnds(cell);
        // In a file with Windows line ends, those inside a cell are Windows line ends too.
        if (raw.endsWith("\r")) cells[column] = withLineFeeds(cell);
      }
      start = raw.indexOf(this.#rawDelimiter, end) + 1;
      return isQuoted;
    });
  }

  #recover(text: string, error: CsvError, isLast: boolean): Row[] {
    const isOpen = error.code === "CSV_QUOTE_NOT_CLOSED";
    if (!isOpen && this.#isPlainTsv(text)) return this.#plainRows(text);
    const firstLine = this.#line;
    const rows = error.records
      ? this.#records(text, error.records as number).map((record) => this.#row(record))
      : [];
    const advice = 'if quotes are ordinary characters here, add with { quote: "" }';
    if (!isOpen) throw malformed(this.#line, `a quoted cell goes on after its closing quote; ${advice}`);
    if (isLast) throw malformed(this.#line, `a quote is opened and never closed; ${advice}`);
    this.#open = afterLines(text, this.#line - firstLine);
    if (this.#open.length > MAX_ROW_LENGTH)
      throw malformed(this.#line, `a quote is opened and not closed within ${MAX_ROW_LENGTH / MIB} MiB`);
    this.#retryAt = Math.min(2 * this.#open.length, MAX_ROW_LENGTH);
    return rows;
  }

  /** Many tab-separated files use no quoting, so that a cell may well begin with a quotation. */
  #isPlainTsv(text: string): boolean {
    if (this.#dialect.delimiter !== "\t") return false;
    const widths = new Set(linesOf(text).flatMap((line) => (line.trim() ? [line.split("\t").length] : [])));
    return widths.size === 1 && !widths.has(1);
  }
}
