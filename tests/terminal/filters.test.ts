import { describe, expect, test } from "vitest";
import { MAX_EXTENT } from "../../src/stdlib/terminal/filters.ts";
import { problemsIn, run, start } from "../support/application.ts";
import { REDRAWING, session } from "./session.ts";

function showing(template: string) {
  const main = start("Transform the <view> from the <template: t.screen>.\nLog <view> to the <console>.");
  return { "main.aro": main, "templates/t.screen": template };
}

async function printed(template: string, env = {}) {
  const { stdout, stderr } = await run(showing(template), { env });
  return stderr || stdout.slice(0, -1);
}

test.each([
  ['{{ "日本" | pad: 6 }}|{{ 7 | pad-left: 3, 0 }}|{{ "é" | center: 4, "·" }}|', "日本  |007|·é··|"],
  ['{{ "a\\n\\nbb\\n" | center: 4, "." }}{{ "" | pad: 2, "-" }}', ".a..\n....\n.bb.\n--"],
  ['{{ "long" | pad: 2 }}{{ "" | pad: -3 }}', "long"],
  ['{{ "日本語です" | truncate: 6 | pad: 6 }}|{{ "👩‍👩‍👧 family" | truncate: 3 }}|', "日本… |👩‍👩‍👧…|"],
  [
    '{{ "abcdef\\nab" | truncate: 5, "..." }}{{ "abc" | truncate: 0 }}{{ "abc" | truncate: 1 }}',
    "ab...\nab…",
  ],
  ['{{ "a\\nb\\nc" | rows: 2 }}{{ "d" | rows: 1/2 }}{{ "e" | rows: "full-3" }}', "a\nb\nd\n\ne\n"],
  [
    '{{ "piped" | bold | color: red | bg: "rgb(1, 2, 3)" }} {{ <terminal: is_tty> }} {{ <terminal: rows> }}',
    "piped false 4",
  ],
])("%s", async (template, expected) => {
  expect(await printed(template, { LINES: "4", TERM: "xterm-256color" })).toBe(expected);
});

test("styles take no room, and survive the filters after them", async () => {
  const template = '{{ "abcdef" | bold | uppercase | truncate: 3 | pad: 4 }}{{ "ab" | dim | length }}';
  expect(await printed(template, { FORCE_COLOR: "1" })).toBe("\x1b[1mAB…\x1b[0m 2");
});

test.each(["pad", "pad-left", "center", "truncate", "rows"])(
  "the size given to %s has a limit",
  async (filter) => {
    expect(await printed(`{{ "" | ${filter}: ${MAX_EXTENT} | length }}`)).toBe(
      filter === "truncate" ? "0" : "100000",
    );
    expect(await printed(`{{ "" | ${filter}: ${MAX_EXTENT + 1} }}`)).toContain(
      "can be at most 100000, not 100001",
    );
  },
);

test.each([
  ['{{ 1 | color: "gren" }}', 'did you mean "green"?'],
  ['{{ 1 | bg: "rgb(0, 0, 256)" }}', "is not a colour"],
  ["{{ 1 | color }}", "needs a value after a colon"],
  ['{{ 1 | pad: "wide" }}', "a width is a number"],
  ['{{ 1 | rows: "half" }}', "is not a height"],
])("%s does not compile", async (template, message) => {
  expect(await problemsIn(showing(template))).toContain(message);
});

describe.each(REDRAWING)("%s", (term) => {
  test("shows every named colour and style", async () => {
    const colours = {
      black: 0,
      red: 1,
      green: 2,
      yellow: 3,
      blue: 4,
      magenta: 5,
      cyan: 6,
      white: 7,
      brightRed: 9,
      brightGreen: 10,
      brightBlue: 12,
      success: 2,
      error: 1,
      warning: 3,
      info: 4,
    };
    const line = (filter: string) =>
      Object.keys(colours)
        .map((name) => `{{ "x" | ${filter}: "${name}" }}`)
        .join("");
    const styles = '{{ "x" | bold | dim | italic | underline | strikethrough | color: "red" }}y';
    const terminal = session(showing([line("color"), line("bg"), styles].join("\n")), { term });
    await terminal.ending();
    Object.values(colours).forEach((index, at) => {
      expect([terminal.cell(1, at).getFgColor(), terminal.cell(2, at).getBgColor()]).toEqual([index, index]);
    });
    const cell = terminal.cell(3, 0);
    expect([
      cell.isBold(),
      cell.isDim(),
      cell.isItalic(),
      cell.isUnderline(),
      cell.isStrikethrough(),
    ]).not.toContain(0);
    expect(terminal.cell(3, 1).isAttributeDefault()).toBe(true);
  });
});

test.each([
  ["xterm-256color", { COLORTERM: "truecolor" }, "\x1b[38;2;250;10;10mx\x1b[0m true"],
  ["tmux-256color", {}, "\x1b[38;5;196mx\x1b[0m true"],
  ["xterm", {}, "\x1b[91mx\x1b[0m true"],
  ["xterm-256color", { NO_COLOR: "1" }, "\nx false"],
  ["dumb", {}, "\nx false"],
])("RGB falls back on %s with %j", async (term, env, expected) => {
  const terminal = session(
    showing('{{ "x" | color: "rgb(250, 10, 10)" }} {{ <terminal: supports_color> }}'),
    { term, env },
  );
  await terminal.ending();
  expect(terminal.received()).toContain(expected);
});

test("a locale without UTF-8 gets ASCII of the same width", async () => {
  const terminal = session(showing("╔═╗ │ █░ ✓ → é 日 📊|{{ <terminal: encoding> }}"), {
    env: { LANG: "C" },
  });
  expect(await terminal.ending()).toBe("+=+ | #. v > e ?  * |ASCII\nexit 0");
});
