/** CSV and TSV, which differ only in their usual delimiter. */
import { entriesOf, isList, isRecord, type RecordValue } from "../../../../vm/index.ts";
import { decode } from "../decoder.ts";
import { type Format, type FormatOptions, writeAll } from "../format.ts";
import { cellText, dataOf } from "../scalars.ts";
import { addedRows } from "./addition.ts";
import { TableReader } from "./reader.ts";
import { type Style, TableWriter } from "./writer.ts";

function tableFormat(usual: string): Format {
  const styleOf = ({ delimiter = usual, quote = '"', decimal = "." }: FormatOptions): Style => ({
    delimiter,
    quote,
    decimal,
  });
  const writer = (options: FormatOptions): TableWriter =>
    new TableWriter(styleOf(options), options.header !== false);

  const pairs = (record: RecordValue, options: FormatOptions): string => {
    const style = styleOf(options);
    const header = options.header === false ? "" : `${style.quote}key${style.quote}${style.delimiter}value\n`;
    return header + writeAll(new TableWriter(style, false, ["key", "value"]), entriesOf(record));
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
    addition: (value, options, head) => addedRows(isList(value) ? value : [value], options, head, usual),
  };
}

export const csv = tableFormat(",");
export const tsv = tableFormat("\t");
