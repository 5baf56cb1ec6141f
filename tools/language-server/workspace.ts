/** The open documents, the applications that they belong to, and their diagnostics. */
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import {
  type Connection,
  type Diagnostic,
  DiagnosticSeverity,
  type Location,
  TextDocuments,
} from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Source, Span } from "../../src/compiler/project/source.ts";
import { errorReport } from "../../src/vm/index.ts";
import { Analysis, rangeOf } from "./analysis.ts";
import { rootOf } from "./roots.ts";

/** How long typing must pause before the application is checked again. */
const PAUSE_MS = 150;

/** A document that is in no file stands alone in a folder that does not exist. */
function pathOf(uri: string): string {
  return uri.startsWith("file:")
    ? fileURLToPath(uri)
    : join(tmpdir(), "aro-unsaved", encodeURIComponent(uri), "unsaved.aro");
}

export class Workspace {
  folders: readonly string[] = [];
  readonly #connection: Connection;
  readonly #documents = new TextDocuments(TextDocument);
  readonly #analyses = new Map<string, Promise<Analysis>>();
  /** What each document was last told, as JSON. */
  #published = new Map<string, string>();
  #timer: NodeJS.Timeout | undefined;
  #revision = 0;

  constructor(connection: Connection) {
    this.#connection = connection;
    this.#documents.onDidChangeContent(() => this.changed());
    this.#documents.onDidClose(() => this.changed());
    this.#documents.onDidSave(() => this.changed());
    this.#documents.listen(connection);
  }

  get overlay(): Map<string, string> {
    return new Map(
      this.#documents
        .all()
        .map((document) => [pathOf(document.uri), document.getText().replace(/^\uFEFF/, " ")]),
    );
  }

  /** Any file may be imported by any application, so all are checked again. */
  changed(): void {
    this.#revision++;
    this.#analyses.clear();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(
      () =>
        void this.#publish().catch((error: unknown) => this.#connection.console.error(errorReport(error))),
      PAUSE_MS,
    );
  }

  /** The application that a document belongs to, and the document's text in it. */
  async open(uri: string): Promise<{ analysis: Analysis; source: Source } | undefined> {
    const path = pathOf(uri);
    const { overlay } = this;
    const root = uri.startsWith("file:") ? rootOf(path, overlay, this.folders) : path;
    if (root === undefined) return undefined;
    if (!this.#analyses.has(root)) this.#analyses.set(root, Analysis.of(root, overlay));
    const analysis = await this.#analyses.get(root)!;
    return { analysis, source: analysis.sourceAt(path) };
  }

  /** The applications of the open documents. */
  async applications(): Promise<Analysis[]> {
    const opened = await Promise.all(this.#documents.all().map(({ uri }) => this.open(uri)));
    return [...new Set(opened.flatMap((each) => each?.analysis ?? []))];
  }

  /** An open document keeps the editor's own spelling of its address. */
  uriOf(analysis: Analysis, source: Source): string {
    const path = analysis.pathOf(source);
    return this.#documents.keys().find((uri) => pathOf(uri) === path) ?? pathToFileURL(path).href;
  }

  locationOf(analysis: Analysis, place: Span & { readonly source: Source }): Location {
    return { uri: this.uriOf(analysis, place.source), range: rangeOf(place.source, place) };
  }

  async #publish(): Promise<void> {
    const revision = this.#revision;
    const applications = await this.applications();
    if (revision !== this.#revision) return;
    const found = new Map<string, Map<string, Diagnostic>>(
      this.#documents.keys().map((uri) => [uri, new Map()]),
    );
    for (const analysis of applications) {
      for (const {
        severity,
        message,
        hint,
        source = analysis.application.parsed.at(0)?.source,
        span,
      } of analysis.diagnostics) {
        if (!source) continue;
        const uri = this.uriOf(analysis, source);
        const diagnostic = {
          source: "aro",
          severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
          message: hint ? `${message}\n${hint}` : message,
          range: rangeOf(source, span ?? { start: 0, end: 0 }),
        };
        // Two applications may import one file, and both find its problems.
        found.set(
          uri,
          (found.get(uri) ?? new Map<string, Diagnostic>()).set(JSON.stringify(diagnostic), diagnostic),
        );
      }
    }
    const previous = this.#published;
    this.#published = new Map([...found].map(([uri, diagnostics]) => [uri, [...diagnostics.keys()].join()]));
    for (const uri of new Set([...previous.keys(), ...found.keys()])) {
      const version = this.#documents.get(uri)?.version;
      if (version === undefined && previous.get(uri) === this.#published.get(uri)) continue;
      await this.#connection.sendDiagnostics({
        uri,
        version,
        diagnostics: [...(found.get(uri)?.values() ?? [])],
      });
    }
  }
}
