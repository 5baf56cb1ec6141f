/** An application on disk: its sources, parsed, and what the standard library gathers from its other files. */
import { readFileSync, statSync } from "node:fs";
import { basename, dirname, join, posix, relative, resolve, sep } from "node:path";
import {
  type Action,
  type Data,
  decodeText,
  type Domain,
  type Header,
  type Place,
  type Project,
  type TemplateFile,
  type Vocabulary,
} from "../../vm/index.ts";
import { Lexicon } from "../check/lexicon.ts";
import type { Mention } from "../check/names.ts";
import type { Diagnostics } from "../diagnostics.ts";
import { parseFile } from "../syntax/parse.ts";
import type { FeatureSetNode, FileNode, SentenceNode } from "../syntax/tree.ts";
import type { Templates } from "../templates/templates.ts";
import { fileProblem, isApplicationSource, isSourceFile, listFiles } from "./files.ts";
import { featureSetsOf, type Script } from "./script.ts";
import { Source, type Span } from "./source.ts";
import { Usage } from "./usage.ts";

export interface LoadOptions {
  /** Texts that stand in for files, by absolute path: an editor's unsaved ones, or ones that exist nowhere else. */
  readonly overlay?: ReadonlyMap<string, string>;
  /** False to build and run nothing of the application while compiling it. */
  readonly trusted?: boolean;
  readonly script?: Script;
  /** A list to which the checker adds every place that binds or reads a variable. */
  readonly mentions?: Mention[];
  /** A map to which the checker adds the action that it chooses for each statement. */
  readonly choices?: Map<SentenceNode, Action>;
}

const LIFECYCLE = /^Application-(?:Start|End)$/;

export class Application implements Project {
  readonly name: string;
  readonly directory: string;
  readonly trusted: boolean;
  readonly diagnostics: Diagnostics;
  readonly lexicon = new Lexicon();
  readonly parsed: FileNode[] = [];
  readonly headers: FeatureSetNode[] = [];
  readonly resources: Record<string, Data> = {};
  readonly script: Script | undefined;
  readonly mentions: Mention[] | undefined;
  readonly choices: Map<SentenceNode, Action> | undefined;
  /** The files whose contents were asked for. */
  readonly filesRead = new Set<string>();
  readonly templateFiles: TemplateFile[] = [];
  templates: Templates | undefined;
  files: readonly string[] = [];
  #usage: Usage | undefined;
  readonly #path: string;
  readonly #isSingleFile: boolean;
  readonly #overlay: ReadonlyMap<string, string>;
  readonly #sources = new Map<string, Source>();
  readonly #loaded = new Set<string>();

