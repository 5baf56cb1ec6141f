/** The files of a contract, as entries that know their place and can follow a `$ref`. */
import { posix } from "node:path";
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from "yaml";
import { nearest, type Place, type Project, reasonOf } from "../../vm/index.ts";

interface File {
  readonly path: string;
  readonly document: Document;
  readonly lines: LineCounter;
  readonly documents: Documents;
}

export class Documents {
  readonly project: Project;
  readonly #roots = new Map<string, Entry | undefined>();
  readonly #reported = new Set<string>();

  constructor(project: Project) {
    this.project = project;
  }

  /** Undefined, after a report, if the file is malformed. JSON is read as the YAML that it is. */
  root(path: string): Entry | undefined {
    if (!this.#roots.has(path)) this.#roots.set(path, this.#parse(path));
    return this.#roots.get(path);
  }

  /** A component that many operations use is blamed once. */
  error(message: string, place: Place, hint?: string): void {
    const key = JSON.stringify([message, place]);
    if (!this.#reported.has(key)) this.project.error(message, place, hint);
    this.#reported.add(key);
  }

  #parse(path: string): Entry | undefined {
    const lines = new LineCounter();
    const options = { lineCounter: lines, merge: true, prettyErrors: false };
    const document = parseDocument(this.project.readText(path), options);
    const [problem] = document.errors;
    const { line, col: column } = lines.linePos(problem?.pos[0] ?? 0);
    try {
      if (problem) throw problem;
      const value: unknown = document.toJS({ maxAliasCount: 10_000 });
      // An alias inside its own anchor makes a circle, which this refuses.
      JSON.stringify(value);
      return new Entry({ path, document, lines, documents: this }, [], value);
    } catch (error) {
      const format = path.endsWith(".json") ? "JSON" : "YAML";
      this.error(`this is not valid ${format}: ${reasonOf(error).split("\n")[0]}`, {
        file: path,
        line,
        column,
      });
      return undefined;
    }
  }
}

export class Entry {
  /** Undefined where the document has nothing. */
  readonly value: unknown;
  readonly #file: File;
  readonly #keys: readonly string[];

  constructor(file: File, keys: readonly string[], value: unknown) {
    this.#file = file;
    this.#keys = keys;
    this.value = value;
  }

  get key(): string {
    return this.#keys.at(-1) ?? this.#file.path;
  }

  /** The same for every way of reaching it. */
  get identity(): string {
    return JSON.stringify([this.#file.path, ...this.#keys]);
  }

  get exists(): boolean {
    return this.value !== undefined && this.value !== null;
  }

  get isMap(): boolean {
    return typeof this.value === "object" && this.value !== null && !Array.isArray(this.value);
  }

  get(key: string): Entry {
    const { value } = this;
    const has = typeof value === "object" && value !== null && Object.hasOwn(value, key);
    return new Entry(
      this.#file,
      [...this.#keys, key],
      has ? (value as Record<string, unknown>)[key] : undefined,
    );
  }

  /** The entries of a map, which may be absent. */
  fields(): Entry[] {
    if (this.isMap) return Object.keys(this.value as object).map((key) => this.get(key));
    if (this.exists) this.error(`"${this.key}" must be a map`);
    return [];
  }

  /** The entries of a list, which may be absent. */
  items(): Entry[] {
    if (Array.isArray(this.value)) return this.value.map((_item, at) => this.get(String(at)));
    if (this.exists) this.error(`"${this.key}" must be a list`);
    return [];
  }

  /** A text, or "" if it is absent. */
  text(): string {
    if (typeof this.value === "string" || typeof this.value === "number") return String(this.value);
    if (this.exists) this.error(`"${this.key}" must be a text`);
    return "";
  }

  /** Itself, or what its chain of `$ref`s ends at. After a report, an entry that does not exist. */
  resolved(seen: readonly string[] = []): Entry {
    const reference = this.get("$ref");
    if (!reference.exists) return this;
    if (!seen.includes(this.identity)) return this.target().resolved([...seen, this.identity]);
    reference.error("this $ref leads back to itself");
    return reference.get("");
  }

  /** What its own `$ref` names. After a report, an entry that does not exist. */
  target(): Entry {
    const reference = this.get("$ref");
    const nothing = reference.get("");
    const [address, pointer = ""] = reference.text().split("#").map(unescaped);
    const { documents } = this.#file;
    const path = address ? posix.join(posix.dirname(this.#file.path), address) : this.#file.path;
    if (/^(?:[a-z][\w+.-]*:|\/)/i.test(address) || path.startsWith("../")) {
      reference.error(`${address} is outside the application`, "copy it into the application's folder");
      return nothing;
    }
    if (!documents.project.files.includes(path)) {
      reference.error(`there is no file ${path}`);
      return nothing;
    }
    if (!/^(?:\/|$)/.test(pointer)) {
      reference.error(`#${pointer} is not a JSON pointer`, "write it as #/components/schemas/Name");
      return nothing;
    }
    let entry = documents.root(path);
    for (const step of pointer.split("/").slice(1)) {
      const next = entry?.get(step.replaceAll("~1", "/").replaceAll("~0", "~"));
      if (entry && !next?.exists) {
        const near = entry.isMap ? nearest(step, Object.keys(entry.value as object)) : undefined;
        reference.error(`there is nothing at ${reference.text()}`, near && `did you mean "${near}"?`);
        return nothing;
      }
      entry = next;
    }
    return entry ?? nothing;
  }

  error(message: string, hint?: string): void {
    this.#file.documents.error(message, this.#place(), hint);
  }

  warn(message: string, hint?: string): void {
    this.#file.documents.project.warn(message, this.#place(), hint);
  }

  /** Where its key is written, or the nearest key above it that is. */
  #place(): Place {
    let node: unknown = this.#file.document.contents;
    let offset = 0;
    for (const key of this.#keys) {
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
        : undefined;
      node = isSeq(node) ? node.items[Number(key)] : pair?.value;
      const mark = pair?.key ?? node;
      if (isNode(mark)) offset = mark.range?.[0] ?? offset;
    }
    const { line, col } = this.#file.lines.linePos(offset);
    return { file: this.#file.path, line: Math.max(line, 1), column: Math.max(col, 1) };
  }
}

function unescaped(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}
