import { expect, test } from "vitest";
import { problemsIn, start } from "../support/application.ts";

const problems = (statements: string) =>
  problemsIn(start(`Create the <ship> with { name: "Fram" }.\n${statements}`));

test.each([
  ["sqlite", '{ sql: "SELECT * FROM t WHERE a = ? AND b = ?", params: [<ship.name>, <ship: name>] }'],
  ["postgres", '{ sql: "SELECT * FROM t WHERE a = $1 AND b = $2", params: [<ship.name>, <ship: name>] }'],
])("a value in %s's SQL is an error that shows the parameter form", async (service, form) => {
  const sql = "SELECT * FROM t WHERE a = '${ship.name}' AND b = ${<ship: name>}";
  const report = await problems(`Call the <r> from the <${service}: query> with { sql: "${sql}" }.`);
  expect(report).toMatch(/^error: a value is written into the text of this SQL/);
  expect(report).toContain(`pass it as a parameter: ${form}`);
});

test.each([
  'Call the <r> from the <sqlite: query> with { sql: "SELECT " ++ <ship: name> }.',
  'Create the <q> with "SELECT ${ship}". Call the <r> from the <sqlite: query> with { sql: <q> }.',
  'Create the <q> with { sql: "SELECT ${ship}" }. Call the <r> from the <sqlite: execute> with <q>.',
  'Call the <r> from the <sqlite: transaction> with { statements: ["SELECT 1", "SELECT ${ship}"] }.',
  'Call the <r> from the <postgres: transaction> with { statements: [{ sql: "SELECT ${ship}" }] }.',
])("so is %s", async (statements) => {
  expect(await problems(statements)).toContain("a value is written into the text of this SQL");
});

test.each([
  'Call the <r> from the <sqlite: query> with { sql: "SELECT " ++ "?", params: ["%${ship.name}%"] }.',
  'Create the <q> with "SELECT 1". Invoke the <r> via the <sqlite-query> with { sql: <q> }.',
])("but not %s", async (statements) => {
  expect(await problems(statements)).toBe("");
});

test.each([
  ["<sqlit: query>", 'did you mean "sqlite"?'],
  ["<redis: get>", "there are: http, sqlite, postgres, zip; a plugin in plugins/ can add another"],
  ["<sqlite: querry>", 'did you mean "query"?'],
  ['<sqlite: query> with { databse: "a.db" }', 'did you mean "database"?'],
  ["<sqlite>", "Call needs a <service: method>"],
])("Call from %s is one error", async (target, message) => {
  const report = await problems(`Call the <r> from the ${target}. Log <r> to the <console>.`);
  expect(report).toContain(message);
  expect(report.match(/^error/gm)).toHaveLength(1);
});
