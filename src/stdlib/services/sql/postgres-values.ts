/** Values to and from PostgreSQL's text format. */
import pg from "pg";
import {
  float,
  int,
  isList,
  isRecord,
  Native,
  parseJson,
  toJson,
  type Value,
  WholeFloat,
} from "../../../vm/index.ts";
import { Moment } from "../../dates/moment.ts";
import { readTimestamp, writeTimestamp } from "./timestamp.ts";

type Reader = (text: string) => Value;

const asText: Reader = (text) => text;
const asInt: Reader = (text) => (text.length < 16 ? Number(text) : int(BigInt(text))!);
const asFloat: Reader = (text) => float(Number(text));

const TEXT_ARRAY = 1009;

/** Each type's id, the id of its array, and its reader. NUMERIC and DATE stay text, which keeps them exact. */
const TYPES: readonly (readonly [number, number, Reader])[] = [
  [16, 1000, (text) => text === "t"], // boolean
  [17, 1001, (text) => Buffer.from(text.slice(2), "hex")], // bytea
  [19, 1003, asText], // name
  [20, 1016, asInt], // bigint
  [21, 1005, asInt], // smallint
  [23, 1007, asInt], // integer
  [25, TEXT_ARRAY, asText], // text
  [26, 1028, asInt], // oid
  [114, 199, parseJson], // json
  [700, 1021, asFloat], // real
  [701, 1022, asFloat], // double precision
  [1042, 1014, asText], // char
  [1043, 1015, asText], // varchar
  [1082, 1182, asText], // date
  [1114, 1115, readTimestamp], // timestamp
  [1184, 1185, readTimestamp], // timestamptz
  [1700, 1231, asText], // numeric
  [2950, 2951, asText], // uuid
  [3802, 3807, parseJson], // jsonb
];

type Nested = string | null | Nested[];

function arrayOf(read: Reader): Reader {
  const split = pg.types.getTypeParser(TEXT_ARRAY as number) as (text: string) => Nested;
  const convert = (item: Nested): Value =>
    item === null ? null : typeof item === "string" ? read(item) : item.map(convert);
  return (text) => convert(split(text));
}

const READERS = new Map(
  TYPES.flatMap(([id, arrayId, read]): [number, Reader][] => [
    [id, read],
    [arrayId, arrayOf(read)],
  ]),
);

export function readerFor(typeId: number): Reader {
  return READERS.get(typeId) ?? asText;
}

/** A list goes as an array and a record as JSON. The server gives each text the type that its place asks for. */
export function toParameter(value: Value): unknown {
  if (value === null || value instanceof Uint8Array) return value;
  if (isList(value)) return value.map(toParameter);
  if (isRecord(value)) return toJson(value);
  if (value instanceof Moment) return writeTimestamp(value);
  if (value instanceof Native) return toParameter(value.toData());
  return String(value instanceof WholeFloat ? value.value : value);
}
