/** The language server: each request of the protocol, answered from an Analysis. */
import { fileURLToPath } from "node:url";
import {
  CodeActionKind,
  createConnection,
  DidChangeWatchedFilesNotification,
  DocumentHighlightKind,
  LSPErrorCodes,
  MessageType,
  ResponseError,
  type ServerCapabilities,
  ShowMessageNotification,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
  type TextEdit,
} from "vscode-languageserver/node.js";
import { isSourceFile } from "../../src/compiler/project/files.ts";
import type { Source } from "../../src/compiler/project/source.ts";
import { reasonOf } from "../../src/vm/index.ts";
import { type Analysis, offsetOf, rangeOf } from "./analysis.ts";
import { complete } from "./completion.ts";
import { fixesAt } from "./fixes.ts";
import { highlight, LEGEND } from "./highlighting.ts";
import { hover } from "./hover.ts";
import { folds, indent } from "./layout.ts";
import { definitionsOf, type Occurrence } from "./occurrences.ts";
import { obstacle, rename } from "./rename.ts";
import { symbolsIn } from "./symbols.ts";
import { Workspace } from "./workspace.ts";

const CAPABILITIES: ServerCapabilities = {
  positionEncoding: "utf-16",
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: ["<", ":", "|"] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: true,
  workspaceSymbolProvider: true,
  documentFormattingProvider: true,
  foldingRangeProvider: true,
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  semanticTokensProvider: { legend: LEGEND, full: true },
};

function refusal(reason: string): ResponseError {
  return new ResponseError(LSPErrorCodes.RequestFailed, reason);
}

/** Serves on standard input and output. The library ends the process when the editor says so, or goes away. */
export function serve(): void {
  const connection = createConnection(process.stdin, process.stdout);
  const workspace = new Workspace(connection);

  const inSource = async <T>(
    uri: string,
    answer: (analysis: Analysis, source: Source) => T,
  ): Promise<T | null> => {
    const opened = await workspace.open(uri);
    return opened && isSourceFile(opened.source.path) ? answer(opened.analysis, opened.source) : null;
  };
  const atName = async <T>(
    { textDocument, position }: TextDocumentPositionParams,
    answer: (analysis: Analysis, occurrence: Occurrence) => T,
  ): Promise<Awaited<T> | null> => {
    const opened = await workspace.open(textDocument.uri);
    const occurrence = opened?.analysis.occurrenceAt(opened.source, offsetOf(opened.source, position));
    return opened && occurrence ? await answer(opened.analysis, occurrence) : null;
  };

  connection.onInitialize(({ workspaceFolders, rootUri, capabilities }) => {
    const uris = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    workspace.folders = uris
      .filter((uri) => uri.startsWith("file:"))
      .map((uri) => fileURLToPath(uri).replace(/(?<=.)[\\/]$/, ""));
    connection.onInitialized(() => {
      if (!capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
      const watchers = ["**/*.{aro,fdd,store,yaml,yml,json}", "**/templates/**"].map((globPattern) => ({
        globPattern,
      }));
      connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => undefined);
    });
    return { capabilities: CAPABILITIES, serverInfo: { name: "aro" } };
  });
  connection.onDidChangeWatchedFiles(() => workspace.changed());

  connection.onCompletion(({ textDocument, position }) =>
    inSource(textDocument.uri, (analysis, source) => complete(analysis, source, offsetOf(source, position))),
  );
  connection.onHover(({ textDocument, position }) =>
    inSource(
      textDocument.uri,
      (analysis, source) => hover(analysis, source, offsetOf(source, position)) ?? null,
    ),
  );
  connection.onDocumentSymbol(({ textDocument }) => inSource(textDocument.uri, symbolsIn));
  connection.onFoldingRanges(({ textDocument }) => inSource(textDocument.uri, folds));
  connection.onDocumentFormatting(({ textDocument, options }) =>
    inSource(textDocument.uri, (analysis, source) => indent(analysis, source, options)),
  );
  connection.onCodeAction(({ textDocument: { uri }, range }) =>
    inSource(uri, (analysis, source) =>
      fixesAt(analysis, source, range).map(({ title, edit }) => ({
        title,
        kind: CodeActionKind.QuickFix,
        edit: { changes: { [uri]: [edit] } },
      })),
    ),
  );
  connection.languages.semanticTokens.on(
    async ({ textDocument }) => (await inSource(textDocument.uri, highlight)) ?? { data: [] },
  );
  connection.onWorkspaceSymbol(async ({ query }) =>
    (await workspace.applications()).flatMap((analysis) =>
      analysis.application.parsed.flatMap(({ source }) =>
        symbolsIn(analysis, source)
          .filter(({ name }) => name.toLowerCase().includes(query.toLowerCase()))
          .map(({ name, kind, detail, selectionRange: range }) => ({
            name,
            kind,
            containerName: detail,
            location: { uri: workspace.uriOf(analysis, source), range },
          })),
      ),
    ),
  );

  connection.onDefinition((request) =>
    atName(request, (analysis, occurrence) =>
      definitionsOf(analysis, occurrence).map((each) => workspace.locationOf(analysis, each)),
    ),
  );
  connection.onReferences((request) =>
    atName(request, (analysis, occurrence) => {
      const all = analysis.occurrencesOf(occurrence).filter(({ start, end }) => end > start);
      const declaration =
        request.context.includeDeclaration || !/variable|action/.test(occurrence.kind)
          ? undefined
          : definitionsOf(analysis, occurrence)[0];
      return all.filter((each) => each !== declaration).map((each) => workspace.locationOf(analysis, each));
    }),
  );
  connection.onDocumentHighlight((request) =>
    atName(request, (analysis, occurrence) =>
      analysis
        .occurrencesOf(occurrence)
        .filter(({ source }) => source === occurrence.source)
        .map((each) => ({
          range: rangeOf(each.source, each),
          kind: each.defines ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
        })),
    ),
  );

  const renamable = (occurrence: Occurrence): Occurrence => {
    const reason = obstacle(occurrence);
    if (reason) throw refusal(reason);
    return occurrence;
  };
  connection.onPrepareRename((request) =>
    atName(request, (_, occurrence) => rangeOf(occurrence.source, renamable(occurrence))),
  );
  connection.onRenameRequest((request) =>
    atName(request, async (analysis, occurrence) => {
      const { places, name, caution } = await rename(
        analysis,
        workspace.overlay,
        renamable(occurrence),
        request.newName,
      ).catch((error: unknown) => {
        throw refusal(reasonOf(error));
      });
      if (caution)
        await connection.sendNotification(ShowMessageNotification.type, {
          type: MessageType.Warning,
          message: caution,
        });
      const changes: Record<string, TextEdit[]> = {};
      for (const place of places) {
        const { uri, range } = workspace.locationOf(analysis, place);
        (changes[uri] ??= []).push({ range, newText: name });
      }
      return { changes };
    }),
  );
  connection.listen();
}
