/** The record after `with` in Read, Write, Stream and Append. */
import {
  expectCount,
  expectRecord,
  expectText,
  Fault,
  fieldOf,
  isList,
  keysOf,
  mismatch,
  nearest,
  type Value,
} from "../../vm/index.ts";
import type { FormatOptions } from "./formats/index.ts";

const OPTION_NAMES = ["delimiter", "header", "quote", "decimal", "skip", "text", "encoding"];

export function optionsFrom(given: Value | undefined): FormatOptions {
  if (given === undefined) return {};
  const record = expectRecord(given, 'the value after "with"');
  const stray = keysOf(record).find((key) => !OPTION_NAMES.includes(key));
  if (stray !== undefined) {
    const near = nearest(stray, OPTION_NAMES);
    throw new Fault(
      `there is no option "${stray}"; ${near ? `did you mean "${near}"?` : `there are ${OPTION_NAMES.join(", ")}`}`,
    );
  }
  const textOption = (name: string, form: RegExp, wanted: string): string | undefined => {
    const value = fieldOf(record, name);
    if (value === undefined || (typeof value === "string" && form.test(value))) return value;
    throw mismatch(`the option "${name}"`, wanted, value);
  };
  const [header, skip, text] = ["header", "skip", "text"].map((name) => fieldOf(record, name));
  if (header !== undefined && typeof header !== "boolean")
    throw mismatch('the option "header"', "true or false", header);
  const delimiter = textOption("delimiter", /^[^\r\n]+$/, "a text without line breaks");
  const quote = textOption("quote", /^[!-~]?$/, 'one ASCII character, or "" for none');
  if (quote !== "" && delimiter?.includes(quote ?? '"'))
    throw new Fault("the delimiter and the quote must differ");
  return {
    delimiter,
    quote,
    header,
    decimal: textOption("decimal", /^[.,]$/, '"." or ","') as "." | "," | undefined,
    encoding: textOption("encoding", /./, "the name of an encoding"),
    skip: skip === undefined ? undefined : expectCount(skip, 'the option "skip"'),
    text:
      text === undefined
        ? undefined
        : (isList(text) ? text : [text]).map((name) => expectText(name, "a column's name")),
  };
}
