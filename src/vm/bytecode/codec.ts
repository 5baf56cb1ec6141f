/**
 * The body of an image, described once for both directions. A codec turns a value into plain msgpack data and
 * back, and reading checks every shape, since the data may come from anywhere.
 */
import { Pattern } from "../values/pattern.ts";
import { entriesOf, recordFrom } from "../values/record.ts";
import { float, int, isFloat, isList, isRecord, type Value, WholeFloat } from "../values/value.ts";
import type {
  ConditionImage,
  Data,
  FeatureSetImage,
  Image,
  Import,
  Local,
  RoutineImage,
  Site,
} from "./image.ts";

interface Codec<T> {
  write(value: T): unknown;
  /** `what` names the part in the error. */
  read(data: unknown, what: string): T;
}

function malformed(what: string): Error {
  return new Error(`its ${what} field is malformed`);
}

function scalar<T>(accepts: (data: unknown) => boolean): Codec<T> {
  return {
    write: (value) => value,
    read(data, what) {
      if (!accepts(data)) throw malformed(what);
      return data as T;
    },
  };
}

const isWord = (data: unknown): boolean => typeof data === "number" && data >= 0 && (data | 0) === data;
const string = scalar<string>((data) => typeof data === "string");
const boolean = scalar<boolean>((data) => typeof data === "boolean");
const word = scalar<number>(isWord);

function listOf<T>(item: Codec<T>): Codec<readonly T[]> {
  return {
    write: (items) => items.map((value) => item.write(value)),
    read(data, what) {
      if (!Array.isArray(data)) throw malformed(what);
      return data.map((value) => item.read(value, what));
    },
  };
}

function nullable<T>(inner: Codec<T>): Codec<T | null> {
  return {
    write: (value) => (value === null ? null : inner.write(value)),
    read: (data, what) => (data === null ? null : inner.read(data, what)),
  };
}

/** Stored as a list of its fields, in the order given here. */
function struct<T>(fields: { [Key in keyof T]: Codec<T[Key]> }): Codec<T> {
  const keys = Object.keys(fields) as (keyof T & string)[];
  return {
    write: (value) => keys.map((key) => fields[key].write(value[key])),
    read(data, what) {
      if (!Array.isArray(data) || data.length !== keys.length) throw malformed(what);
      const value = {} as T;
      for (let at = 0; at < keys.length; at++) value[keys[at]] = fields[keys[at]].read(data[at], keys[at]);
      return value;
    },
  };
}

/** Stored field by field, which compresses better than item by item. */
function table<T>(fields: { [Key in keyof T]: Codec<T[Key]> }): Codec<readonly T[]> {
  const keys = Object.keys(fields) as (keyof T & string)[];
  return {
    write: (rows) => keys.map((key) => rows.map((row) => fields[key].write(row[key]))),
    read(data, what) {
      const columns = Array.isArray(data) && data.length === keys.length ? (data as unknown[][]) : undefined;
      if (!columns?.every((column) => Array.isArray(column) && column.length === columns[0].length))
        throw malformed(what);
      return columns[0].map((_, index) => {
        const row = {} as T;
        for (let at = 0; at < keys.length; at++)
          row[keys[at]] = fields[keys[at]].read(columns[at][index], keys[at]);
        return row;
      });
    },
  };
}

function isData(data: unknown): boolean {
  if (typeof data !== "object") return typeof data !== "bigint";
  if (data === null || data instanceof Uint8Array) return true;
  if (Array.isArray(data)) return data.every(isData);
  return Object.getPrototypeOf(data) === Object.prototype && Object.values(data).every(isData);
}

/** Null, booleans, texts and small Ints are themselves; any other value is a list that starts with its tag. */
const TAG = { unbound: 0, float: 1, longInt: 2, list: 3, record: 4, pattern: 5, bytes: 6 } as const;

export const constant: Codec<Value | undefined> = {
  write(value) {
    if (value === undefined) return [TAG.unbound];
    if (isFloat(value)) {
      const magnitude = value instanceof WholeFloat ? value.value : value;
      return [TAG.float, Object.is(magnitude, -0) ? "-0" : String(magnitude)];
    }
    if (typeof value === "bigint") return [TAG.longInt, String(value)];
    if (typeof value !== "object" || value === null) return value;
    if (isList(value)) return [TAG.list, ...value.map((item) => constant.write(item))];
    if (isRecord(value))
      return [TAG.record, ...entriesOf(value).flatMap(([key, item]) => [key, constant.write(item)])];
    if (value instanceof Pattern) return [TAG.pattern, value.source, value.flags];
    return value instanceof Uint8Array ? [TAG.bytes, value] : constant.write(value.toData());
  },
  read(data, what) {
    if (data === null || typeof data === "string" || typeof data === "boolean" || Number.isSafeInteger(data))
      return data as Value;
    if (!Array.isArray(data)) throw malformed(what);
    const [tag, ...parts] = data as unknown[];
    const item = (part: unknown): Value => constant.read(part, what) ?? null;
    const spelled = (at: number): string => string.read(parts[at], what);
    if (tag === TAG.unbound) return undefined;
    if (tag === TAG.float) return float(Number(spelled(0)));
    if (tag === TAG.longInt && /^-?\d{1,19}$/.test(spelled(0))) return int(BigInt(spelled(0)));
    if (tag === TAG.list) return parts.map(item);
    if (tag === TAG.pattern) return new Pattern(spelled(0), spelled(1));
    if (tag === TAG.bytes && parts[0] instanceof Uint8Array) return parts[0];
    if (tag !== TAG.record) throw malformed(what);
    return recordFrom(
      Array.from({ length: parts.length / 2 }, (_, at) => [spelled(2 * at), item(parts[2 * at + 1])]),
    );
  },
};

const data = scalar<Data>(isData);

export const body = struct<Image>({
  name: string,
  files: listOf(string),
  imports: table<Import>({
    name: string,
    settings: data,
    condition: scalar((at) => at === -1 || isWord(at)),
  }),
  globals: listOf(string),
  routines: table<RoutineImage>({
    name: string,
    file: word,
    parameters: listOf(string),
    registers: word,
    constants: listOf(constant),
    code: scalar((words) => Array.isArray(words) && words.every(isWord)),
    sites: table<Site>({ at: word, line: word, column: word, text: string }),
    locals: table<Local>({ name: string, register: word, from: word, to: word }),
    condition: nullable(
      struct<ConditionImage>({
        words: listOf(scalar<string | number>((part) => typeof part === "string" || isWord(part))),
        equalities: table({ field: string, capture: word }),
        exact: boolean,
        bare: boolean,
      }),
    ),
  }),
  featureSets: table<FeatureSetImage>({
    name: string,
    activity: string,
    trigger: string,
    settings: data,
    routine: word,
  }),
  resources: scalar((resources) => isRecord(resources) && isData(resources)),
  capabilities: listOf(string),
});
