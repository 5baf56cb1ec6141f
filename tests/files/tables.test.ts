import { describe, expect, test } from "vitest";
import { Decoder } from "../../src/stdlib/files/formats/decoder.ts";
import { type FormatOptions, loadFormat, parse, serialise } from "../../src/stdlib/files/formats/index.ts";
import { fromPlain, toPlain } from "../../src/vm/index.ts";

const read = async (content: string | Uint8Array, options?: FormatOptions) =>
  toPlain(await parse("csv", content, options));
const written = (plain: unknown, options?: FormatOptions) => serialise("csv", fromPlain(plain), options);

/** Reads lazily, in pieces of this many bytes. */
async function streamed(content: string | Uint8Array, size: number) {
  const bytes = Buffer.from(content);
  const [decoder, reader] = [new Decoder(), (await loadFormat("csv")).reader!({}, true)];
  const batches = [];
  for (let at = 0; at < bytes.length; at += size)
    batches.push(reader.read(decoder.decode(bytes.subarray(at, at + size), false), false));
  return toPlain([...batches, reader.read(decoder.decode(new Uint8Array(), true), true)].flat()) as unknown[];
}

const CLEAN = 'ship,berth,metres,note\nMöwe,007,12.5,"two\nlines"\nFram,120,1038.75,€ paid\n';
const SHIPS = [
  { ship: "Möwe", berth: "007", metres: 12.5, note: "two\nlines" },
  { ship: "Fram", berth: "120", metres: 1038.75, note: "€ paid" },
];
const SEMICOLONS = CLEAN.replaceAll(",", ";");

describe.each(
  Object.entries({
    clean: CLEAN,
    "a byte-order mark": `\ufeff${CLEAN}`,
    "UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
    "UTF-16, big-endian": Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16(),
    "UTF-16 without a mark": Buffer.from(CLEAN, "utf16le"),
    "Windows-1252": Buffer.from(CLEAN.replace("€", "\x80"), "latin1"),
    CRLF: CLEAN.replaceAll("\n", "\r\n"),
    CR: CLEAN.replaceAll("\n", "\r"),
    "no last line end": CLEAN.trimEnd(),
    semicolons: SEMICOLONS,
    tabs: CLEAN.replaceAll(",", "\t"),
    "a sep= line": `sep=:\n${CLEAN.replaceAll(",", ":")}`,
    "decimal commas": SEMICOLONS.replaceAll(".", ","),
    "thousands points": SEMICOLONS.replaceAll(".", ",").replace("1038", "1.038"),
    "thousands commas": CLEAN.replace("1038.75", '"1,038.75"'),
    "empty rows": `\n${CLEAN.replace("Fram", "\n  \n,,,\nFram")},,,\n`,
    "a title": `Calls in May\n${CLEAN}`,
    "a padded title": `Calls in May,,,\n,,,\n${CLEAN}`,
    "notes above a blank line": `Exported,2024-05-01\nBy,the office\n\n${CLEAN}`,
    "padded cells": CLEAN.replaceAll(",", " , "),
    "a trailing delimiter": CLEAN.replace("note", "note,")
      .replace('lines"', 'lines",')
      .replace("paid", "paid,"),
    "every cell in quotes":
      '"ship","berth","metres","note"\n"Möwe","007","12.5","two\nlines"\n"Fram","120","1038.75","€ paid"\n',
  }),
)("a table saved with %s", (_name, content) => {
  test("is read", async () => expect(await read(content)).toEqual(SHIPS));
  test("is streamed", async () => {
    for (const size of [1, 7]) expect(await streamed(content, size)).toEqual(SHIPS);
  });
});

test.each([
  ["1\n-2\n3.5", [1, -2, 3.5]],
  ["75001\n01067", ["75001", "01067"]],
  ["1\n12345678901234567890", ["1", "12345678901234567890"]],
  ["9223372036854775807\n1", [9223372036854775807n, 1]],
  ["+4930123\n12E3", ["+4930123", "12E3"]],
  ["1\nn/a", ["1", "n/a"]],
  ["TRUE\nfalse", [true, false]],
  ["1,5\n2,25", [1.5, 2.25]],
  ["192.168.100.200", ["192.168.100.200"]],
  ['"12"\n13', ["12", "13"]],
  ['5" disk\n3', ['5" disk', "3"]],
])("a column of %j has one type", async (cells, values) => {
  expect(await read(`a\n${cells}\n`)).toEqual(values.map((a) => ({ a })));
});

test("an empty cell is null among numbers, and empty among texts", async () => {
  expect(await read("a,b,c,d\n1,x,,k\n,,,k\n")).toEqual([
    { a: 1, b: "x", c: "", d: "k" },
    { a: null, b: "", c: "", d: "k" },
  ]);
});

