/**
 * Programs around one `while` loop that runs long enough to be translated on the tier `auto`. Its variables change kind
 * part-way, it changes records and lists that other variables have kept, and it calls, waits and nests loops.
 */
import fc from "fast-check";

const pick = fc.constantFrom<string>;

/** The template's text, with a choice made for each of its parts. */
function written(pieces: TemplateStringsArray, ...parts: fc.Arbitrary<string>[]) {
  return fc.tuple(...parts).map((chosen) => String.raw({ raw: pieces }, ...chosen));
}

const small = fc.integer({ min: -9, max: 9 }).map(String);
const edge = pick("2147483647", "-2147483648", "4294967296", "9007199254740991", "-9007199254740993");
const float = pick("0.0", "-0.0", "0.5", "1.0", "-2.0", "2147483648.0", "1e16");
const literal = fc.oneof(small, small, edge, float);
const variable = pick("<a>", "<b>", "<c>");

/** `<whole>` is always an Int, and these stay far enough from 2^63 to be added to it. */
const int = fc.oneof(
  small,
  edge,
  pick("<n>", "<whole>", "(<n> - 110)", "(<n> * 19522579)", "(<n> * -81883629588555)", "(0 * (3 - <n>))"),
);
const divisor = pick("3", "-1", "-7", "2147483648", "4294967311", "(<n> + 1)", "(-1 - <n>)");
const divided = written`(${int} ${pick("/", "%")} ${divisor})`;

const operand = fc.oneof(
  variable,
  variable,
  literal,
  int,
  divided,
  pick("<spot: x>", "<spot: y>", "<twin: x>", "<bag: inner.n>", "<bag: items.length>", "<list>[0]"),
);
const number = fc.oneof(
  operand,
  written`(${operand} ${pick("+", "-")} ${operand})`,
  written`(${operand} * ${pick("-1", "0", "1", "0.5", "-1.0")})`,
  written`(${operand} / ${pick("2", "-3", "2.0", "(<n> + 1)")})`,
  written`-(${operand})`,
  written`(${pick("<list>", "[1, 2.0]")}[${variable}] or 1)`,
);

const late = written`<n> == ${pick("2", "60", "101", "104", "115", "120")}`;
const condition = fc.oneof(
  late,
  written`<n> % ${pick("2", "7", "40")} == 1`,
  written`${number} ${pick("<", "<=", "==", "!=")} ${number}`,
  written`${variable} is a Float`,
);

const whole = pick(
  "<list>",
  "<tally>",
  "<list>",
  "<tally>",
  "<spot>",
  "<bag>",
  "<bag: items>",
  "<bag: inner>",
);

const arithmetic = fc.oneof(
  written`Set the ${variable} to ${number}`,
  written`Compute the ${variable} from ${number}`,
  written`Compute the <whole> from ${int} - ${divided}`,
  written`Compute the <maybe> from ${number}`,
  written`Compute the ${variable} from <maybe> or 2`,
);

const change = fc.oneof(
  written`Update the <spot: ${pick("x", "y")}> with ${number}`,
  written`Set the ${pick("<spot>", "<twin>")} to { y: ${pick("<spot: x>", "<twin: x>")}, x: ${number} }`,
  written`Create the <spot> with { x: <spot: y>, y: <spot: x> }`,
  written`Update the <bag: inner.n> with ${number}`,
  written`Merge the ${pick("<list>", "<bag: items>")} with [${number}]`,
  written`Merge the <longer: list> with [${number}]. Set the <list> to <longer>`,
  written`Update the <tally: "k\${<n> % 5}"> with ${number}`,
  written`Merge the <tally> with { last: ${number} }`,
);

/** Each keeps a value in `<kept>` or `<posted>`, which are printed a few rounds later. */
const keeping = fc.oneof(
  written`Create the <kept> with ${whole}`,
  written`Create the <kept> with { all: [${whole}] }`,
  written`Create the <kept> with ${whole} or 0`,
  written`Extract the <kept: ${pick("last", "first", "0-1")}> from ${whole}`,
  written`Application.${pick("Echo", "Wrap", "Last", "Size")} the <kept> from ${whole}`,
  written`Application.Wrap the <_wrapped> from ${whole}. Create the <kept> with <_wrapped: outer.inner>`,
  written`Publish as <posted> ${pick("<list>", "<tally>")}`,
);

