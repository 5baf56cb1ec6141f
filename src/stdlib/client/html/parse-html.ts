import { type Action, expectText, nearest, peek, text, type Value } from "../../../vm/index.ts";

const PARTS = ["links", "text", "content", "markdown", "page"] as const;
export type Part = (typeof PARTS)[number];

export const parseHtml: Action<Part> = {
  name: "client.parse-html",
  verbs: ["ParseHtml"],
  role: "own",
  prepositions: ["from", "with", "using"],
  summary:
    "Takes the links, text, content, markdown or whole page from HTML; `with` a CSS selector, from those elements.",
  example: 'ParseHtml the <headings: text> from the <html> with "h1, h2".',
  compile(sentence) {
    const { result } = sentence;
    const word = result.qualifier?.toLowerCase() ?? (result.name === "links" ? "links" : "text");
    const part = PARTS.find((known) => known === word);
    if (!part) {
      const near = nearest(word, PARTS);
      sentence.error(
        `ParseHtml cannot take "${word}" from a page`,
        result,
        near ? `did you mean "${near}"?` : `it takes ${PARTS.join(", ")}`,
      );
    }
    sentence.bind(
      sentence.call([sentence.value("from"), sentence.optional("with", "using")], part ?? "text"),
    );
  },
  async link(_runtime, part) {
    const { Page } = await import("./page.ts");
    return (_task, source: Value, selector: Value | undefined) => {
      const html = typeof source === "string" ? source : (peek(source, "body") ?? source);
      const page = new Page(
        html instanceof Uint8Array ? text(html) : expectText(html, "the HTML"),
        selector === undefined ? undefined : expectText(selector, "the selector"),
      );
      return page[part]();
    };
  },
};
