import type { Filter, Qualifier, Run, Value } from "../../vm/index.ts";
import { plain } from "./printing.ts";

/** HTML in the source stays text, and links to scripts are refused, so the result is safe in a page. */
async function linkMarkdown(): Promise<Run> {
  const { default: MarkdownIt } = await import("markdown-it");
  const converter = new MarkdownIt({ html: false });
  return (_task, value: Value) => converter.render(plain(value)).trimEnd();
}

export const markdownQualifier: Qualifier = {
  name: "templates.markdown",
  words: ["markdown"],
  summary: "The HTML for a Markdown text; HTML within the text is escaped.",
  example: "Compute the <html: markdown> from the <notes>.",
  link: linkMarkdown,
};

export const markdownFilter: Filter = {
  ...markdownQualifier,
  name: "templates.markdown-filter",
  example: "{{ <notes> | markdown }}",
  markup: true,
};
