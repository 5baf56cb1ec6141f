import fc from "fast-check";
import MarkdownIt from "markdown-it";
import { expect, test } from "vitest";
import { markdownOf } from "../../src/stdlib/client/html/markdown.ts";
import { MAX_NESTING, parse, plainText } from "../../src/stdlib/client/html/tree.ts";
import { recordOf } from "../../src/vm/index.ts";
import { problemsIn, run, start } from "../support/application.ts";
import { stubServer } from "../support/loopback.ts";

const PAGE = `<!doctype html><html><head><title> Tides &amp; Times </title><style>p { color: red }</style></head>
<body><nav><A HREF="/home?a=1&amp;b=2">Home</A></nav><!-- <a href="hidden"> -->
<main><h1>High water</h1><p>At <b>noon</b>.<p>See <a href=chart.png>the chart</a><script>"<a href='no'>"</script></main>`;

async function parsed(html: string, part: string, selector = "") {
  const statements = `ParseHtml the <r: ${part}> from the <parameter: html> ${selector}. Transform the <j: json> from <r>. Log <j> to the <console>.`;
  const { stdout, stderr } = await run(start(statements), { parameters: recordOf({ html }) });
  return stderr || (JSON.parse(stdout) as unknown);
}

const links = ["/home?a=1&b=2", "chart.png"];
const markdown = "# High water\n\nAt **noon**.\n\nSee [the chart](chart.png)";

test.each([
  ["links", "", links],
  ["links", 'with "main"', ["chart.png"]],
  ["text", "", ["Home High water At noon. See the chart"]],
  ["text", 'using "h1, p > b"', ["High water", "noon"]],
  ["content", "", { title: "Tides & Times", content: "High water At noon. See the chart" }],
  ["markdown", "", { title: "Tides & Times", markdown }],
  ["page", "", { title: "Tides & Times", markdown, links }],
])("%s %s", async (part, selector, expected) => {
  expect(await parsed(PAGE, part, selector)).toEqual(expected);
});

test("it takes a response as it is", async () => {
  const { url } = await stubServer((_request, response) => response.end(PAGE));
  const { stdout } = await run(
    start(
      `Request the <html> from "${url}". ParseHtml the <links> from the <html>. Log <links> to the <console>.`,
    ),
  );
  expect(stdout).toBe(`[${links.join(", ")}]\n`);
});

test.each([
  ["<h3>A <i>b </i>c</h3><hr>d<br>e", "### A *b* c\n\n---\n\nd\\\ne"],
  ["<ul><li>a<ol start=1><li>b<li>c</ol><li><p>d<p>e</ul>", "- a\n  1. b\n  2. c\n- d\n\n  e"],
  ["<blockquote><p>a<p><del>b</del></blockquote>", "> a\n>\n> ~~b~~"],
  ['<pre><code class="language-sh">a &lt; b\n  ```\n</code></pre>', "````sh\na < b\n  ```\n````"],
  ["<code>a*b</code> <code>`</code> snake_case", "`a*b` `` ` `` snake_case"],
  ['<img alt="a [b]" src="x (1).png">', "![a \\[b\\]](x%20%281%29.png)"],
  ["<table><tr><th colspan=2>a<tr><td>b|c<td>d</table>", "| a |  |\n| --- | --- |\n| b\\|c | d |"],
  ["<my-card><p>a</p><p>b</p></my-card>", "a\n\nb"],
])("%s as Markdown", (html, expected) => {
  expect(markdownOf(parse(html).children)).toBe(expected);
});

test("a page's text stays text in Markdown", () => {
  const renderer = new MarkdownIt({ html: true });
  const pieces = fc.constantFrom(..."*_`[]()<>#+-=!~\\|&. a1".split(""), "&amp;", "<b>", "1. ");
  fc.assert(
    fc.property(fc.array(pieces, { minLength: 1 }), (chosen) => {
      const nodes = parse(chosen.join("").replaceAll("&", "&amp;").replaceAll("<", "&lt;")).children;
      const rendered = renderer.render(markdownOf(nodes));
      expect(rendered).toMatch(/^(?:<p>[^<]*<\/p>\n)?$/);
      expect(plainText(parse(rendered).children)).toBe(plainText(nodes));
    }),
    { seed: 11, numRuns: 500 },
  );
});

test("nesting has a limit", async () => {
  expect(await parsed(`${"<div>".repeat(MAX_NESTING)}deep`, "markdown")).toEqual({
    title: "",
    markdown: "deep",
  });
  expect(await parsed("<div>".repeat(MAX_NESTING + 1), "markdown")).toContain(
    `nested more than ${MAX_NESTING} elements deep`,
  );
});

test("quotes and lists are marked 20 deep, and a cell spans 100 columns", () => {
  const markdown = (html: string) => markdownOf(parse(html).children);
  for (const depth of [20, 21])
    expect(markdown(`${"<blockquote>".repeat(depth)}a`)).toBe(`${"> ".repeat(20)}a`);
  expect(markdown(`${"<ul><li>".repeat(21)}a`)).toBe(`${"- ".repeat(20)}a`);
  for (const span of [100, 101])
    expect(markdown(`<table><tr><td colspan=${span}>a`).match(/---/g)).toHaveLength(100);
});

test("a wrong part or selector is named", async () => {
  expect(await problemsIn(start('ParseHtml the <r: link> from "".'))).toContain('did you mean "links"?');
  expect(await parsed(PAGE, "text", 'with "p["')).toContain('"p[" is not a CSS selector');
});
