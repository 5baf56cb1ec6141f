/** From an expression as written to a term. */
import type { OpcodeName } from "../../vm/bytecode/opcodes.ts";
import { isInt } from "../../vm/index.ts";
import type { Binary, Expression, Noun } from "../syntax/tree.ts";
import { constant, operate, record, type Term, UNBOUND } from "../tree.ts";
import type { Context } from "./context.ts";
import { isVariable, type Need, pathOf, readAspect, readName, readPath, readSystemObject } from "./names.ts";
import { alternativesOf, isOutsideText } from "./origins.ts";

const OPERATORS = new Map<string, OpcodeName>([
  ["+", "Add"],
  ["-", "Subtract"],
  ["*", "Multiply"],
  ["/", "Divide"],
  ["%", "Remainder"],
  ["++", "Text"],
  ["==", "Equal"],
  ["!=", "NotEqual"],
  ["<", "Less"],
  ["<=", "LessOrEqual"],
  ["contains", "Contains"],
  ["matches", "Matches"],
  ["starts with", "StartsWith"],
  ["ends with", "EndsWith"],
]);
/** Operators that are another with its operands swapped. */
const MIRRORED = new Map<string, OpcodeName>([
  [">", "Less"],
  [">=", "LessOrEqual"],
  ["in", "Contains"],
]);
const TYPE_NAME =
  /^(?:String|Int|Integer|Float|Double|Number|Bool|Boolean|List|Array|Map|Record|Object|Dictionary|Date)$/;

export function applyOperator(operator: string, left: Term, right: Term): Term {
  if (operator === "not in") return operate("Not", applyOperator("in", left, right));
  const mirrored = MIRRORED.get(operator);
  return mirrored ? operate(mirrored, right, left) : operate(OPERATORS.get(operator)!, left, right);
}

/** Subclasses change what a noun means, for expressions that are about an element or an event. */
export class Expressions {
  protected readonly context: Context;

  constructor(context: Context) {
    this.context = context;
  }

