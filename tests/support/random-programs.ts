/** Well-formed programs that always end, and that mix the types where the tiers take different paths. */
import fc from "fast-check";

const NUMBERS = ["<a>", "<b>", "<c>"];
const pick = fc.constantFrom<string>;

const int = fc.oneof(
  { weight: 8, arbitrary: fc.integer({ min: -9, max: 9 }).map(String) },
  {
    weight: 1,
    arbitrary: pick(
      "2147483647",
      "-2147483648",
      "9007199254740991",
      "-9007199254740992",
      "4611686018427387904",
    ),
  },
);
const float = pick("0.0", "-0.0", "0.5", "1.0", "2.0", "-1.5", "0.25", "1e-20", "1e16");

const { number, condition, value } = fc.letrec<Record<string, string>>((tie) => ({
  number: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      int,
      int,
      float,
      pick(...NUMBERS),
      pick(...NUMBERS),
      pick("<fixed>", "<box: n>", "<spot: x>", "<spot: y>", "<list>[0]", "<list: length>"),
    ),
    fc
      .tuple(tie("number"), pick("+", "-", "*", "+", "-", "/"), tie("number"))
      .map((parts) => `(${parts.join(" ")})`),
    fc
      .tuple(
        fc.oneof(int, pick("<i>", "(<i> * 2147483659)", "(<i> - 9007199254740991)", "[<i> * -715827883][0]")),
        pick("%", "/"),
        pick("3", "-2", "7", "-1", "4294967311", "(<i> + 1)"),
      )
      .map((parts) => `(${parts.join(" ")})`),
    tie("number").map((operand) => `-(${operand})`),
  ),
  condition: fc.oneof(
    { maxDepth: 2 },
    fc
      .tuple(tie("number"), pick("<", "<=", ">", ">=", "==", "!="), tie("number"))
      .map((parts) => `(${parts.join(" ")})`),
    fc.tuple(tie("value"), pick("==", "!=", "contains"), tie("value")).map((parts) => `(${parts.join(" ")})`),
    fc.tuple(tie("condition"), pick("and", "or"), tie("condition")).map((parts) => `(${parts.join(" ")})`),
    tie("value").map((operand) => `(not ${operand})`),
    pick("(<maybe> exists)", "(<a> is a Float)", "(<any> is empty)", "(<box: other> is defined)"),
  ),
  value: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(tie("number"), pick('""', '"2"', '"x"', "true", "null", "<any>", "<list>", "<box>")),
    tie("condition"),
    tie("number").map((part) => `"<\${${part}}>"`),
    fc.array(tie("value"), { maxLength: 2 }).map((items) => `[${items.join(", ")}]`),
    fc
      .tuple(tie("value"), tie("number"))
      .map(([first, second]) => `{ k: ${first}, "1": ${second}, p: 1, q: 2, r: 3 }`),
  ),
}));

const { block } = fc.letrec<Record<string, string>>((tie) => ({
  simple: fc
    .tuple(
      fc.oneof(
        fc.tuple(pick(...NUMBERS), number).map(([name, term]) => `Set the ${name} to ${term}`),
        fc.tuple(pick(...NUMBERS), number).map(([name, term]) => `Set the ${name} to ${term}`),
        value.map((term) => `Set the <any> to [${term}][0]`),
        number.map((term) => `Update the <box: n> with ${term}`),
        fc.tuple(number, number).map(([x, y]) => `Set the <spot> to { y: ${y}, x: ${x} }`),
        number.map((term) => `Update the <spot: x> with ${term}`),
        number.map((term) => `Merge the <list> with [${term}]`),
        number.map((term) => `Merge the <_longer: list> with [${term}]. Set the <list> to <_longer>`),
        value.map((term) => `Log ${term} to the <console>`),
        number.map((term) => `Application.Twice the <_r> from ${term} |> Log <_r> to the <console>`),
        pick("Set the <any> to [<list>]", "Set the <maybe> to 1.0", "Sleep for 0 ms"),
      ),
      fc.option(condition, { freq: 2 }),
    )
    .map(([sentence, guard]) => `${sentence}${guard ? ` when ${guard}` : ""}.`),
  loopBody: fc
    .tuple(tie("block"), fc.option(condition, { freq: 2 }))
    .map(([body, exit]) => `${body}\n${exit ? `break when ${exit}.` : ""}`),
  statement: fc.oneof(
    { maxDepth: 2, depthIdentifier: "statement" },
    { weight: 4, arbitrary: tie("simple") },
    fc
      .tuple(fc.nat(1e9), tie("loopBody"))
      .map(
        ([id, body]) =>
          `Set the <w${id}> to 0.\nwhile <w${id}> < 3 {\nSet the <w${id}> to <w${id}> + 1.\n${body}\n}`,
      ),
    tie("loopBody").map((body) => `for <i> from 0 to 3 {\n${body}\n}`),
    fc
      .tuple(pick("", "parallel "), tie("loopBody"))
      .map(
        ([kind, body]) =>
          `${kind}for each <c> at <i> in [1, 2.0] ${kind && "with <concurrency: 1>"} {\n${body}\n}`,
      ),
    fc
      .tuple(number, int, tie("block"), tie("block"))
      .map(
        ([subject, pattern, first, second]) =>
          `match ${subject} {\ncase ${pattern} {\n${first}\n}\notherwise {\n${second}\n}\n}`,
      ),
  ),
  block: fc
    .array(tie("statement"), { minLength: 1, maxLength: 4 })
    .map((statements) => statements.join("\n")),
}));

export const programs = fc.tuple(fc.oneof(int, float), fc.oneof(int, float), block, block, number).map(
  ([first, fixed, before, after, last]) => `(Application-Start: Random) {
Create the <a> with ${first}. Create the <b> with 3. Create the <c> with 1.5. Create the <i> with 5.
Create the <fixed> with ${fixed}. Create the <box> with { n: 2 }. Create the <list> with [1]. Create the <any> with "".
Create the <spot> with { x: 1, y: 0.5 }.
${before}
${after}
Application.Twice the <twice> from ${last}.
Application.Sign the <sign> with { of: <twice: value> }.
Log "\${[a, b, c, box, spot, list, any]} \${sign.word}" to the <console>.
Log "done" to the <console>.
}
(Twice: Action takes <n>) { Return an <OK: status> with <input: n> * 2. }
(Sign: Action) {
Return an <OK: status> with { word: "below" } when <input: of> < 0.
Return an <OK: status> with { word: "not below" }.
}`,
);
