/** `aro lsp` behind the protocol library's own client. */
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect, onTestFinished, vi } from "vitest";
import * as lsp from "vscode-languageserver-protocol/node.js";
import { type Files, folderWith } from "../support/application.ts";
import { spawnAro } from "../support/command.ts";

export async function editorWith(files: Files) {
  const folder = folderWith(files);
  const { child, exited } = spawnAro(["lsp", "--stdio"], { cwd: folder });
  child.stdout!.removeAllListeners("data");
  const connection = lsp.createProtocolConnection(child.stdout!, child.stdin!);
  const problems = new Map<string, lsp.Diagnostic[]>();
  const messages: string[] = [];
  const texts = new Map<string, string>();
  const uri = (file: string) =>
    file.startsWith("untitled:") ? file : pathToFileURL(join(folder, file)).href;
  const textOf = (file: string) => texts.get(file) ?? readFileSync(join(folder, file), "utf8");
  let version = 0;
  connection.onNotification(
    lsp.PublishDiagnosticsNotification.type,
    (sent) => void problems.set(sent.uri, sent.diagnostics),
  );
  connection.onNotification(lsp.ShowMessageNotification.type, ({ message }) => void messages.push(message));
  connection.listen();
  onTestFinished(() => connection.dispose());
  const { capabilities } = await connection.sendRequest(lsp.InitializeRequest.type, {
    processId: null,
    rootUri: pathToFileURL(folder).href,
    capabilities: {},
  });
  await connection.sendNotification(lsp.InitializedNotification.type, {});

  /** Opens a file, or changes its text without saving it. */
  async function edit(file: string, text = textOf(file)) {
    const textDocument = { uri: uri(file), version: ++version };
    const isOpen = texts.has(file);
    texts.set(file, text);
    if (isOpen)
      await connection.sendNotification(lsp.DidChangeTextDocumentNotification.type, {
        textDocument,
        contentChanges: [{ text }],
      });
    else
      await connection.sendNotification(lsp.DidOpenTextDocumentNotification.type, {
        textDocument: { ...textDocument, languageId: "aro", text },
      });
  }

  /** The position of the ‸ in the first passage of the file that reads so. */
  async function at(file: string, passage: string) {
    if (!texts.has(file)) await edit(file);
    const found = textOf(file).indexOf(passage.replace("‸", ""));
    expect(found, passage).toBeGreaterThanOrEqual(0);
    const lines = textOf(file)
      .slice(0, found + passage.indexOf("‸"))
      .split("\n");
    return {
      textDocument: { uri: uri(file) },
      position: { line: lines.length - 1, character: lines.at(-1)!.length },
    };
  }

  /** `file:line text`, with the text that the range covers. */
  function shown({ uri: address, range: { start, end } }: lsp.Location) {
    const file = address.startsWith("file:") ? relative(folder, fileURLToPath(address)) : address;
    return `${file}:${start.line + 1} ${textOf(file).split("\n")[start.line].slice(start.character, end.character)}`.trimEnd();
  }

  return {
    folder,
    connection,
    capabilities,
    messages,
    exited,
    uri,
    edit,
    at,
    shown,
    /** Waits until the file's diagnostics are these, each as its place and its message. */
    expectProblems: (file: string, expected: unknown[]) =>
      vi.waitFor(
        () =>
          expect(
            problems.get(uri(file))?.map(({ range, message }) => [shown({ uri: uri(file), range }), message]),
          ).toEqual(expected),
        { timeout: 30_000, interval: 20 },
      ),
    definition: async (file: string, passage: string) => {
      return (
        (await connection.sendRequest(lsp.DefinitionRequest.type, await at(file, passage))) as
          lsp.Location[] | null
      )?.map(shown);
    },
    references: async (file: string, passage: string, includeDeclaration = true) => {
      const request = { ...(await at(file, passage)), context: { includeDeclaration } };
      return (await connection.sendRequest(lsp.ReferencesRequest.type, request))?.map(shown);
    },
    hover: async (file: string, passage: string) => {
      const answer = await connection.sendRequest(lsp.HoverRequest.type, await at(file, passage));
      return (answer?.contents as lsp.MarkupContent | undefined)?.value;
    },
    /** What is offered at the ‸ of this text. */
    offered: async (file: string, text: string) => {
      await edit(file, text.replace("‸", ""));
      return (
        (await connection.sendRequest(
          lsp.CompletionRequest.type,
          await at(file, text),
        )) as lsp.CompletionItem[]
      ).map(({ label }) => label);
    },
    rename: async (file: string, passage: string, newName: string) => {
      const { changes } = (await connection.sendRequest(lsp.RenameRequest.type, {
        ...(await at(file, passage)),
        newName,
      }))!;
      return Object.entries(changes!).flatMap(([address, edits]) =>
        edits.map(({ range }) => shown({ uri: address, range })),
      );
    },
  };
}
