/** Values to and from SQLite's cells. */
import { isUtf8 } from "node:buffer";
import { Fault, float, int, Native, toJson, type Value, WholeFloat } from "../../../vm/index.ts";
import { Moment } from "../../dates/moment.ts";
import { readTimestamp, writeTimestamp } from "./timestamp.ts";

export type Cell = bigint | number | string | Uint8Array | ArrayBuffer;
export type Reader = (cell: Cell) => Value;

export function toCell(value: Value): Cell | null {
  if (value === null || typeof value === "bigint") return value;
  if (typeof value === "string") {
    if (value.includes("\0")) throw new Fault("a text with a NUL character cannot be stored");
    return value;
  }
  if (typeof value === "boolean" || Number.isSafeInteger(value)) return BigInt(value as boolean | number);
  if (typeof value === "number") return value;
  if (value instanceof WholeFloat) return value.value;
  if (value instanceof Uint8Array) return Buffer.from(value.buffer, value.byteOffset, value.length);
  if (value instanceof Moment) return writeTimestamp(value);
  return value instanceof Native ? toCell(value.toData()) : toJson(value);
}

export function fromCell(cell: Cell): Value {
  if (typeof cell === "bigint") return int(cell)!;
  if (typeof cell === "number") return float(cell);
  return cell instanceof ArrayBuffer ? new Uint8Array(cell) : cell;
}

/** For a statement that gives its texts in hex. A text that is not valid UTF-8 stays bytes. */
export function hexReader(encoding: string): Reader {
  const utf16 = encoding === "UTF-8" ? undefined : new TextDecoder(encoding, { ignoreBOM: true });
  return (cell) => {
    if (typeof cell !== "string") return fromCell(cell);
    const bytes = Buffer.from(cell, "hex");
    return utf16?.decode(bytes) ?? (isUtf8(bytes) ? bytes.toString() : bytes);
  };
}

/** SQLite stores neither booleans nor dates, so a column's declared type says what its cells mean. */
export function readerFor(type: string, read: Reader): Reader {
  if (/^bool/i.test(type)) return (cell) => (cell === 0n || cell === 1n ? cell === 1n : read(cell));
  if (!/^(?:datetime|timestamp)/i.test(type)) return read;
  return (cell) => {
    const value = read(cell);
    return typeof value === "string" ? readTimestamp(value) : value;
  };
}
