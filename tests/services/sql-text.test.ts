import { expect, test } from "vitest";
import { POSTGRES, readSql, SQLITE } from "../../src/stdlib/services/sql/text.ts";

const LONG = "ж".repeat(12_000_000);

test.each([
  ["a string", SQLITE, `'${LONG} :no'`],
  ["a name", SQLITE, LONG],
  ["a comment", SQLITE, `/* ${LONG} :no */`],
  ["a dollar-quoted string", POSTGRES, `$é$${LONG} :no$é$`],
  ["a string with escapes", POSTGRES, `E'${"\\'".repeat(6_000_000)} '' \\' :no \\\\'`],
])("%s of millions of characters is one token", (_kind, dialect, token) => {
  const { text, names } = readSql(`SELECT ${token}, :größe`, dialect);
  expect(names).toEqual(["größe"]);
  expect(text.slice(-4)).toBe(`, ${dialect.sigil}1`);
});
