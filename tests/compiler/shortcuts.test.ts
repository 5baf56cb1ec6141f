/** The tables that the build works out must decide as ANTLR itself does. */
import { readdirSync, readFileSync } from "node:fs";
import { BailErrorStrategy, CommonTokenStream, PredictionMode } from "antlr4ng";
import { expect, test } from "vitest";
import { AroLexer } from "../../src/compiler/generated/AroLexer.ts";
import { AroParser } from "../../src/compiler/generated/AroParser.ts";
import { LEXER_TABLE, PARSER_TABLE } from "../../src/compiler/generated/tables.ts";
import { Characters } from "../../src/compiler/syntax/characters.ts";
import { lexerShortcut, parserShortcut } from "../../src/compiler/syntax/shortcuts.ts";
import { Dice, mutateText } from "../fuzz/mutations.ts";

const speedUpLexer = lexerShortcut(LEXER_TABLE);
const speedUpParser = parserShortcut(PARSER_TABLE);

function read(text: string, withTables: boolean) {
  const lexer = new AroLexer(new Characters(text));
  const tokens = new CommonTokenStream(lexer);
  const parser = new AroParser(tokens);
  lexer.removeErrorListeners();
  parser.removeErrorListeners();
  parser.errorHandler = new BailErrorStrategy();
  parser.interpreter.predictionMode = PredictionMode.SLL;
  if (withTables) speedUpLexer(lexer);
  if (withTables) speedUpParser(parser);
  tokens.fill();
  const words = tokens
    .getTokens()
    .map(({ type, start, stop, line, column }) => [type, start, stop, line, column])
    .join(" ");
  try {
    return { words, tree: parser.file().toStringTree(parser) };
  } catch {
    return { words, tree: "refused" };
  }
}

test("tokens and trees are the same with the tables and without", () => {
  const names = readdirSync("tests/language", { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".aro"),
  );
  const sources = names.sort().map((name) => readFileSync(`tests/language/${name}`, "utf8"));
  const dice = new Dice(11);
  const mutants = Array.from({ length: 400 }, () => mutateText(dice, dice.pick(sources), dice.pick(sources)));
  const trees = [...sources, ...mutants].map((text) => {
    const quick = read(text, true);
    expect(quick, text).toEqual(read(text, false));
    return quick.tree;
  });
  expect(trees.filter((tree) => tree !== "refused").length).toBeGreaterThan(sources.length + 50);
});
