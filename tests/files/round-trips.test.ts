import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  type FormatName,
  type FormatOptions,
  parse,
  serialise,
} from "../../src/stdlib/files/formats/index.ts";
import {
  entriesOf,
  float,
  int,
  isList,
  isRecord,
  recordFrom,
  toJson,
  type Value,
} from "../../src/vm/index.ts";

const SETTINGS = { seed: 1851, numRuns: 300 };

const PIECES = [
  ...Array.from(`"',;|\t \n\r\\=+-@#:.<>&[]{}$\`*_~!%?/\0\x1b\x7f\x85\u00a0\u2028\ufeff\uffffaé日😀`),
  ..."\r\n 0 007 12 1.5 1,5 1.234 1,234 1e5 -3 true NO null ~ 2024-01-15 <<".split(" "),
  ..."--- ]]> &amp; sep= item key value a.b __proto__ constructor [] {} [1]".split(" "),
];
const awkward = fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }).map((pieces) => pieces.join(""));
const number = fc.oneof(
  fc.integer({ min: -2000, max: 2000 }),
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map((whole) => int(whole)!),
  fc.integer({ min: 1, max: 99_999 }).map((thousandths) => float(thousandths / 1000)),
  fc.double({ noNaN: true, min: -1e15, max: 1e15 }).map((fraction) => float(fraction + 0)),
  fc.constantFrom(1e21, -1.5e300),
);

function recordsOf(field: fc.Arbitrary<Value>, key = awkward) {
  return fc.array(fc.tuple(key, field), { maxLength: 4 }).map(recordFrom);
}

function nested(leaf: fc.Arbitrary<Value>, depth = 3): fc.Arbitrary<Value> {
  if (depth === 0) return leaf;
  const inner = nested(leaf, depth - 1);
  return fc.oneof(leaf, fc.array(inner, { maxLength: 3 }), recordsOf(inner));
}

const scalar = fc.oneof({ arbitrary: awkward, weight: 3 }, number, fc.boolean());
const anything = nested(fc.oneof({ arbitrary: scalar, weight: 8 }, fc.constant(null)));
const container = (value: Value) => isList(value) || isRecord(value);

async function roundTrip(format: FormatName, value: Value, options: FormatOptions = {}) {
  const written = await serialise(format, value, options);
  return parse(format, Buffer.from(written), options);
}

function holds(
  format: FormatName,
  values: fc.Arbitrary<Value>,
  view: (value: Value) => unknown,
  options?: FormatOptions,
) {
  const property = fc.asyncProperty(values, async (value) => {
    expect(view(await roundTrip(format, value, options))).toEqual(view(value));
  });
  return fc.assert(property, SETTINGS);
}

/** Types and the order of keys count. */
const exactly = (value: Value) => [value, toJson(value)];

describe("what is written reads back", () => {
  // JSON does not tell a whole Float from an Int.
  test("JSON", () => holds("json", anything, toJson));
  test("JSONL", () => holds("jsonl", fc.array(anything, { maxLength: 4 }), toJson));
  test("YAML", () => holds("yaml", anything, exactly));
  test("YAML of a long list", async () => {
    const list = fc.sample(anything, { ...SETTINGS, numRuns: 1200 });
    expect(await roundTrip("yaml", list)).toEqual(list);
  });
  test("XML", () => holds("xml", anything, exactly));
  // TOML has no null, and puts tables last.
  test("TOML", () => holds("toml", nested(scalar).filter(container), (value) => value));
  test("txt", () =>
    holds(
      "txt",
      anything.filter((value) => container(value) && toJson(value).length > 2),
      exactly,
    ));
  test(".env", () =>
    holds(
      "env",
      recordsOf(fc.oneof(scalar, fc.constant(null)), fc.stringMatching(/^[A-Z][A-Z_0-9]{0,4}$/)),
      exactly,
    ));
  test("raw and unknown", async () => {
    await holds(
      "raw",
      awkward.map((text) => `text: ${text}`),
      exactly,
    );
    await holds("unknown", awkward, exactly);
  });
  test("binary", () => holds("binary", fc.uint8Array(), (bytes) => [...(bytes as Uint8Array)]));

  const columnKinds = [awkward, awkward, awkward, number, fc.boolean(), fc.array(awkward, { maxLength: 2 })];
  // NUL characters among a file's first bytes are the sign of UTF-16.
  const columnName = awkward.filter((name) => !name.includes("\0"));
  const tables = fc
    .uniqueArray(fc.tuple(columnName, fc.nat(columnKinds.length - 1)), {
      minLength: 1,
      maxLength: 4,
      selector: ([name]) => name,
    })
    .chain((columns) =>
      fc.array(
        fc
          .tuple(...columns.map(([, kind]) => columnKinds[kind] as fc.Arbitrary<Value>))
          .map((cells) => recordFrom(cells.map((cell, at) => [columns[at][0], cell]))),
        { minLength: 1, maxLength: 5 },
      ),
    );

  test.each([
    ["csv", {}],
    ["tsv", {}],
    ["csv", { delimiter: ";" }],
    ["csv", { delimiter: ";", decimal: "," }],
    ["csv", { delimiter: "§", quote: "~" }],
  ] as const)("%s with %j", (format, options) => holds(format, tables, exactly, options));

  test("CSV without a header", () =>
    holds(
      "csv",
      tables.map((rows) => rows.map((row) => entriesOf(row).map(([, cell]) => cell))),
      exactly,
      { header: false },
    ));
});

describe("a text stays text", () => {
  const check = (
    format: FormatName,
    assertion: (written: string, text: string) => unknown,
    texts = awkward,
  ) =>
    fc.assert(
      fc.asyncProperty(texts, async (text) => {
        await assertion((await serialise(format, [recordFrom([["note", text]])])) as string, text);
      }),
      SETTINGS,
    );

  test("in a spreadsheet", () =>
    check("csv", (written) => expect(written).not.toMatch(/^note\n"?\s*(?:[=+@]|-[^\d.])[^\n"]/)));

  test("in HTML", async () => {
    const { DomUtils, parseDocument } = await import("htmlparser2");
    await check("html", (written, text) =>
      expect(DomUtils.getElementsByTagName("td", parseDocument(written)).map(DomUtils.textContent)).toEqual([
        text,
      ]),
    );
  });

  test("in Markdown", async () => {
    const markdown = (await import("markdown-it")).default({ html: true });
    await check("markdown", (written) => {
      const cells = markdown.parse(written, {}).filter(({ type }) => type === "inline");
      expect(cells).toHaveLength(2);
      for (const { type, content } of cells[1].children!)
        expect(type === "text" || content === "<br>").toBe(true);
    });
  });

  test("in SQL", async () => {
    const database = new (await import("libsql")).default(":memory:");
    const assertion = (written: string, text: string) => {
      database.exec(`DROP TABLE IF EXISTS data; CREATE TABLE data (note TEXT); ${written}`);
      expect(database.prepare("SELECT hex(note) AS hex FROM data").all()).toEqual([
        { hex: Buffer.from(text).toString("hex").toUpperCase() },
      ]);
    };
    await check(
      "sql",
      assertion,
      awkward.filter((text) => !text.includes("\0")),
    );
    database.close();
  });

  test("in a log", () =>
    check("log", (written) => expect(written).toMatch(/^[\dT:-]{19}Z: [^\p{Cc}\u2028]*\n$/u)));
});
