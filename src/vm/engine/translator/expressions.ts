/**
 * JavaScript for the opcodes that compute a value. Each fast path is spelled out where it is used, so that V8
 * learns the types of that one place, and falls back on the function that the interpreter uses.
 */
import type { OpcodeName } from "../../bytecode/opcodes.ts";
import { ANY, BOOLEAN, FLOAT, INT, SCALAR, SMALL, TEXT, within } from "./types.ts";

/** An operand in translated code. */
export interface Term {
  readonly type: number;
  /** The variable or literal that holds it: a bare double if the type is FLOAT. */
  readonly raw: string;
  /** The same as a value of the language. */
  readonly value: string;
  /** For a constant key, the name that holds its slot. */
  readonly slot: string;
  /** Whether it is the key of a list's length. */
  readonly isSize?: boolean;
  /** For a constant Int, its value. */
  readonly known?: number;
}

const OPERATORS: Partial<Record<OpcodeName, string>> = {
  Add: "+",
  Subtract: "-",
  Multiply: "*",
  Divide: "/",
  Remainder: "%",
};

const isDouble = ({ type }: Term): boolean => type === SMALL || type === FLOAT;
const isPositive = ({ known }: Term): boolean => known !== undefined && known > 0;
const all = (...tests: string[]): string =>
  tests.filter((test) => test && test !== "true").join(" && ") || "true";
const isNumber = (term: Term): string => (isDouble(term) ? "" : `typeof ${term.raw} === "number"`);
/** The test for an Int that is a JavaScript number. A whole Float would pass for one while it is a bare double. */
function isSafe(term: Term): string {
  if (term.type === FLOAT) return "false";
  return within(term.type, INT) ? isNumber(term) : `isSafeInteger(${term.raw})`;
}
/** These two are for a number. V8 drops the test for 32 bits where it has seen nothing else. */
const isShort = ({ raw }: Term): string => `(${raw} | 0) === ${raw}`;
const isWhole = (term: Term): string => (within(term.type, INT) ? "" : isSafe(term));
const isRecord = ({ raw }: Term): string => `${raw}?.constructor === Object`;

/**
 * An operand of Float arithmetic. Adding 0 turns a -0 that was read as an Int, as from JSON, into 0. A Native is left to
 * `slow`, which words the fault.
 */
function double(term: Term, slow: string): string {
  const { type, raw } = term;
  if (type === FLOAT) return raw;
  if (type === SMALL) return `(${raw} + 0)`;
  const other = within(type, SCALAR) ? raw : `${raw} instanceof Native ? ${slow} : ${raw}`;
  return `(${isNumber(term)} ? ${raw} + 0 : +toDouble(${other}))`;
}

/** Ints of 32 bits take the processor's division. For others, V8's own `%` is a slow call. */
function division(operator: string, a: Term, b: Term, slow: string): string {
  const isShortDivisor = isPositive(b) && b.known === (b.known! | 0);
  const divisorIsShort = isShortDivisor ? "" : `${isShort(b)} && ${b.raw} > 0`;
  const short = `(${a.raw} | 0) ${operator} ${isShortDivisor ? b.raw : `(${b.raw} | 0)`} | 0`;
  const quotient = `trunc(${a.raw} / ${b.raw})`;
  const long =
    operator === "/" ? `${quotient} + 0` : `${a.raw} - ${quotient} * ${b.raw}${isShortDivisor ? " | 0" : ""}`;
  return `${all(isNumber(a), isNumber(b), isShort(a), divisorIsShort)} ? ${short}
    : ${all(isSafe(a), isSafe(b), b.known ? "" : `${b.raw} !== 0`)} ? ${long} : ${slow}`;
}

function arithmetic(name: OpcodeName, a: Term, b: Term, slow: string): string {
  const operator = OPERATORS[name]!;
  const plain = `${a.raw} ${operator} ${b.raw}`;
  if (a.type === FLOAT || b.type === FLOAT)
    return name === "Remainder" ? slow : `${double(a, slow)} ${operator} ${double(b, slow)}`;
  if (name === "Remainder" || name === "Divide") return division(operator, a, b, slow);
  const numbers = all(isNumber(a), isNumber(b));
  // No Int is -0, which zero times a negative number gives in JavaScript.
  const result = name === "Multiply" && !isPositive(a) && !isPositive(b) ? "t + 0" : "t";
  if (within(a.type | b.type, INT)) return `${numbers} && isSafeInteger(t = ${plain}) ? ${result} : ${slow}`;
  const needsNoBox = `isSafeInteger(t = ${plain}) ? ${all(isWhole(a), isWhole(b))} : !isInteger(t)`;
  const areShort = name === "Multiply" ? "" : `${all(isShort(a), isShort(b))} ? (t = ${plain}, true) : `;
  return `${numbers} && (${areShort}${needsNoBox}) ? ${result} : ${slow}`;
}