test("the options settle what a file leaves open", async () => {
  expect(await read("a;b\n1.234;x\n", { decimal: "," })).toEqual([{ a: 1234, b: "x" }]);
  expect(await read("a;b\n1.234;0,5\n")).toEqual([{ a: 1234, b: 0.5 }]);
  expect(await read("zip,n\n75001,2\n", { text: ["zip"] })).toEqual([{ zip: "75001", n: 2 }]);
  expect(await read("x,y\na,b\n1,2\n", { skip: 1 })).toEqual([{ a: 1, b: 2 }]);
  expect(await read("x|'1|2'\n", { header: false, delimiter: "|", quote: "'" })).toEqual([["x", "1|2"]]);
  expect(await read('a,b\n"x" y,2\n', { quote: "" })).toEqual([{ a: '"x" y', b: 2 }]);
  expect(await read(Buffer.from("a\n\xcf\xee\xf0\xf2\n", "latin1"), { encoding: "windows-1251" })).toEqual([
    { a: "Порт" },
  ]);
});

test("names that a program can spell", async () => {
  expect(await read(",hull.length,No.\n0,12,3\n")).toEqual([{ index: 0, "hull-length": 12, "No.": 3 }]);
});

test("tab-separated cells may begin with a quotation", async () => {
  expect(await read('a\tb\n"Fram" II\t1\n')).toEqual([{ a: '"Fram" II', b: 1 }]);
});

test.each([
  ['a,b\n"x\ny",1\n2\n', "line 4: the row has 1 cell, but the header on line 1 has 2"],
  ["a,b\n1,2,3\n4,5,6\n", "line 2: the row has 3 cells, but the header on line 1 has 2"],
  ['a,b\n1,2\n"x,3\n4,5\n', "line 3: a quote is opened and never closed"],
  ['a,b\n"x"y,3\n', "line 2: a quoted cell goes on after its closing quote"],
  ["a,b,a\n1,2,3\n", 'line 1: two columns are named "a"'],
  ["a,,c\n1,2,3\n", "line 2: column 2 has a value, but no name on line 1"],
  ["a;b\nx;1.234\n", 'line 2: "1.234" may have three decimals or a thousands separator'],
  [Buffer.from("a\nb\n\xcf\xee\xf0\xf2\n", "latin1"), "line 3: the text is neither UTF-8 nor Windows-1252"],
  [
    Buffer.concat([Buffer.from("a\né\n"), Buffer.from([0xe9, 10])]),
    "line 3: the text is neither UTF-8 nor Windows-1252",
  ],
])("%j is refused", (content, message) => expect(read(content)).rejects.toThrow(message));

describe("a long table", () => {
  const rows = 140_000;

  test("has quoted line breaks wherever its pieces end, and keeps count of its lines", async () => {
    const content = `n,note\n${'1,"a\nb\nc"\n'.repeat(rows)}`;
    const found = await streamed(content, 4099);
    expect(found).toHaveLength(rows);
    expect(new Set(found.map((row) => JSON.stringify(row)))).toEqual(new Set(['{"n":1,"note":"a\\nb\\nc"}']));
    await expect(streamed(`${content}1,2,3\n`, 4099)).rejects.toThrow(
      `line ${3 * rows + 2}: the row has 3 cells`,
    );
  });
});

describe("writing", () => {
  test("takes the union of the keys in written order", async () => {
    expect(await written([{ b: 1 }, { a: "x", b: 2 }, { c: true }])).toBe("b,a,c\n1,,\n2,x,\n,,true\n");
  });

  test("neutralises formulas, and leaves numbers alone", async () => {
    expect(await written([{ a: "=SUM(A1)", b: "@x", c: -5, d: "+49 30" }])).toBe(
      "a,b,c,d\n'=SUM(A1),'@x,-5,'+49 30\n",
    );
  });

  test("follows the options", async () => {
    expect(await written([{ a: "x;y", b: 1 }], { delimiter: ";", quote: "'", header: false })).toBe(
      "'x;y';1\n",
    );
  });

  test.each([
    [";", "a;b\n1,5;1,234\n"],
    [",", 'a,b\n"1,5","1,2340"\n'],
    ["\t", "a\tb\n1,5\t1,2340\n"],
  ])("with decimal commas, between %j", async (delimiter, text) => {
    const rows = [{ a: 1.5, b: 1.234 }];
    expect(await written(rows, { delimiter, decimal: "," })).toBe(text);
    expect(await read(text)).toEqual(rows);
  });

  test("a record reads back as a record, and a table of keys and values as a table", async () => {
    for (const plain of [{ host: "quay", user: "ada" }, [{ key: "host", value: "quay" }]])
      expect(await read(await written(plain))).toEqual(plain);
  });
});
