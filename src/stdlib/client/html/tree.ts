/** A parsed HTML document, and what its elements mean for text. */
import { DomHandler, DomUtils, Parser } from "htmlparser2";
import { Fault } from "../../../vm/index.ts";

export type Document = DomHandler["root"];
export type Node = Document["children"][number];
export type Element = NonNullable<ReturnType<typeof DomUtils.findOne>>;

export const MAX_NESTING = 512;

const HIDDEN = new Set("head title script style noscript template svg iframe object canvas".split(" "));
const BLOCKS = new Set(
  `address article aside blockquote body caption dd details dialog div dl dt fieldset figcaption figure footer form h1 h2
   h3 h4 h5 h6 header hgroup hr html li main menu nav ol option p pre section summary table tbody td tfoot th thead tr ul`.split(
    /\s+/,
  ),
);

class BoundedHandler extends DomHandler {
  override onopentag(name: string, attributes: Record<string, string>): void {
    if (this.tagStack.length > MAX_NESTING)
      throw new Fault(`the HTML is nested more than ${MAX_NESTING} elements deep`);
    super.onopentag(name, attributes);
  }
}

export function parse(html: string): Document {
  const handler = new BoundedHandler();
  new Parser(handler).end(html.replaceAll(/\r\n?/g, "\n"));
  return handler.root;
}

export function isElement(node: Node): node is Element {
  return "attribs" in node;
}

/** The characters of a text node; undefined for any other. */
export function charactersOf(node: Node): string | undefined {
  return node.nodeType === 3 ? node.data : undefined;
}

export function isShown(node: Node): node is Element {
  return isElement(node) && !HIDDEN.has(node.name);
}

export function isBlock({ name }: Element): boolean {
  return BLOCKS.has(name);
}

/** What a reader sees, with the white space as it was written. */
export function rawText(nodes: readonly Node[]): string {
  let found = "";
  for (const node of nodes) {
    if (!isShown(node)) found += charactersOf(node) ?? "";
    else if (node.name === "br") found += "\n";
    else found += isBlock(node) ? `\n${rawText(node.children)}\n` : rawText(node.children);
  }
  return found;
}

/** What a reader sees, on one line. */
export function plainText(nodes: readonly Node[]): string {
  return rawText(nodes).replaceAll(/\s+/g, " ").trim();
}
