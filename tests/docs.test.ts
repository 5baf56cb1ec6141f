/** The manual stays true: its samples compile, its links lead somewhere, and its generated parts are current. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { allDomains } from "../src/stdlib/index.ts";
import { generatedPages } from "../tools/docs/pages.ts";
import { compilePath, folderWith, start } from "./support/application.ts";

const pages = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const BLOCK = /^```(\w*)(?: (\S+))?\n([^]*?)^```$/gm;

/** A block whose fence names a file, as in "```yaml openapi.yaml", is that file for the samples after it on its page. */
const samples = pages.flatMap((page) => {
  const text = readFileSync(page, "utf8");
  const files: Record<string, string> = {};
  return Array.from(text.matchAll(BLOCK)).flatMap(({ 1: language, 2: file, 3: body, index }) => {
    if (file) files[file] = body;
    return language === "aro"
      ? [{ place: `${page}:${text.slice(0, index).split("\n").length}`, body, files: { ...files }, file }]
      : [];
  });
});

test.each(samples)("the sample at $place compiles", async ({ body, files, file }) => {
  const source = /^\([^*].*\{$/m.test(body) ? body : start(body);
  const { diagnostics, report } = await compilePath(
    folderWith({ ...files, [file ?? "sample.aro"]: source }),
    { tests: true },
  );
  // A sample need not answer every operation of its page's contract.
  const errors = diagnostics.filter(
    ({ severity, message }) => severity === "error" && !message.startsWith("Missing ARO feature set"),
  );
  expect(errors.length, report).toBe(0);
});

test("each declaration's example parses", async () => {
  const domains = await allDomains();
  const statements = domains.flatMap(({ actions = [], qualifiers = [], objects = [] }) => [
    ...actions,
    ...qualifiers,
    ...objects,
  ]);
  const headers = domains.flatMap(({ triggers = [] }) => triggers);
  const source = start(
    statements.map(({ example }) => example).join("\n"),
    headers.map(({ example }) => `${example} { }`).join("\n"),
  );
  expect(statements.length).toBeGreaterThan(50);
  expect((await compilePath(folderWith(source), { until: "syntax" })).report).toBe("");
});

test.each(pages)("the links of %s lead somewhere", (page) => {
  const links = readFileSync(page, "utf8")
    .replace(BLOCK, "")
    .replace(/`[^`]*`/g, "")
    .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g);
  const broken = Array.from(links).filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(target) || !anchor) return !existsSync(target);
    const headings = readFileSync(target, "utf8").match(/^#+ .*/gm) ?? [];
    return !headings.some(
      (heading) =>
        heading
          .replace(/^#+ |[^\w -]/g, "")
          .toLowerCase()
          .replaceAll(" ", "-") === anchor,
    );
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README lists every page", () => {
  const readme = readFileSync("README.md", "utf8");
  expect(pages.slice(1).filter((page) => !readme.includes(`(${page})`))).toEqual([]);
});

test("`npm run docs` has nothing to change", async () => {
  for (const [path, text] of await generatedPages()) expect(readFileSync(path, "utf8"), path).toBe(text);
});
