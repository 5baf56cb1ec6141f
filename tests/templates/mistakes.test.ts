import { expect, test } from "vitest";
import { MAX_NESTING } from "../../src/compiler/syntax/token-stream.ts";
import { folderWith, problemsIn, start } from "../support/application.ts";
import { aro } from "../support/command.ts";

const MAIN = start("Create the <total> with 1.\nTransform the <text> from the <template: t.tpl>.");
const problemsOf = (template: string) => problemsIn({ "main.aro": MAIN, "templates/t.tpl": template });

test("a mistake is shown at its own file and line", async () => {
  expect(await problemsOf("Sum:\n  {{ <totl> | uppercas }}\n")).toBe(`error: nothing binds <totl>
  ┌─ templates/t.tpl:2:6
2 │   {{ <totl> | uppercas }}
  │      ^^^^^^ did you mean <total>?

error: there is no filter "uppercas"
  ┌─ templates/t.tpl:2:15
2 │   {{ <totl> | uppercas }}
  │               ^^^^^^^^ did you mean "uppercase"?`);
});

test.each([
  ["{{ <total>", "this tag is never closed"],
  ["{{ <total> }\n{{ 1 }}", "this tag is never closed"],
  ["{{for x in [1]}}", "end it with {{end}}"],
  ["{{ for each <x> in [1] { }}", "end it with {{ } }}"],
  ["{{end}}", "there is no block to close here"],
  ["{{when true}}{{else}}{{else}}{{end}}", "this belongs to no {{when}}"],
  ["{{for x in []}}{{else}}{{end}}", "a loop has no {{else}}"],
  ["{{for x of xs}}{{end}}", "expected a loop such as {{for item in items}}"],
  ["{{ 1 + }}", 'expected a value after "+", not the end of the tag'],
  ["{{ 1 2 }}", 'not "2"'],
  ["{{ 1 | }}", "the end of the tag"],
  ["{{ 1 | trim: 2 }}", 'the filter "trim" takes no value'],
  ["{{ Log <total> to the <console> }}", "this statement does not end"],
  ["{{ Frob the <x> from 1. }}", "there is no action Frob"],
  ["{{ <cargo> }}", "Application-Start renders this template without it"],
  ["{{ Return an <OK: status>. }}", "a template cannot return"],
  ["{{ parallel for each <x> in [1] { Print <x> to the <template>. } }}", "a parallel loop cannot print"],
  ["{{ Include the <template: u.tpl>. }}", "did you mean t.tpl?"],
])("%s", async (template, message) => {
  const report = await problemsOf(template);
  expect(report).toContain(message);
  expect(report.match(/^error:/gm)).toHaveLength(1);
});

test("a template that nothing renders is checked, apart from its variables", async () => {
  const unused = (text: string) => problemsIn({ "main.aro": start(""), "templates/t.tpl": text });
  expect(await unused("{{ <anything> }}{{ Include the <template: chosen>. }}")).toBe("");
  expect(await unused("{{ <anything> | frob }}")).toContain('there is no filter "frob"');
});

test.each([
  ["Transform the <x> from the <template: ../main.aro>.", "there is no template ../main.aro"],
  ["Include the <template: t.tpl>.", "Include belongs in a template"],
  ['Print "a" to the <template>.', "only a template's own statements"],
])("%s is refused in a feature set", async (statement, message) => {
  expect(await problemsIn({ "main.aro": start(statement), "templates/t.tpl": "" })).toContain(message);
});

test("blocks nest up to the limit", async () => {
  const nested = (depth: number) => "{{if true}}".repeat(depth) + "{{end}}".repeat(depth);
  expect(await problemsOf(nested(MAX_NESTING))).toBe("");
  expect(await problemsOf(nested(MAX_NESTING + 1))).toContain(`nested more than ${MAX_NESTING} deep`);
});

test("aro check --syntax parses templates, and checks no more", () => {
  const checked = (template: string) =>
    aro([
      "check",
      "--syntax",
      folderWith({ "main.aro": MAIN, "templates/t.tpl": template, "bad.store": "[" }),
    ]);
  expect(checked("{{ <unbound> | frob }}")).toMatchObject({ status: 0, stderr: "" });
  expect(checked("\n{{for x in xs}}")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/never closed\n.*templates.t.tpl:2:1/),
  });
});