  constructor(path: string, diagnostics: Diagnostics, options: LoadOptions) {
    this.#path = resolve(path);
    this.#overlay = options.overlay ?? new Map();
    this.trusted = options.trusted ?? true;
    this.diagnostics = diagnostics;
    this.script = options.script;
    this.mentions = options.mentions;
    this.choices = options.choices;
    this.#isSingleFile = this.#overlay.has(this.#path) || !isDirectory(this.#path);
    this.directory = this.#isSingleFile ? dirname(this.#path) : this.#path;
    this.name = basename(this.#path).replace(/\.(?:aro|fdd)$/i, "");
  }

  /** Finds and parses the sources. */
  load(): void {
    const { script } = this;
    if (!script || script.withApplication) this.#loadFiles();
    if (script) {
      this.#sources.set(script.file.source.path, script.file.source);
      this.parsed.push(script.file);
      this.headers.push(...featureSetsOf(script));
    }
    for (const file of this.parsed) for (const link of file.imports) this.#import(file.source, link);
  }

  /** A single file brings along the other files beside it and its templates. */
  #loadFiles(): void {
    const own = basename(this.#path);
    if (
      this.#isSingleFile &&
      !this.#overlay.has(this.#path) &&
      !statSync(this.#path, { throwIfNoEntry: false })
    ) {
      return this.diagnostics.error(`there is no file or directory ${relative(".", this.#path)}`);
    }
    if (this.#isSingleFile && !isSourceFile(own)) {
      const hint = own.endsWith(".aroc")
        ? "run an image with `aro vm`, or look into it with `aro inspect`"
        : "give a directory or an .aro file";
      return this.diagnostics.error(`${own} is not ARO source`, undefined, undefined, hint);
    }
    try {
      const enters = (folder: string): boolean =>
        !this.#isSingleFile || /^(?:templates|plugins)$/i.test(folder);
      this.files = isDirectory(this.directory) ? listFiles(this.directory, enters) : [];
    } catch (error) {
      return this.diagnostics.error(
        `cannot search ${(error as NodeJS.ErrnoException).path}: ${fileProblem(error)}`,
      );
    }
    if (!this.#isSingleFile && this.#overlay.size > 0) this.#addUnsaved();
    const sources = this.#isSingleFile ? [own] : mainFirst(this.files.filter(isApplicationSource));
    if (sources.length === 0)
      this.diagnostics.error(`there are no .aro files in ${relative(".", this.#path) || "this directory"}`);
    for (const file of sources) this.#load(file, !this.script);
  }

  #addUnsaved(): void {
    const unsaved = [...this.#overlay.keys()]
      .filter((path) => path.startsWith(join(this.directory, sep)))
      .map((path) => relative(this.directory, path).split(sep).join("/"))
      .filter((file) => !this.files.includes(file) && !/(?:^|\/)(?:\.|node_modules\/)/.test(file));
    this.files = [...this.files, ...unsaved];
  }

  async gather(domains: readonly Domain<unknown>[]): Promise<void> {
    for (const domain of domains) this.lexicon.add(domain);
    for (const domain of domains) {
      const resource = await domain.gather?.(this);
      if (resource !== undefined) this.resources[domain.name] = resource;
    }
    if (this.templateFiles.length > 0)
      this.templates = new (await import("../templates/templates.ts")).Templates(this);
  }

  #import(importer: Source, link: Span & { path: string }): void {
    const target = resolve(this.directory, dirname(importer.path), link.path);
    const found = [target, `${target}.aro`].find((path) => statSync(path, { throwIfNoEntry: false }));
    if (!found)
      return this.diagnostics.error(
        `there is nothing to import at ${link.path}`,
        importer,
        link,
        "the path starts from this file's folder",
      );
    const base = relative(this.directory, found).split(sep).join("/");
    const files = isDirectory(found) ? mainFirst(listFiles(found).filter(isApplicationSource)) : [""];
    for (const file of files) this.#load(posix.join(base, file), false);
  }

  /** Only the application itself starts and ends it, not what it imports. */
  #load(file: string, isOwn: boolean): void {
    if (this.#loaded.has(file)) return;
    this.#loaded.add(file);
    const source = this.source(file);
    const tree = parseFile(source, this.diagnostics);
    this.parsed.push(tree);
    for (const featureSet of tree.featureSets)
      if (isOwn || !LIFECYCLE.test(featureSet.name)) this.headers.push(featureSet);
  }

  /** A file's text. One that cannot be read is reported, and is empty. */
  source(file: string): Source {
    let source = this.#sources.get(file);
    if (source) return source;
    try {
      const text = this.#overlay.get(join(this.directory, file)) ?? decodeText(this.readBytes(file));
      source = new Source(file, text.replace(/\r\n?/g, "\n"));
    } catch (error) {
      source = new Source(file, "");
      this.diagnostics.error(`cannot read this file: ${fileProblem(error)}`, source);
    }
    this.#sources.set(file, source);
    return source;
  }

  readBytes(file: string): Uint8Array {
    this.filesRead.add(file);
    const path = join(this.directory, file);
    return this.#overlay.has(path) ? Buffer.from(this.#overlay.get(path)!) : readFileSync(path);
  }

  readText(file: string): string {
    return this.source(file).text;
  }

  resource(domain: string): Data | undefined {
    return this.resources[domain];
  }

  placeOf(header: Header): Place {
    const { source, start } = header as FeatureSetNode;
    return { file: source.path, ...source.position(start) };
  }

  error(message: string, place: Place, hint?: string): void {
    this.diagnostics.error(message, ...this.#locate(place), hint);
  }

  warn(message: string, place: Place, hint?: string): void {
    this.diagnostics.warn(message, ...this.#locate(place), hint);
  }

  #locate({ file, line, column = 1 }: Place): [Source, Span | undefined] {
    if (line === undefined) return [new Source(file, ""), undefined];
    const source = this.source(file);
    const start = source.offset(line, column);
    return [source, { start, end: start + /^\s*\S*/.exec(source.text.slice(start, start + 80))![0].length }];
  }

  extend(vocabulary: Vocabulary): void {
    this.lexicon.add(vocabulary, true);
  }

  addSource(file: string): void {
    this.#load(file, false);
  }

  addTemplate(template: TemplateFile): void {
    this.templateFiles.push(template);
  }

  uses(...verbs: string[]): boolean {
    return (this.#usage ??= new Usage(this.headers)).hasVerb(verbs);
  }

  nounsOf(verb?: string): ReadonlySet<string> {
    return (this.#usage ??= new Usage(this.headers)).nounsOf(verb);
  }
}

function isDirectory(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function mainFirst(files: string[]): string[] {
  return files.toSorted((left, right) => Number(right === "main.aro") - Number(left === "main.aro"));
}
