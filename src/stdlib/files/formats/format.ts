/** What every format offers, and the limits that they share. */
import { Fault, type List, type Value } from "../../../vm/index.ts";

export const MIB = 2 ** 20;
export const MAX_NESTING = 500;
/** The longest line or row that is read piece by piece, in characters. */
export const MAX_ROW_LENGTH = 16 * MIB;

export interface FormatOptions {
  /** Names the XML root, the SQL table and the TOML tables of a list. */
  readonly name?: string;
  readonly encoding?: string;
  readonly delimiter?: string;
  /** "" turns quoting off. */
  readonly quote?: string;
  readonly header?: boolean;
  readonly decimal?: "." | ",";
  /** How many lines stand above the table. */
  readonly skip?: number;
  /** The columns that stay text whatever they hold. */
  readonly text?: readonly string[];
  /** Is told of what was read as it stands, but may not be what the program expects. */
  readonly warn?: (line: number, message: string) => void;
}

/** Turns text into elements piece by piece. Every piece but the last ends with a line end. */
export interface Reader {
  read(text: string, isLast: boolean): List;
  /** After the last piece: the next batch of the elements that were held back, or undefined after those. */
  rest?(): List | undefined;
  /** What all the elements stand for, where that may be something other than their list. */
  whole?(elements: List): Value;
}

/** Turns elements into text batch by batch. */
export interface Writer {
  /** Whether `end` may ask for all batches once more. */
  readonly mayStartOver?: boolean;
  write(batch: List): string;
  /** The closing text; undefined if what was written must be discarded and all batches written once more. */
  end(): string | undefined;
}

/** A format fails with a Fault, which starts with "line N: " where it knows the place. */
export interface Format {
  /** The most that `parse` takes, where that is less than for other formats. */
  readonly maxBytes?: number;
  /** About how many bytes of the heap `parse` needs for each of these signs in a document. */
  readonly weights?: Readonly<Record<string, number>>;
  parse(bytes: Uint8Array, options: FormatOptions): Value;
  serialise(value: Value, options: FormatOptions): string | Uint8Array;
  /** A `lazy` reader gives elements before it has seen the end. */
  reader?(options: FormatOptions, lazy: boolean): Reader;
  writer?(options: FormatOptions): Writer;
  /** The text that adds a value to a file that begins with `head`. */
  addition?(value: Value, options: FormatOptions, head: string): string;
}

export function malformed(line: number, cause: string): Fault {
  return new Fault(`line ${line}: ${cause}`);
}

export const TOO_DEEP = `the data is nested more than ${MAX_NESTING} deep`;

export function tooLong(line: number): Fault {
  return malformed(line, `the line is longer than ${MAX_ROW_LENGTH / MIB} MiB`);
}

/** Everything that a writer makes of one list. */
export function writeAll(writer: Writer, items: List): string {
  return writer.write(items) + writer.end()!;
}
