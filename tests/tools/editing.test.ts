/** The language server's edits and folds. */
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as lsp from "vscode-languageserver-protocol/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { start } from "../support/application.ts";
import { editorWith } from "./editor.ts";

const TIDY = `(* A harbour,
      and its dues. *)
(Application-Start: Harbour) {
    // Two ships
    Create the <ships> with [{
        name: "🚢 \${"{"}",
        tons: 3
    }].
    Filter the <heavy> from the <ships>
        where <tons> > 1.
    when <heavy> is empty
        or 1 > 2 {
        Log """
  kept as it is
  """ to the <console>.
        (* last *)
    } otherwise {
        Log 1 to the <console>.
    }
}
`;

const applied = (text: string, edits: lsp.TextEdit[]) =>
  TextDocument.applyEdits(TextDocument.create("", "aro", 0, text), edits);

async function formatter() {
  const { connection, edit, uri } = await editorWith({ "main.aro": "" });
  return async (text: string, options = { insertSpaces: true, tabSize: 4 }) => {
    await edit("main.aro", text);
    const request = { textDocument: { uri: uri("main.aro") }, options };
    return applied(text, (await connection.sendRequest(lsp.DocumentFormattingRequest.type, request))!);
  };
}

test("formatting indents, and leaves strings, long comments and unbalanced files alone", async () => {
  const format = await formatter();
  const ragged = TIDY.replace(/^(?: {4})+(?! )/gm, "\t ");
  expect(await format(ragged)).toBe(TIDY);
  expect(await format(ragged.replaceAll("\n", "\r\n"))).toBe(TIDY.replaceAll("\n", "\r\n"));
  expect(await format(start("Log 1 to the <console>."), { insertSpaces: false, tabSize: 8 })).toContain(
    "\n\tLog",
  );
  for (const broken of [`${ragged}}`, `${ragged}{`, `${ragged}(*`]) expect(await format(broken)).toBe(broken);
});

test("the examples and the starters are formatted", async () => {
  const format = await formatter();
  const files = ["examples", "starters"].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith(".aro"))
      .map((file) => `${folder}/${file}`),
  );
  expect(files.length).toBeGreaterThan(10);
  for (const file of files)
    expect(await format(readFileSync(file, "utf8")), file).toBe(readFileSync(file, "utf8"));
});

test("blocks, literals and comments fold", async () => {
  const { connection, at } = await editorWith({ "main.aro": TIDY });
  const found = await connection.sendRequest(lsp.FoldingRangeRequest.type, await at("main.aro", "‸"));
  expect(found!.map(({ startLine, endLine, kind = "" }) => `${startLine}-${endLine}${kind}`)).toEqual([
    "0-1comment",
    "2-18",
    "4-6",
    "11-15",
    "16-17",
  ]);
});

test.each([
  ["Lgo 1 to the <console>.", "Log 1 to the <console>."],
  ["Log <totl: net> to the <console>.", "Log <total: net> to the <console>."],
  ["Application.Taz the <t> from 1.", "Application.Tax the <t> from 1."],
  ["Log 1 to the <console>", "Log 1 to the <console>."],
])("a quick fix mends %s", async (wrong, right) => {
  const program = (line: string) =>
    start(`Create the <total> with { net: 1 }.\n${line}`, "(Tax: Action takes <n>) { }");
  const { connection, at } = await editorWith({ "main.aro": program(wrong) });
  const fixesAt = async (passage: string) => {
    const { textDocument, position } = await at("main.aro", passage);
    const request = { textDocument, range: { start: position, end: position }, context: { diagnostics: [] } };
    const actions = (await connection.sendRequest(lsp.CodeActionRequest.type, request)) as lsp.CodeAction[];
    return actions.map(({ edit }) => applied(program(wrong), edit!.changes![textDocument.uri]));
  };
  expect(await fixesAt(`‸${wrong}`)).toEqual([program(right)]);
  expect(await fixesAt("‸Create")).toEqual([]);
});
