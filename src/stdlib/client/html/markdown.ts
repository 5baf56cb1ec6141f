/** HTML as GitHub-flavoured Markdown. The page's text stays text: what Markdown would read as markup is escaped. */
import {
  charactersOf,
  type Element,
  isBlock,
  isElement,
  isShown,
  type Node,
  plainText,
  rawText,
} from "./tree.ts";

const EMPHASIS = new Map([
  ["strong", "**"],
  ["b", "**"],
  ["em", "*"],
  ["i", "*"],
  ["del", "~~"],
  ["s", "~~"],
  ["strike", "~~"],
]);
const MAX_SPAN = 100;
const INDENTING = new Set(["blockquote", "ul", "ol"]);
/** Each level copies and lengthens every line inside it, so deeper ones are not marked. */
const MAX_INDENTS = 20;

export function markdownOf(nodes: readonly Node[]): string {
  return blocksOf(nodes).join("\n\n");
}

/** Inline nodes between blocks make a paragraph. */
function blocksOf(nodes: readonly Node[]): string[] {
  const blocks: string[] = [];
  let run: Node[] = [];
  const endParagraph = (): void => {
    blocks.push(paragraph(run));
    run = [];
  };
  for (const node of nodes) {
    if (isShown(node) && holdsBlock(node)) {
      endParagraph();
      blocks.push(block(node));
    } else run.push(node);
  }
  endParagraph();
  return blocks.filter(Boolean);
}

/** A wrapper such as a custom element may hold blocks, but a link is always inline. */
function holdsBlock(element: Element): boolean {
  return (
    isBlock(element) ||
    (element.name !== "a" && element.children.some((child) => isShown(child) && holdsBlock(child)))
  );
}

function paragraph(nodes: readonly Node[]): string {
  const lines = inline(nodes)
    .split("\n")
    .map((line) => line.replaceAll(/ +/g, " ").trim());
  return lines
    .filter(Boolean)
    .map((line) => line.replace(/^[#>+=-]/, "\\$&").replace(/^(\d+)([.)])(?= |$)/, "$1\\$2"))
    .join("\\\n");
}

function oneLine(nodes: readonly Node[]): string {
  return inline(nodes).replaceAll(/\s+/g, " ").trim();
}

function block(element: Element): string {
  const { name, children } = element;
  if (/^h[1-6]$/.test(name)) return oneLine(children).replace(/^./, `${"#".repeat(Number(name[1]))} $&`);
  if (INDENTING.has(name) && indentsAround(element) >= MAX_INDENTS) return markdownOf(children);
  switch (name) {
    case "hr":
      return "---";
    case "pre":
      return codeBlock(element);
    case "blockquote":
      return markdownOf(children).replaceAll(/^.*$/gm, (line) => `> ${line}`.trimEnd());
    case "ul":
    case "ol":
      return list(element);
    case "table":
      return table(element);
    default:
      return markdownOf(children);
  }
}

function indentsAround({ parent }: Element): number {
  return parent && isElement(parent) ? Number(INDENTING.has(parent.name)) + indentsAround(parent) : 0;
}

function fenceFor(code: string, least: number): string {
  return "`".repeat(
    (code.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length + 1), least),
  );
}

function codeBlock(element: Element): string {
  const classes = [element, ...element.children.filter(isElement)].map(({ attribs }) => attribs.class ?? "");
  const language = /\blang(?:uage)?-([\w+#-]+)/.exec(classes.join(" "))?.[1] ?? "";
  const code = rawText(element.children).replace(/^\n/, "").trimEnd();
  const fence = fenceFor(code, 3);
  return `${fence}${language}\n${code}\n${fence}`;
}

function list({ name, attribs, children }: Element): string {
  let number = /^\d{1,8}$/.test(attribs.start ?? "") ? Number(attribs.start) : 1;
  let indent = "";
  const items = children.filter(isShown).map((item) => {
    // A list written straight inside a list belongs to the item before it.
    if (item.name !== "li") return markdownOf([item]).replaceAll(/^(?=.)/gm, indent);
    const marker = name === "ol" ? `${number++}. ` : "- ";
    indent = " ".repeat(marker.length);
    const content = blocksOf(item.children).reduce(
      (before, next) => `${before}${/^(?:-|1\.) /.test(next) ? "\n" : "\n\n"}${next}`,
      "",
    );
    return marker + content.trimStart().replaceAll(/\n(?=.)/g, `\n${indent}`);
  });
  return items.join("\n");
}

function rowsOf({ children }: Element): Element[] {
  return children.filter(isShown).flatMap((child) => (child.name === "tr" ? [child] : rowsOf(child)));
}

function table(element: Element): string {
  const rows = rowsOf(element).map((row) =>
    row.children.filter(isShown).flatMap(({ children, attribs }) => {
      const spanned = Math.min(Math.max(Number.parseInt(attribs.colspan ?? "") || 1, 1), MAX_SPAN) - 1;
      return [oneLine(children).replaceAll("|", "\\|"), ...Array<string>(spanned).fill("")];
    }),
  );
  const width = rows.reduce((most, { length }) => Math.max(most, length), 0);
  const caption = element.children.filter((child) => isShown(child) && child.name === "caption");
  if (width === 0) return markdownOf(caption);
  const head = Array.from({ length: width }, (_, at) => rows[0][at] ?? "");
  const lines = [head, head.map(() => "---"), ...rows.slice(1)].map((cells) => `| ${cells.join(" | ")} |`);
  return [...blocksOf(caption), lines.join("\n")].join("\n\n");
}

function escaped(characters: string): string {
  return characters
    .replaceAll(/\s+/g, " ")
    .replaceAll(/[\\`*[\]<~]|&(?=#?\w+;)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, "\\$&");
}

function destination(url: string): string {
  return url
    .trim()
    .replaceAll(/[\s<>\\]/g, encodeURIComponent)
    .replaceAll("(", "%28")
    .replaceAll(")", "%29");
}

/** Marks go inside the white space around a text, where Markdown needs them. */
function wrapped(content: string, before: string, after: string): string {
  const core = content.trim();
  if (core === "") return content;
  const start = content.length - content.trimStart().length;
  return content.slice(0, start) + before + core + after + content.slice(start + core.length);
}

function inline(nodes: readonly Node[]): string {
  return nodes
    .map((node) => (isShown(node) ? inlineElement(node) : escaped(charactersOf(node) ?? "")))
    .join("");
}

function inlineElement(element: Element): string {
  const { name, attribs, children } = element;
  if (name === "br") return "\n";
  if (name === "img")
    return attribs.src ? `![${escaped(attribs.alt ?? "")}](${destination(attribs.src)})` : "";
  if (name === "code") {
    const code = plainText(children);
    const fence = fenceFor(code, 1);
    return fence.length > 1 ? `${fence} ${code} ${fence}` : wrapped(code, fence, fence);
  }
  const content = inline(children);
  const mark = EMPHASIS.get(name);
  if (mark) return wrapped(content, mark, mark);
  if (name === "a" && attribs.href !== undefined)
    return wrapped(content, "[", `](${destination(attribs.href)})`);
  return isBlock(element) ? ` ${content} ` : content;
}
