/** The filters that have nothing to do with a terminal. */
import {
  expectCount,
  Fault,
  type Filter,
  graphemeCount,
  isList,
  isRecord,
  magnitude,
  type Run,
  sizeOf,
  Stream,
  type Value,
} from "../../vm/index.ts";
import { outsideStyles, withoutStyles } from "../terminal/styling.ts";
import { markdownFilter } from "./markdown.ts";
import { escaped, plain } from "./printing.ts";

const DATE_PATTERN = "dd.MM.yyyy HH:mm";

const MAX_DECIMALS = 20;
const decimalFormats: Intl.NumberFormat[] = [];

/** It rounds the digits that the number prints as, so 1.005 goes up, where `toFixed` would take it down. */
function withDecimals(value: Value, places: number): Value {
  if (places > MAX_DECIMALS) throw new Fault(`there can be at most ${MAX_DECIMALS} decimals`);
  const number = magnitude(value);
  if (number === undefined || !Number.isFinite(Number(number))) return value;
  decimalFormats[places] ??= new Intl.NumberFormat("en", {
    minimumFractionDigits: places,
    maximumFractionDigits: places,
    useGrouping: false,
    signDisplay: "negative",
  });
  return decimalFormats[places].format(plain(value) as `${number}`);
}

export const FILTERS: readonly Filter[] = [
  {
    name: "templates.raw",
    words: ["raw"],
    summary: "Prints the value as it is, even in HTML.",
    example: "{{ <content> | raw }}",
    markup: true,
    run: (_task, value: Value) => plain(value),
  },
  {
    name: "templates.escape",
    words: ["escape"],
    summary: "Escapes the value for HTML, as an HTML, XML or SVG template does by itself.",
    example: "{{ <name> | escape }}",
    markup: true,
    run: (_task, value: Value) => escaped(value),
  },
  {
    name: "templates.length",
    words: ["length", "count"],
    summary: "The number of elements, fields or characters.",
    example: "{{ <tasks> | length }}",
    run(_task, value: Value) {
      if (isList(value) || value instanceof Uint8Array) return value.length;
      if (value instanceof Stream) return value.collect().then((items) => items.length);
      return isRecord(value) ? sizeOf(value) : graphemeCount(withoutStyles(plain(value)));
    },
  },
  {
    name: "templates.uppercase",
    words: ["uppercase"],
    summary: "The text in capitals.",
    example: "{{ <title> | uppercase }}",
    run: (_task, value: Value) => outsideStyles(plain(value), (piece) => piece.toUpperCase()),
  },
  {
    name: "templates.lowercase",
    words: ["lowercase"],
    summary: "The text in small letters.",
    example: "{{ <title> | lowercase }}",
    run: (_task, value: Value) => plain(value).toLowerCase(),
  },
  {
    name: "templates.trim",
    words: ["trim"],
    summary: "The text without white space at either end.",
    example: "{{ <note> | trim }}",
    run: (_task, value: Value) => plain(value).trim(),
  },
  {
    name: "templates.decimals",
    words: ["decimals"],
    summary:
      "Rounds a number, halves away from zero, and prints that many decimals; any other value is left as it is.",
    example: "{{ <price> | decimals: 2 }}",
    takes: [1, 1],
    run: (_task, value: Value, places: Value) =>
      withDecimals(value, expectCount(places, "the number of decimals")),
  },
  {
    name: "templates.date",
    words: ["date"],
    summary: `Formats a date by a pattern, or as ${DATE_PATTERN}; any other value is left as it is.`,
    example: '{{ <due> | date: "d MMMM yyyy" }}',
    takes: [0, 1],
    unquoted: true,
    async link(): Promise<Run> {
      const { formatMoment } = await import("../dates/format.ts");
      const { Moment, toMoment } = await import("../dates/moment.ts");
      return (_task, value: Value, pattern: Value = DATE_PATTERN) => {
        const moment = toMoment(value);
        if (!moment) return value;
        // A date keeps its zone, and a text is shown in UTC.
        return formatMoment(value === moment ? moment : new Moment(moment.time), plain(pattern));
      };
    },
  },
  markdownFilter,
];
