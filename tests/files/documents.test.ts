import { describe, expect, test } from "vitest";
import {
  type FormatName,
  formatOfContentType,
  formatOfPath,
  parse,
  serialise,
} from "../../src/stdlib/files/formats/index.ts";
import { fromPlain, toPlain } from "../../src/vm/index.ts";

const read = async (format: FormatName, content: string | Uint8Array) =>
  toPlain(await parse(format, content));

test("formats are known by extension in any letter case, and by content type", () => {
  const paths = ["A.NDJSON", "b.Yml", "x/.env", ".env.local", "c.htm", "d.obj", "x.csv/README"];
  expect(paths.map(formatOfPath)).toEqual(["jsonl", "yaml", "env", "env", "html", "unknown", "unknown"]);
  expect(
    ["text/CSV; charset=utf-8", "application/problem+json", "image/png"].map(formatOfContentType),
  ).toEqual(["csv", "json", undefined]);
});

const SHIP = { name: "Möwe – 2", crew: 4 };

describe.each([
  ["json", '{\n"name": "Möwe – 2",\n"crew": 4\n}\n', SHIP],
  ["jsonl", '{"name":"Möwe – 2","crew":4}\n\n', [SHIP]],
  ["yaml", "name: Möwe – 2\ncrew: 4\n", SHIP],
  ["toml", 'name = "Möwe – 2"\ncrew = 4\n', SHIP],
  ["xml", "<ship>\n<name>Möwe – 2</name>\n<crew>4</crew>\n</ship>\n", SHIP],
  ["txt", "name=Möwe – 2\ncrew = 4\n", SHIP],
  ["env", "name=Möwe – 2\ncrew=4\n", SHIP],
  ["markdown", "# Möwe – 2\n", "# Möwe – 2\n"],
] as const)("%s", (format, clean, expected) => {
  test.each(
    Object.entries({
      "UTF-8": Buffer.from(clean),
      "a byte-order mark and CRLF": Buffer.from(`\ufeff${clean.replaceAll("\n", "\r\n")}`),
      "UTF-16": Buffer.from(`\ufeff${clean}`, "utf16le"),
      "Windows-1252": Buffer.from(clean.replace("–", "\x96"), "latin1"),
    }),
  )("saved with %s", async (_name, bytes) => expect(await read(format, bytes)).toEqual(expected));
});

test.each<[FormatName, string | Uint8Array, unknown]>([
  [
    "json",
    '{"id":12345678901234567890,"n":null,"big":9007199254740993}',
    { id: "12345678901234567890", n: null, big: 9007199254740993n },
  ],
  [
    "json",
    '["\\"12345678901234567890", "\\\\", 12345678901234567890]',
    ['"12345678901234567890', "\\", "12345678901234567890"],
  ],
  [
    "yaml",
    "zip: 01067\nno: no\nn: ~\nday: 2024-05-01\n1.10: x",
    { zip: "01067", no: "no", n: null, day: "2024-05-01", "1.10": "x" },
  ],
  ["yaml", "a: &a {x: 1, y: 2}\nb:\n  y: 3\n  <<: *a", { a: { x: 1, y: 2 }, b: { x: 1, y: 3 } }],
  ["yaml", "---\na: 1\n---\na: 2\n---\n", [{ a: 1 }, { a: 2 }]],
  [
    "toml",
    "day = 2024-05-01\nat = 2024-05-01T10:00:00Z\n[[x]]\na = 1",
    { day: "2024-05-01", at: "2024-05-01T10:00:00Z", x: [{ a: 1 }] },
  ],
  [
    "xml",
    '<r xmlns="u"><s id="1"><zip>75001</zip></s><s id="2"><zip>01067</zip></s></r>',
    {
      s: [
        { id: 1, zip: "75001" },
        { id: 2, zip: "01067" },
      ],
    },
  ],
  [
    "xml",
    '<r><p unit="m">3</p><c><![CDATA[<&>]]></c><e/></r>',
    { p: { unit: "m", text: 3 }, c: "<&>", e: "" },
  ],
  ["xml", '<!DOCTYPE r [<!ENTITY a "quay"><!ENTITY b "&a; &#55;">]><r>&b;</r>', "quay 7"],
  [
    "xml",
    Buffer.from('<?xml version="1.0" encoding="windows-1251"?><r>\xcf\xee\xf0\xf2</r>', "latin1"),
    "Порт",
  ],
  [
    "env",
    '# c\nexport A="x\\ny" # c\nB=x#y # c\nC="false"\nD=\'1\'\nE=\nF=007',
    { A: "x\ny", B: "x#y", C: false, D: "1", E: "", F: "007" },
  ],
  ["txt", "db.port=1\ntags[0]=a\n", { db: { port: 1 }, tags: ["a"] }],
  ["txt", "Dear all,\nx=5 is the answer.\n", "Dear all,\nx=5 is the answer.\n"],
  ["unknown", new Uint8Array([0x89, 0xff]), new Uint8Array([0x89, 0xff])],
])("%s reads %j", async (format, content, expected) => expect(await read(format, content)).toEqual(expected));

