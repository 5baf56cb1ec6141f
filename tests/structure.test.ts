import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { allDomains } from "../src/stdlib/index.ts";
import { operationsOf } from "../src/vm/index.ts";

const MAY_IMPORT = {
  "src/vm": ["src/vm"],
  "src/compiler": ["src/compiler", "src/vm"],
  "src/stdlib": ["src/stdlib", "src/vm"],
};

test.each(Object.entries(MAY_IMPORT))("%s imports only from %j", (folder, allowed) => {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".ts"),
  );
  const imports = files.flatMap((name) => {
    const paths = readFileSync(`${folder}/${name}`, "utf8").matchAll(/(?:from |import\()"(\.[^"]+\.ts)"/g);
    return Array.from(paths, ([, path]) => posix.join(folder, posix.dirname(name), path));
  });
  expect(imports.length).toBeGreaterThan(10);
  expect(imports.filter((path) => !allowed.some((prefix) => path.startsWith(`${prefix}/`)))).toEqual([]);
});

test("each import has one name, under its domain, and each verb one action without claims", async () => {
  const domains = await allDomains();
  const repeated = (words: string[]) => words.filter((word, at) => words.indexOf(word) !== at);
  const names = domains.flatMap((domain) =>
    operationsOf(domain).map(({ name }) => (name.startsWith(`${domain.name}.`) ? name : `misplaced ${name}`)),
  );
  expect([...repeated(names), ...names.filter((name) => name.startsWith("misplaced"))]).toEqual([]);
  const general = domains.flatMap(({ actions = [] }) => actions.filter((action) => !action.claims));
  expect(repeated(general.flatMap(({ verbs }) => verbs.map((verb) => verb.toLowerCase())))).toEqual([]);
});
