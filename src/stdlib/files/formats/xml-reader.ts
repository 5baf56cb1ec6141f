/** XML to values. The root's name is dropped, attributes are fields, and elements that repeat make a list. */
import { SaxesParser } from "saxes";
import { recordFrom, type Value } from "../../../vm/index.ts";
import { countLineEnds } from "./decoder.ts";
import { malformed, MAX_NESTING, TOO_DEEP } from "./format.ts";
import { numberIn, scalarIn } from "./scalars.ts";

/** How many characters all uses of a file's own entities may stand for. */
const MAX_ENTITY_CHARACTERS = 1_000_000;
/** Each such element repeats all the text within it. */
const MAX_MIXED_NESTING = 32;

const ENTITY = /<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)'|\w)/g;
const REFERENCE = /&(?:#x([\da-f]{1,5}|10[\da-f]{4})|#(\d{1,6})|([^\s&;]+));/gi;

/** What all the elements or attributes at one path have in common. They are typed together, like a column. */
class Path {
  holdsCodes = false;
  #inner: Map<string, Path> | undefined;

  to(name: string): Path {
    const inner = (this.#inner ??= new Map<string, Path>());
    if (!inner.has(name)) inner.set(name, new Path());
    return inner.get(name)!;
  }

  note(text: string): void {
    this.holdsCodes ||= isCode(text.trim());
  }

  scalar(text: string): Value {
    return this.holdsCodes ? text.trim() : scalarIn(text.trim());
  }
}

interface Element {
  readonly key: string;
  readonly line: number;
  readonly path: Path;
  readonly type: string | undefined;
  readonly attributes: [string, string][];
  readonly content: (Element | string)[];
}

/** Digits that are no number, such as a postcode with a leading zero. */
export function isCode(text: string): boolean {
  return /^\d+$/.test(text) && numberIn(text) === undefined;
}

function jsonText(source: string, line: number): string {
  try {
    return String(JSON.parse(source));
  } catch {
    throw malformed(line, "an aro-key, or a text with the aro-type json, is not valid JSON");
  }
}

/** Makes the entities of a DOCTYPE known. Those that name another file are never fetched. */
function declareEntities(parser: SaxesParser, doctype: string, fail: (cause: string) => never): void {
  let characters = 0;
  let depth = 0;
  const resolve = (whole: string, hex?: string, decimal?: string, name?: string): string => {
    if (name === undefined) return String.fromCodePoint(hex ? parseInt(hex, 16) : Number(decimal));
    return parser.ENTITIES[name] ?? fail(`the entity ${whole} is not declared`);
  };
  for (const [, name, double, single] of doctype.matchAll(ENTITY)) {
    if (name in parser.ENTITIES) continue;
    const definition = (double ?? single) as string | undefined;
    const expand = (): string => {
      if (definition === undefined) fail(`the entity &${name}; names another file, and those are not read`);
      if ((characters += definition.length) > MAX_ENTITY_CHARACTERS || ++depth > MAX_NESTING)
        fail(`the entities stand for more than ${MAX_ENTITY_CHARACTERS.toLocaleString("en")} characters`);
      if (definition.includes("<")) fail(`the entity &${name}; holds markup, which is not supported`);
      const text = definition.replace(REFERENCE, resolve);
      depth--;
      return text;
    };
    Object.defineProperty(parser.ENTITIES, name, { get: expand });
  }
}

function treeOf(source: string): Element {
  const parser = new SaxesParser();
  const blank = /^\s*/.exec(source)![0];
  const above = countLineEnds(blank);
  const fail = (cause: string): never => {
    throw malformed(above + parser.line, cause);
  };
  const open: Element[] = [
    { key: "", line: 1, path: new Path(), type: undefined, attributes: [], content: [] },
  ];
  const addText = (text: string): void => void open.at(-1)!.content.push(text);
  parser.on("error", ({ message }) => fail(`not valid XML: ${message.replace(/^\d+:\d+: |\.$/g, "")}`));
  parser.on("doctype", (doctype) => declareEntities(parser, doctype, fail));
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("opentag", ({ name, attributes }) => {
    const [parent, line] = [open.at(-1)!, above + parser.line];
    const { "aro-key": written, "aro-type": type } = attributes as Partial<Record<string, string>>;
    const key = written === undefined ? name : jsonText(written, line);
    const fields = Object.entries(attributes).filter(
      ([field]) => !/^(?:aro-(?:key|type)$|xmlns\b)/.test(field),
    );
    const element: Element = { key, line, path: parent.path.to(key), type, attributes: fields, content: [] };
    for (const [field, text] of fields) element.path.to(`@${field}`).note(text);
    parent.content.push(element);
    // The innermost element of data that is nested up to the limit holds only text.
    if (open.push(element) > MAX_NESTING + 2) fail(TOO_DEEP);
  });
  parser.on("closetag", () => {
    const { type, content, path } = open.pop()!;
    if (type === undefined && content.length === 1 && typeof content[0] === "string") path.note(content[0]);
  });
  parser.write(source.slice(blank.length)).close();
  return open[0].content.find((part) => typeof part !== "string")!;
}

function textOf({ content }: Element): string {
  return content.map((part) => (typeof part === "string" ? part : textOf(part))).join("");
}

/** `mixed` counts the elements around this one that have text beside their children. */
function valueOf(element: Element, mixed: number): Value {
  const { type, attributes, content, path } = element;
  if (type === "null") return null;
  if (type === "text") return textOf(element);
  if (type === "json") return jsonText(textOf(element), element.line);
  const children = content.filter((part) => typeof part !== "string");
  const hasText = content.some((part) => typeof part === "string" && part.trim() !== "");
  const depth = hasText && children.length > 0 ? mixed + 1 : mixed;
  if (depth > MAX_MIXED_NESTING)
    throw malformed(
      element.line,
      `elements with text beside their children are nested more than ${MAX_MIXED_NESTING} deep`,
    );
  const inner = (child: Element): Value => valueOf(child, depth);
  if (type === "list") return children.map(inner);
  if (type !== "record" && attributes.length === 0) {
    if (children.length === 0) return path.scalar(textOf(element));
    if (!hasText && children.every(({ key }) => key === "item")) return children.map(inner);
  }

  const groups = new Map<string, Value[]>();
  for (const child of children) {
    if (!groups.has(child.key)) groups.set(child.key, []);
    groups.get(child.key)!.push(inner(child));
  }
  const fields = new Map<string, Value>();
  for (const [name, text] of attributes)
    fields.set(groups.has(name) ? `@${name}` : name, path.to(`@${name}`).scalar(text));
  for (const [key, values] of groups) fields.set(key, values.length > 1 ? values : values[0]);
  if (hasText) fields.set(fields.has("text") ? "#text" : "text", path.scalar(textOf(element)));
  return recordFrom(fields);
}

export function parseXml(source: string): Value {
  return valueOf(treeOf(source), 0);
}