test.each<[FormatName, string, string]>([
  ["json", '{\n"a": 1,\n}', "line 3: not valid JSON: a key in double quotes is expected"],
  ["json", '{"a": 1,\n"a": 2}', 'line 2: the key "a" appears twice'],
  ["json", "[1,\n2", "line 2: not valid JSON: it ends too soon"],
  ["json", "", "line 1: not valid JSON: it is empty"],
  ["jsonl", '{"a":1}\n\n{a:1}\n', "line 3: not valid JSON"],
  ["json", "[1,\nNaN]", "line 2: not valid JSON: JSON has no NaN or Infinity"],
  ["json", "```json\n[]\n```", "line 1: a Markdown fence is no part of the data"],
  ["jsonl", "[\n1\n]", "line 1: not valid JSON: it ends too soon; JSONL has each whole value on one line"],
  ["toml", "a = 1\nb =\u00a02", "line 2: not valid TOML: invalid value; the line holds a no-break space"],
  ["yaml", "a:\u00a01\nb: 2", "the line holds a no-break space"],
  ["csv", "PK\x03\x04\x14\0", "it is a zip archive or a workbook"],
  ["yaml", "a: 1\nb: [\n", "line 3: not valid YAML"],
  ["yaml", "a: 1\na: 2", 'line 2: the key "a" appears twice'],
  ["yaml", "a: &a [*a]", "line 1: no finished anchor &a"],
  ["toml", "a = 1\nb = \n", "line 2: not valid TOML"],
  ["xml", "<a>\n<b></a>", "line 2: not valid XML"],
  [
    "xml",
    '<!DOCTYPE r [<!ENTITY x SYSTEM "other.txt">]>\n<r>&x;</r>',
    "line 2: the entity &x; names another file",
  ],
  ["env", "A=1\nnonsense\n", "line 2: KEY=VALUE is expected"],
  ["env", 'A="open\n', "line 1: the value of A does not end with its closing quote"],
  ["txt", "a=1\na.b=2\n", 'line 2: the key "a" has a value already'],
])("%s refuses %j", (format, content, message) => expect(read(format, content)).rejects.toThrow(message));

test.each<[FormatName, unknown, string]>([
  ["json", [{ id: 1, name: "Ada" }], '[\n  { "id": 1, "name": "Ada" }\n]\n'],
  ["yaml", { crew: ["no", "007"] }, 'crew:\n  - "no"\n  - "007"\n'],
  ["toml", [{ id: 1, note: null }], "# A list\n[[crew]]\nid = 1\n"],
  [
    "xml",
    [{ id: 1 }],
    '<?xml version="1.0" encoding="UTF-8"?>\n<crew>\n  <item>\n    <id>1</id>\n  </item>\n</crew>\n',
  ],
  ["markdown", [{ a: "x|y" }, { b: "<i>" }], "| a | b |\n|---|---|\n| x\\|y |  |\n|  | &lt;i&gt; |\n"],
  ["html", ["<b>"], "<ul>\n  <li>&lt;b&gt;</li>\n</ul>\n"],
  [
    "sql",
    { name: "O'Hara", order: null, "a b": true },
    `INSERT INTO crew (name, "order", "a b") VALUES ('O''Hara', NULL, TRUE);\n`,
  ],
  [
    "env",
    { db: { "host-name": "a b", ports: [1] }, key: "$(x)'" },
    `DB_HOST_NAME='a b'\nDB_PORTS_0=1\nKEY="\\$(x)'"\n`,
  ],
  ["txt", { db: { port: 1 }, zip: "75001" }, 'db.port=1\nzip="75001"\n'],
])("%s writes %j", async (format, plain, expected) =>
  expect(await serialise(format, fromPlain(plain), { name: "crew" })).toBe(expected),
);

test.each<[FormatName, unknown, string]>([
  ["env", { a: { b: 1 }, a_b: 2 }, "two fields would both be written as A_B"],
  ["toml", { a: [null] }, "TOML cannot hold null in a list"],
  ["toml", { "\ud800": 1 }, "TOML cannot hold a key with half a character"],
  ["sql", [1], "a row of SQL must be a record"],
])("%s cannot write %j", (format, plain, message) =>
  expect(serialise(format, fromPlain(plain))).rejects.toThrow(message),
);

test("a very long line of text is no strain", async () => {
  const words = "ab ".repeat(4_000_000);
  expect(await parse("txt", words)).toHaveLength(words.length);
  expect(await read("txt", `a="${words}"`)).toHaveProperty("a.length", words.length);
});