  value(node: Expression, need: Need = "required"): Term {
    switch (node.kind) {
      case "literal":
        return constant(node.value);
      case "noun":
        return this.noun(node, need);
      case "duration":
        return this.#duration(node);
      case "text":
        return {
          kind: "opcode",
          opcode: "Text",
          operands: node.parts.map((part) => (typeof part === "string" ? constant(part) : this.value(part))),
        };
      case "list":
        return { kind: "opcode", opcode: "List", operands: node.items.map((item) => this.value(item)) };
      case "record":
        return record(node.entries.map(([key, value]) => [key, this.value(value)]));
      case "member":
        return readPath(this.value(node.operand, need), [node.key], need);
      case "index":
        return operate(
          need === "required" ? "Index" : "PeekIndex",
          this.value(node.operand, need),
          this.value(node.position),
        );
      case "group":
        return this.value(node.operand, need);
      case "negate":
        return operate("Negate", this.value(node.operand));
      case "not":
        return operate("Not", this.condition(node.operand));
      case "exists":
        return operate("Exists", this.value(node.operand, "optional"));
      case "is":
        return operate("Is", this.#tested(node.operand), constant(node.word));
      case "binary":
        return this.binary(node);
      case "call":
        this.context.error(
          `${node.name}(…) is not a value`,
          node,
          "aggregates such as sum(<amount>) belong in a Reduce statement",
        );
        return UNBOUND;
    }
  }

  /** A value whose truth is asked. For a variable that was validated, that is the verdict. */
  condition(node: Expression): Term {
    const verdict =
      node.kind === "noun" && node.qualifier === undefined
        ? readAspect(this.context, node, "valid")
        : undefined;
    return verdict ?? this.value(node);
  }

  protected noun(noun: Noun, need: Need): Term {
    const { context } = this;
    const object = readSystemObject(context, noun, need);
    if (object) return object;
    const path = pathOf(noun);
    const aspect = path.length === 1 ? readAspect(context, noun, path[0]) : undefined;
    if (aspect) return aspect;
    const base = readName(context, noun, need);
    if (noun.quoted?.kind === "text")
      return operate(need === "required" ? "Index" : "PeekIndex", base, this.value(noun.quoted));
    // A plugin's qualifier has a dot, and a chain has a bar; any other word is a field.
    const words = noun.quoted ? "" : (noun.qualifier ?? "");
    const chain = /[.|]/.test(words) ? words.split("|").map((word) => word.trim()) : [];
    const qualifiers = chain.map((word) => context.application.lexicon.qualifier(word));
    if (chain.length === 0 || qualifiers.includes(undefined)) return readPath(base, path, need);
    return qualifiers.reduce(
      (input, qualifier, at): Term => ({
        kind: "act",
        operation: qualifier!,
        settings: chain[at],
        operands: [input],
      }),
      base,
    );
  }

  protected binary(node: Binary): Term {
    const { operator, left, right } = node;
    if (operator === "or" && right.kind === "literal") {
      if (typeof right.value !== "boolean")
        return { kind: "either", operands: [this.#firstGiven(left), this.value(right)] };
      if (left.kind === "noun" && left.qualifier !== undefined) {
        const flag: Term = { kind: "either", operands: [this.#tested(left), constant(false)] };
        return { kind: "or", operands: [flag, this.value(right)] };
      }
    }
    if (operator === "and" || operator === "or")
      return { kind: operator, operands: [this.condition(left), this.condition(right)] };
    const test = operator === "==" || operator === "!=" ? this.wordTest(left, right) : undefined;
    if (test) return operator === "==" ? test : operate("Not", test);
    const [first, second] = [this.value(left), this.value(right)];
    if (operator === "*") this.#alertOfRepeating(node, first, second);
    return applyOperator(operator, first, second);
  }

  /** An answer of 2, times 250, is 250 twos. Beside a Float or another text, it counts as a number. */
  #alertOfRepeating(node: Binary, left: Term, right: Term): void {
    if (isOutsideText(left) === isOutsideText(right)) return;
    const [text, times] = isOutsideText(left) ? [node.left, right] : [node.right, left];
    if (alternativesOf(times).some((term) => term.kind === "constant" && !isInt(term.value))) return;
    this.context.alert(
      "this is a text, which an Int repeats and does not multiply",
      text,
      "make it a number first, as in: Transform the <count: int> from the <answer>.",
    );
  }

  /** What stands before a default: in `<a: port> or <b: port> or 8080`, both may be missing. */
  #firstGiven(node: Expression): Term {
    return node.kind === "binary" && node.operator === "or"
      ? { kind: "either", operands: [this.#firstGiven(node.left), this.#tested(node.right)] }
      : this.#tested(node);
  }

  /** `is null`, `is <valid>` and `is String`; undefined for an ordinary comparison. */
  protected wordTest(left: Expression, right: Expression): Term | undefined {
    if (right.kind === "literal" && right.value === null)
      return operate("Not", operate("Exists", this.#tested(left)));
    if (right.kind === "literal" && typeof right.value === "boolean" && left.kind === "noun") {
      const verdict =
        left.qualifier === undefined ? readAspect(this.context, left, "valid") : this.#flag(left);
      return verdict && operate("Equal", verdict, constant(right.value));
    }
    if (right.kind !== "noun" || right.qualifier !== undefined || isVariable(this.context, right.name))
      return undefined;
    if (right.bare && TYPE_NAME.test(right.name))
      return operate("Is", this.value(left), constant(right.name.toLowerCase()));
    if (right.name !== "valid" && right.name !== "invalid") return undefined;
    const invalid = operate("Not", this.condition(left));
    return right.name === "valid" ? operate("Not", invalid) : invalid;
  }

  /** A variable's field that is compared with `true` or `false` may be missing, like a flag that was not given. */
  #flag(noun: Noun): Term | undefined {
    return isVariable(this.context, noun.name) ? this.value(noun, "optional") : undefined;
  }

  /** An operand of a test for absence. Its variable must be known, but it or its field may be missing. */
  #tested(node: Expression): Term {
    return this.value(node, node.kind === "noun" && !this.knows(node.name) ? "required" : "optional");
  }

  protected knows(name: string): boolean {
    return isVariable(this.context, name) || this.context.application.lexicon.object(name) !== undefined;
  }

  /** `14d` is read as `<duration: 14d>`. */
  #duration(node: Expression & { kind: "duration" }): Term {
    const operation = this.context.application.lexicon.object("duration");
    if (!operation) this.context.error(`${node.amount}${node.unit} is not a number`, node);
    const settings = { noun: "duration", qualifier: `${node.amount}${node.unit}`, optional: false };
    return operation ? { kind: "act", operation, settings, operands: [] } : UNBOUND;
  }
}
