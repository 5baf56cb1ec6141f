/** The filters that have nothing to do with a terminal. */
import {
  type Filter,
  graphemeCount,
  isList,
  isRecord,
  type Run,
  sizeOf,
  Stream,
  type Value,
} from "../../vm/index.ts";
import { outsideStyles, withoutStyles } from "../terminal/styling.ts";
import { markdownFilter } from "./markdown.ts";
import { escaped, plain } from "./printing.ts";

const DATE_PATTERN = "dd.MM.yyyy HH:mm";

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
