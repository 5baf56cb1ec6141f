/** CSV and TSV, which differ only in their usual delimiter. */
import {
  entriesOf,
  isList,
  isRecord,
  type List,
  type RecordValue,
  type Value,
} from "../../../../vm/index.ts";
import { decode } from "../decoder.ts";
import { type Format, type FormatOptions, writeAll } from "../format.ts";
import { cellText, dataOf } from "../scalars.ts";
import { layoutOf } from "./layout.ts";
import { namesIn, TableReader } from "./reader.ts";
import { afterLines, extentOf, RowSplitter } from "./rows.ts";
import { TableWriter } from "./writer.ts";

function tableFormat(usual: string): Format {
  const writer = ({ delimiter = usual, quote = '"', header = true }: FormatOptions): TableWriter =>
    new TableWriter({ delimiter, quote }, header);

  const pairs = (record: RecordValue, options: FormatOptions): string => {
    const { delimiter = usual, quote = '"', header = true } = options;
    const rows = new TableWriter({ delimiter, quote }, false, ["key", "value"]);
    return (header ? `${quote}key${quote}${delimiter}value\n` : "") + writeAll(rows, entriesOf(record));
  };

  /** New rows follow the file's own delimiter and order of columns. */
  const addition = (value: Value, options: FormatOptions, head: string): string => {
    const rows: List = isList(value) ? value : [value];
    const layout = layoutOf(head, options, usual);
    const table = new RowSplitter(layout, layout.above + 1).split(afterLines(head, layout.above), false);
    const header = options.header === false ? undefined : table.find((row) => extentOf(row) > 0);
    if (!header) return writeAll(writer({ ...options, delimiter: layout.delimiter }), rows);
    const columns = namesIn(header).map((name, at) => name ?? `column ${at + 1}`);
    return writeAll(new TableWriter(layout, false, columns), rows);
  };

  return {
    parse(bytes, options) {
      const reader = new TableReader(options, usual, false);
      reader.read(decode(bytes, options), true);
      return reader.whole(reader.rest()!);
    },
    serialise(value, options) {
      const data = dataOf(value);
      if (isRecord(data)) return pairs(data, options);
      return isList(data) ? writeAll(writer(options), data) : cellText(data);
    },
    reader: (options, lazy) => new TableReader(options, usual, lazy),
    writer,
    addition,
  };
}

export const csv = tableFormat(",");
export const tsv = tableFormat("\t");
