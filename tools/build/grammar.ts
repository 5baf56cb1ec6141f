/** Generates the lexers and parsers from grammar/, unless they are up to date. */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { CharStream, CommonTokenStream } from "antlr4ng";
import { lexerTable, parserTable } from "./automata.ts";

const OUTPUT = "src/compiler/generated";
const STAMP = `${OUTPUT}/grammar.sha256`;

export async function generateParsers(): Promise<void> {
  const grammars = readdirSync("grammar")
    .filter((name) => name.endsWith(".g4"))
    .sort()
    .map((name) => `grammar/${name}`);
  const digest = [...grammars, "tools/build/automata.ts"]
    .reduce((hash, path) => hash.update(readFileSync(path)), createHash("sha256"))
    .digest("hex");
  if (existsSync(STAMP) && readFileSync(STAMP, "utf8") === digest) return;
  rmSync(OUTPUT, { recursive: true, force: true });
  const options = ["-Dlanguage=TypeScript", "--generate-listener", "false", "-o", OUTPUT];
  const run = spawnSync(
    process.execPath,
    ["node_modules/antlr-ng/dist/cli/runner.js", ...options, ...grammars],
    { encoding: "utf8" },
  );
  // antlr-ng exits with 0 even after an error in a grammar.
  const log = run.stdout + run.stderr;
  if (run.status !== 0 || /(?:error|warning)\(/.test(log))
    throw new Error(`antlr-ng found problems:\n${log}`);
  await generateTables();
  writeFileSync(STAMP, digest);
}

async function generateTables(): Promise<void> {
  const { AroLexer } = await import("../../src/compiler/generated/AroLexer.ts");
  const { AroParser } = await import("../../src/compiler/generated/AroParser.ts");
  const lexer = new AroLexer(CharStream.fromString(""));
  const predictions = readFileSync(`${OUTPUT}/AroParser.ts`, "utf8").matchAll(
    /adaptivePredict\(this\.tokenStream, (\d+)/g,
  );
  const tables = {
    LEXER_TABLE: lexerTable(lexer),
    PARSER_TABLE: parserTable(
      new AroParser(new CommonTokenStream(lexer)),
      new Set(Array.from(predictions, (found) => Number(found[1]))),
    ),
  };
  const lines = Object.entries(tables).map(
    ([name, table]) => `export const ${name} = ${JSON.stringify(table)};\n`,
  );
  writeFileSync(`${OUTPUT}/tables.ts`, lines.join(""));
}
