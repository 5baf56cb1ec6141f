import { describe, expect, test } from "vitest";
import { MAX_DEPTH } from "../../src/vm/index.ts";
import { BOTH_TIERS, imageOf, run, start } from "../support/application.ts";

const DATA = `
Create the <ship> with { name: "Ada & <Bo>", crew: ["Io", "Max"], home: { port: "Kiel" }, note: null }.
Create the <crates> with [{ id: 1, kg: 2.5 }, { id: 2, kg: 4.0 }, { id: 3, kg: 9.0 }].
Create the <tide> with 7.`;

function application(templates: Record<string, string | Uint8Array>, statements: string, others = "") {
  const files = Object.entries(templates).map(([name, text]) => [`templates/${name}`, text]);
  return { "main.aro": start(`${DATA}\n${statements}`, others), ...Object.fromEntries(files) };
}

describe.each(BOTH_TIERS)("%s", (tier) => {
  /** The first template's text. */
  async function rendered(templates: Record<string, string>) {
    const statements = `Transform the <text> from the <template: ${Object.keys(templates)[0]}>.\nLog <text> to the <console>.`;
    const { stdout, stderr } = await run(application(templates, statements), { tier, env: {} });
    expect(stderr).toBe("");
    return stdout.slice(0, -1);
  }

  test.each([
    [
      "values",
      "{{ <tide> * 2 }} {{ <ship: home: port> }} {{ship.home.port}} {{ 0.5 + 0.5 }}",
      "14 Kiel Kiel 1",
    ],
    ["nothing for null and missing fields", '[{{ <ship: note> }}{{ "" ++ <ship: flag> }}]', "[]"],
    [
      "dates",
      '{{ "2031-04-30T16:45:00+02:00" | date }}|{{ "2031-04-30" | date: "d MMM" }}|{{ "soon" | date }}',
      "30.04.2031 14:45|30 Apr|soon",
    ],
    [
      "decimals",
      '{{for n in [0.1 * 3, 1.005, -2.675, -0.001, 7, "12345678901234567.891", "n/a", null]}}{{ n | decimals: 2 }};{{end}}{{ 2.5 | decimals: 0 }}',
      "0.30;1.01;-2.68;0.00;7.00;12345678901234567.89;n/a;;3",
    ],
    ["joined Floats as single ones", '{{ "€" ++ <tide> * 2.0 ++ "/" ++ 0.125 }}', "€14/0.125"],
    [
      "values from Print as Log does",
      "{{ Print <tide> * 0.5 to the <template>. Print <ship: note> to the <template>. Print <ship: crew> to the <template>. }}",
      "3.50[Io, Max]",
    ],
    ["fallbacks", '{{ <ship: flag> or "none" }}', "none"],
    ["braces in strings and records", '{{ "{{ }}" }} {{ {a: {b: 1}}.a.b }} { x } }}', "{{ }} 1 { x } }}"],
    [
      "typed filters",
      "{{ <crates> | length }} {{ <ship> | length }} {{ ' hé👍🏽 ' | trim | uppercase | length }}",
      "3 4 3",
    ],
    [
      "a braced loop",
      "{{ for each <c> at <i> in <crates> where <c: kg> > 3 { }}\n{{ <i> }}={{ <c: kg> }}{{ } }}",
      "\n1=4\n2=9",
    ],
    [
      "a loop whose lines vanish",
      "a\n  {{for who in <ship: crew>}}  \n- {{who}}\n{{end}}\nz",
      "a\n- Io\n- Max\nz",
    ],
    ["a loop within a line", "{{for n from 0 to 3}}{{n}},{{end}}\n", "0,1,2,\n"],
    [
      "a loop over nothing, and over one record",
      "{{for x in <ship: none>}}x{{end}}{{for x in <ship: home>}}{{x.port}}{{end}}",
      "Kiel",
    ],
    ["a second when", "{{when <tide> > 9}}high{{when <tide> > 5}}mid{{else}}low{{end}}", "mid"],
    ["when inside else", "{{when false}}a{{else}}{{when true}}b{{end}}c{{end}}", "bc"],
    ["if inside when", "{{when true}}a{{if <ship: flag>}}b{{else if true}}c{{end}}d{{end}}", "acd"],
    ["braced conditions", "{{ when <tide> < 1 { }}a{{ } else { }}b{{ } }}", "b"],
    [
      "statements",
      "{{ Compute the <twice> from <tide> * 2.\n Print <twice> to the <template>. }}/{{ <twice> }}",
      "14/14",
    ],
    ["a match", '{{ match <tide> { case 7 { Print "seven" to the <template>. } } }}', "seven"],
    ["break", "{{for c in crates}}{{ break when <c: id> = 3. }}{{c.id}}{{end}}", "12"],
    ["statements that wait", "a{{ Sleep for 1 ms. }}b{{ <tide> }}", "ab7"],
    [
      "a variable that it tests for",
      "{{when <pilot> exists}}{{ <pilot: name> }}{{else}}alone{{end}}",
      "alone",
    ],
    ["its own variable over the caller's", "{{ <tide> }}{{ Create the <tide> with 1. }}{{ <tide> }}", "71"],
    ["comments", "{{ (* }} *) }}(* text *)\n", "(* text *)\n"],
    ["Windows line ends", "{{ 1 }}\r\n{{when true}}\r\nb\r\n{{end}}\r\n", "1\r\nb\r\n"],
  ])("prints %s", async (_name, template, expected) => {
    expect(await rendered({ "t.tpl": template })).toBe(expected);
  });

  test("a screen has comments, and lines that render other templates", async () => {
    const screen = `(* one *)\n  (* two\n {{ <lines> }} *)\n{{ 1 }}  (* three *)\n{{when true}} (* four *)\n(* kept *) {{ 2 }}
  Transform the <view> from the <template: templates/a.screen>.\nTransform the <view> from the <template: b.screen>.\n{{end}}\nend`;
    expect(await rendered({ "t.screen": screen, "a.screen": "A{{ <tide> }}", "b.screen": "B\n" })).toBe(
      "1\n(* kept *) 2\nA7\nB\nend",
    );
  });

  test("markup escapes values, also in what it includes, and has no styles", async () => {
    const page = `{{ <ship: name> | bold }}|{{ <ship: name> | raw }}|{{ Include the <template: part.tpl>. }}|{{ Print "<i>\${ship.name}</i>" to the <template>. }}|{{ "'\\"" }}`;
    const name = "Ada &amp; &lt;Bo&gt;";
    expect(await rendered({ "t.html": page, "part.tpl": "<b>{{ <ship: name> }}</b>" })).toBe(
      `${name}|Ada & <Bo>|<b>${name}</b>|<i>${name}</i>|&#39;&quot;`,
    );
  });

  test("markdown keeps HTML and scripts out", async () => {
    expect(await rendered({ "t.html": '{{ "# Hi\\n\\n*a* <b> [x](javascript:y)" | markdown }}' })).toBe(
      "<h1>Hi</h1>\n<p><em>a</em> &lt;b&gt; [x](javascript:y)</p>",
    );
  });

  test("Include passes variables, with a record literal or any record", async () => {
    const page =
      "{{ Include the <template: p.tpl> with { port: 1 }. Include the <template: p.tpl> with <ship: home>. }}";
    expect(await rendered({ "t.tpl": page, "p.tpl": "[{{ <port> }} {{ <tide> }}]" })).toBe("[1 7][Kiel 7]");
  });

  test("a template may include itself", async () => {
    const tree =
      "{{ Include the <template: node.tpl> with { node: { n: 1, kids: [{ n: 2, kids: [{ n: 3 }] }, { n: 4 }] } }. }}";
    const node =
      "({{ <node: n> }}{{for kid in <node: kids>}}{{ Include the <template: node.tpl> with { node: <kid> }. }}{{end}}{{ <tide> }})";
    expect(await rendered({ "t.tpl": tree, "node.tpl": node })).toBe("(1(2(37)7)(47)7)");
  });

  test("a path may be computed", async () => {
    const templates = {
      "a.tpl": "A{{ <tide> }}",
      "b.txt": "B",
      "c.tpl": "{{ <absent> }}",
      "d/e.tpl": "E{{ 1 }}",
    };
    const statements = `
      for each <path> in ["a.tpl", "templates/b.txt", "d/e.tpl"] {
        Transform the <text> from the <template: path>.
        Log <text> to the <console>.
      }
      for each <name> in ["a", "c"] {
        Transform the <text> from the <template: "\${name}.tpl">.
        Log <text> to the <console>.
      }`;
    const { stdout, stderr } = await run(application(templates, statements), { tier });
    expect(stdout).toBe("A7\nB\nE1\nA7\n");
    expect(stderr).toContain(
      "Cannot print absent.\n  cause: <absent> is not bound\n  at templates/c.tpl:1:4, in c.tpl\n  from main.aro:",
    );
  });

  test.each([
    [MAX_DEPTH, /^bottom\n$/],
    [MAX_DEPTH + 1, /nested more than 1500 deep/],
  ])("templates %i deep give %s", async (depth, outcome) => {
    const template =
      "{{if n > 1}}{{ Include the <template: t.tpl> with { n: <n> - 1 }. }}{{else}}bottom{{end}}";
    const statements = `Transform the <x> from the <template: t.tpl> with { n: ${depth} }. Log <x> to the <console>.`;
    const { stdout, stderr } = await run(application({ "t.tpl": template }, statements), { tier });
    expect(stdout + stderr).toMatch(outcome);
  });

  test("a recursion that never ends fails", async () => {
    const files = application(
      { "t.tpl": "{{ Include the <template: t.tpl>. }}" },
      "Transform the <x> from the <template: t.tpl>.",
    );
    expect((await run(files, { tier })).stderr).toMatch(/nested (?:more than|too deeply)/);
  });
});

test.each(["../main.aro", "/etc/hostname", "a/../../main.aro", "nothing.tpl"])(
  "the path %s is not found",
  async (path) => {
    const statements = `Create the <path> with "${path}".\nTransform the <x> from the <template: path>.`;
    expect((await run(application({ "a.tpl": "a" }, statements))).stderr).toContain(
      `there is no template "${path}"`,
    );
  },
);

test("a template takes only the variables that it reads, and callers share it", async () => {
  const statements =
    "Transform the <a> from the <template: t.tpl>.\nTransform the <b> from the <template: t.tpl>.";
  const { routines } = await imageOf(application({ "t.tpl": "{{ <ship: tide> }}" }, statements));
  expect(routines.filter(({ name }) => name === "t.tpl").map(({ parameters }) => parameters)).toEqual([
    ["ship"],
  ]);
});

test("Compute has the qualifier markdown", async () => {
  const { stdout } = await run(
    start('Compute the <html: markdown> from "**a**".\nLog <html> to the <console>.'),
  );
  expect(stdout).toBe("<p><strong>a</strong></p>\n");
});