/** True only if both are numbers that compare so. */
export function numericTest(operator: string, a: Term, b: Term): string {
  return all(isNumber(a), isNumber(b), `${a.raw} ${operator} ${b.raw}`);
}

function comparison(operator: string, a: Term, b: Term, slow: string): string {
  const plain = `${a.raw} ${operator} ${b.raw}`;
  if (isDouble(a) && isDouble(b)) return plain;
  return `${all(isNumber(a), isNumber(b))} ? ${plain} : ${slow}`;
}

/** Two values of one primitive type are equal exactly when JavaScript says so. */
function equality(operator: string, a: Term, b: Term, slow: string): string {
  const plain = `${a.raw} ${operator} ${b.raw}`;
  const [known, other] = a.type === TEXT || a.type === BOOLEAN ? [a, b] : [b, a];
  if (known.type === TEXT || known.type === BOOLEAN) {
    const type = known.type === TEXT ? "string" : "boolean";
    return other.type === known.type ? plain : `typeof ${other.raw} === "${type}" ? ${plain} : ${slow}`;
  }
  if (within(a.type, INT | FLOAT) || within(b.type, INT | FLOAT)) return comparison(operator, a, b, slow);
  const texts = `typeof ${a.raw} === "string" && typeof ${b.raw} === "string"`;
  return `${texts} || ${all(isNumber(a), isNumber(b))} ? ${plain} : ${slow}`;
}

/** The test that a variable holds a value of this type, which is a bet or has grown from one; none for ANY. */
export function holds(raw: string, type: number): string | undefined {
  if (type === ANY) return undefined;
  if (type === SMALL)
    return `typeof ${raw} === "number" && ((${raw} | 0) === ${raw} || isSafeInteger(${raw}))`;
  return type === FLOAT ? `isFloat(${raw})` : `(typeOfValue(${raw}) & ${type}) !== 0`;
}

export function truth(term: Term): string {
  return term.type === BOOLEAN
    ? term.raw
    : `(${term.raw} === true || ${term.raw} !== false && truthy(${term.value}))`;
}

function piece(term: Term): string {
  if (term.type === TEXT) return term.raw;
  if (within(term.type, INT | BOOLEAN)) return `\`\${${term.raw}}\``;
  return `(typeof ${term.raw} === "string" ? ${term.raw} : text(${term.value}))`;
}

/** The result of an instruction on the operands that it reads: a bare double if its type is FLOAT. */
export function expression(name: OpcodeName, terms: readonly Term[]): string {
  const [a, b] = terms;
  const slow = `${name}(${terms.map((term) => term.value).join(", ")})`;
  switch (name) {
    case "Move":
      return a.raw;
    case "Add":
    case "Subtract":
    case "Multiply":
    case "Divide":
    case "Remainder":
      return arithmetic(name, a, b, slow);
    case "Negate":
      if (a.type === FLOAT) return `-${a.raw}`;
      return a.type === SMALL ? `0 - ${a.raw}` : slow;
    case "Not":
      return `!${truth(a)}`;
    case "Equal":
    case "Same":
      return equality("===", a, b, slow);
    case "NotEqual":
      return equality("!==", a, b, slow);
    case "Less":
      return comparison("<", a, b, slow);
    case "LessOrEqual":
      return comparison("<=", a, b, slow);
    case "Exists":
      return `${a.raw} !== undefined && ${a.raw} !== null`;
    case "Text":
      return terms.map(piece).join(" + ") || '""';
    case "List":
      return `[${terms.map((term) => term.value).join(", ")}]`;
    case "Field":
      return `${b.isSize ? `isArray(${a.raw}) ? ${a.raw}.length : ` : ""}${isRecord(a)} && (t = ${a.raw}[${b.slot}]) !== undefined ? t : ${slow}`;
    case "Peek":
    case "Member":
      return `${isRecord(a)} ? ${a.raw}[${b.slot}] : ${slow}`;
    case "Index":
      return `${all(`isArray(${a.raw})`, isSafe(b))} && (t = ${a.raw}[${a.raw}.length - 1 - ${b.raw}]) !== undefined ? t : ${slow}`;
    case "Update":
      return `${isRecord(a)} && ${a.raw}[${b.slot}] !== undefined ? (t = { ...${a.raw} }, t[${b.slot}] = ${terms[2].value}, t) : ${slow}`;
    case "Bound":
      return a.type === FLOAT ? a.raw : `${a.raw} !== undefined ? ${a.raw} : ${slow}`;
    case "ReplyValue":
      return `typeof ${a.raw} === "number" || typeof ${a.raw} === "string" ? ${a.value} : ${slow}`;
    default:
      return slow;
  }
}
