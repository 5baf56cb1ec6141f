/** From a template's text to its tree: the lexer finds the tags, and those that open and close blocks are paired. */
import type { TemplateFile } from "../../vm/index.ts";
import type { Diagnostics } from "../diagnostics.ts";
import { TemplateLexer } from "../generated/TemplateLexer.ts";
import type { Source, Span } from "../project/source.ts";
import { Characters } from "../syntax/characters.ts";
import { MAX_NESTING } from "../syntax/token-stream.ts";
import { parseTag } from "./tags.ts";
import type { Branch, Part, Tag } from "./tree.ts";

interface OpenBlock {
  readonly tag: Tag & { readonly braced: boolean };
  readonly span: Span;
  /** Where the parts go once it is closed. */
  readonly outer: Part[];
  readonly branches?: Branch[];
}

/** Gives no parts for a template with a syntax error. */
export function parseTemplate(file: TemplateFile, source: Source, diagnostics: Diagnostics): Part[] {
  const errors = diagnostics.errorCount;
  const parts = new TemplateReader(file, source, diagnostics).read();
  return diagnostics.errorCount === errors ? parts : [];
}

class TemplateReader {
  readonly #file: TemplateFile;
  readonly #source: Source;
  readonly #diagnostics: Diagnostics;
  readonly #open: OpenBlock[] = [];
  #parts: Part[] = [];
  /** Where the text that is not yet in a part starts. */
  #textStart = 0;
  /** After a tag that could not be read, which may have opened or closed a block, pairing proves nothing. */
  #confused = false;

  constructor(file: TemplateFile, source: Source, diagnostics: Diagnostics) {
    this.#file = file;
    this.#source = source;
    this.#diagnostics = diagnostics;
  }

  read(): Part[] {
    const { text } = this.#source;
    const lexer = new TemplateLexer(new Characters(text));
    lexer.removeErrorListeners();
    if (this.#file.screen) lexer.mode = TemplateLexer.SCREEN;
    let opener: Span | undefined;
    let lastTagEnd = -1;
    for (const { type, start, stop } of lexer.getAllTokens()) {
      const span = { start, end: stop + 1 };
      const startsLine = start === 0 || text[start - 1] === "\n";
      if (type === TemplateLexer.OPEN) {
        if (opener) this.#unclosed(opener);
        opener = span;
      } else if (type === TemplateLexer.CLOSE) {
        this.#tag({ start: opener!.start, end: span.end });
        [opener, lastTagEnd] = [undefined, span.end];
      } else if (type === TemplateLexer.RENDERING && startsLine) this.#rendering(span);
      else if (type === TemplateLexer.COMMENT && (startsLine || start === lastTagEnd)) {
        const keepsLineEnd = start >= this.#textStart && !startsLine && text[stop] === "\n";
        this.#cut({ start, end: keepsLineEnd ? stop : span.end });
      }
    }
    if (opener) this.#unclosed(opener);
    this.#cut({ start: text.length, end: text.length });
    for (const { tag, span } of this.#open)
      this.#unpaired("this block is never closed", span, `end it with ${tag.braced ? "{{ } }}" : "{{end}}"}`);
    return this.#parts;
  }

  /** Makes a part of the text before the span, and leaves the span out. */
  #cut({ start, end }: Span): void {
    const text = this.#source.text.slice(this.#textStart, start).replaceAll("\n", this.#file.lineEnd);
    if (text !== "") this.#parts.push({ kind: "text", text });
    this.#textStart = Math.max(this.#textStart, end);
  }

  #rendering(line: Span): void {
    const tag = parseTag(this.#source, line, this.#diagnostics);
    this.#cut(line);
    if (tag?.kind !== "statements") return;
    for (const sentence of tag.block)
      if (sentence.kind === "sentence") this.#parts.push({ kind: "rendering", sentence });
  }

  #tag(span: Span): void {
    const tag = parseTag(this.#source, { start: span.start + 2, end: span.end - 2 }, this.#diagnostics);
    this.#confused ||= !tag;
    this.#cut(tag && "braced" in tag && !tag.braced ? this.#withOwnLine(span) : span);
    if (!tag) return;
    const block = this.#open.at(-1);
    const continues = block?.branches?.at(-1)!.condition !== undefined;
    switch (tag.kind) {
      case "output":
      case "statements":
        return void this.#parts.push(tag);
      case "loop": {
        const parts: Part[] = [];
        this.#enter({ kind: "loop", head: tag.head, parts }, tag, span);
        return void (this.#parts = parts);
      }
      case "end":
        if (!block) return this.#unpaired("there is no block to close here", span);
        return void (this.#parts = this.#open.pop()!.outer);
      case "else":
        if (continues) return this.#branch(tag.condition, span);
        return this.#unpaired(
          "this belongs to no {{when}}",
          span,
          block && !block.branches
            ? "a loop has no {{else}}; after its {{end}}, write {{when items is empty}}"
            : "a block has one {{else}}, as its last branch",
        );
      default: {
        const isElseIf =
          continues && tag.kind === "when" && block.tag.kind === "when" && !tag.braced && !block.tag.braced;
        if (!isElseIf) this.#enter({ kind: "choice", branches: [] }, tag, span);
        return this.#branch(tag.condition, span);
      }
    }
  }

  #enter(part: Part, tag: OpenBlock["tag"], span: Span): void {
    if (this.#open.length === MAX_NESTING)
      this.#diagnostics.error(`blocks are nested more than ${MAX_NESTING} deep`, this.#source, span);
    this.#parts.push(part);
    this.#open.push({
      tag,
      span,
      outer: this.#parts,
      branches: part.kind === "choice" ? part.branches : undefined,
    });
  }

  #branch(condition: Branch["condition"], span: Span): void {
    this.#parts = [];
    this.#open.at(-1)!.branches!.push({ condition, parts: this.#parts, ...span });
  }

  /** The tag's whole line, if nothing else stands on it. */
  #withOwnLine(tag: Span): Span {
    const { text } = this.#source;
    let { start } = tag;
    while (text[start - 1] === " " || text[start - 1] === "\t") start--;
    const rest = this.#file.screen ? /[ \t]*(?:\(\*(?:(?!\*\)).)*\*\)[ \t]*)?(?:\n|$)/y : /[ \t]*(?:\n|$)/y;
    rest.lastIndex = tag.end;
    return (start === 0 || text[start - 1] === "\n") && rest.test(text)
      ? { start, end: rest.lastIndex }
      : tag;
  }

  #unclosed(opener: Span): void {
    this.#confused = true;
    const hint = 'end it with }}, or write {{ "{{" }} for the braces themselves';
    this.#diagnostics.error("this tag is never closed", this.#source, opener, hint);
  }

  #unpaired(message: string, span: Span, hint?: string): void {
    if (!this.#confused) this.#diagnostics.error(message, this.#source, span, hint);
  }
}