const call = fc.oneof(
  written`Application.Half the <_r> with { it: ${number}, waits: ${late} }. Compute the ${variable} from <_r: value>`,
  written`Application.Down the <_d> with { n: ${pick("0", "3", "2.0", "<n> % 3")}, sum: ${number} }.
    Compute the ${variable} from <_d: value>`,
  written`Filter the <_some> from [1, 2.0, -0.5, <whole>] where <it> < ${number}. Log "\${_some}" to the <console>`,
  written`Sleep for 0 ms when ${late}`,
);

/** These fail for some kinds of number. */
const risky = fc.oneof(
  written`Log [1, 2, 3][${variable} * 0] to the <console>`,
  written`Log ${variable} % ${variable} to the <console>`,
  written`Log ${pick('"2"', '"x"', "null", "<list>", "1h")} ${pick("+", "-", "/", "<")} ${variable} to the <console>`,
);

const sentence = fc
  .oneof(arithmetic, arithmetic, change, change, call, written`Log "\${${number}}" to the <console>`)
  .map((text) => `${text}.`);

const { block } = fc.letrec<Record<string, string>>((tie) => ({
  statement: fc.oneof(
    { maxDepth: 2, depthIdentifier: "statement" },
    { weight: 6, arbitrary: sentence },
    { weight: 3, arbitrary: written`when ${late} { ${keeping}. }` },
    written`for each <part> in ${whole} { break when not (${late}). Publish as <posted> <part>. }`,
    { weight: 2, arbitrary: written`when ${late} { Compute the ${variable} from ${literal}. }` },
    written`when ${condition} {\n${tie("block")}\n} otherwise {\n${tie("block")}\n}`,
    written`for <i> from 0 to 2 {\n${tie("block")}\nbreak when ${condition}.\n}`,
    written`for each <b> in [1, 2.0] {\n${tie("block")}\n}`,
    fc
      .tuple(fc.noBias(fc.nat(1e9)), tie("block"))
      .map(
        ([id, body]) =>
          `Set the <w${id}> to 0.\nwhile <w${id}> < 2 {\nSet the <w${id}> to <w${id}> + 1.\n${body}\n}`,
      ),
  ),
  block: fc
    .array(tie("statement"), { minLength: 1, maxLength: 3 })
    .map((statements) => statements.join("\n")),
}));

/** Once, an inner loop of quick instructions goes on for so long that it must refuel. */
const longLoop = written`Create the <q> with 0.
while <q> < 34000 and ${late} {
Compute the <q> from <q> + 1.
Compute the ${variable} from ${variable} + ${pick("1", "0.5", "65536")}.
}`;

export const hotLoops = written`(Application-Start: Random) {
Application.Work the <_first> with { a: ${literal}, b: ${literal} }.
Application.Work the <_second> with { a: ${literal}, b: ${literal} }.
Log "done" to the <console>.
}
(Work: Action) {
Extract the <a> from <input: a>. Extract the <b> from <input: b>. Create the <c> with 1.5. Create the <whole> with 7.
Create the <spot> with { x: 1, y: 0.5 }. Create the <twin> with { x: 2.0, y: 3 }.
Create the <list> with [1]. Create the <tally> with {}. Create the <bag> with { items: [], inner: { n: 1 } }.
Create the <kept> with 0. Publish as <posted> <kept>. Create the <maybe> with 1 when <a> < 0.
Create the <n> with 0.
while <n> < 130 {
${block}
${block}
${fc.oneof(block, block, written`${risky} when <n> == 125.`)}
${fc.oneof(block, block, block, longLoop)}
when ${late} { ${keeping}. }
Merge the <list> with [<n>]. Update the <tally: "k\${<n> % 3}"> with <n>.
Application.Show the <_shown> from <kept> when <n> % 10 == 5.
Compute the <n> from <n> + 1.
}
Log "\${[a, b, c, whole, spot, twin, list, tally, bag, kept]}" to the <console>.
}
(Show: Action takes <it>) { Log "\${[<input: it>, posted]}" to the <console>. }
(Echo: Action takes <it>) { Return an <OK: status> with <input: it>. }
(Wrap: Action takes <it>) { Return an <OK: status> with { outer: { inner: <input: it> } }. }
(Last: Action takes <it>) { for each <part> in <input: it> { Publish as <posted> <part>. } }
(Size: Action takes <it>) { Return an <OK: status> with <input: it.length> or 0. }
(Half: Action) { Sleep for 0 ms when <input: waits>. Return an <OK: status> with <input: it> / 2. }
(Down: Action) {
Return an <OK: status> with <input: sum> when <input: n> <= 0.
Application.Down the <rest> with { n: <input: n> - 1, sum: <input: sum> - 1 }.
Return an <OK: status> with <rest: value>.
}`;
